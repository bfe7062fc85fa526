"""What the nonlinear conjugate-gradient exercises share."""

from collections.abc import Callable
from functools import partial

from exercises.common.runs import DOZENS, capped, draw_wide, every_ending, tuned
from exercises.common.samples import BOWL_3D, VALLEY, cut_short, to_the_end
from exercises.common.writing import prose
from grader.api import (
    Case,
    Descent,
    Iterates,
    Mistake,
    Solution,
    Solver,
    Stop,
    Text,
    Variant,
    draw_logistic,
    draw_quartic,
    draw_rosenbrock,
)
from reference.conjugate import Beta, conjugate, polak_ribiere_beta
from reference.driver import descend, searched
from reference.run import Run

RESTARTS = prose(
    r"""
        You may restart with $d_k = -g_k$ every $n$ steps, $n$ being the dimension, or when $d_k$ is not a
        descent direction, but no case needs it.
        """,
    r"""
        Puedes reiniciar con $d_k = -g_k$ cada $n$ pasos, siendo $n$ la dimensión, o cuando $d_k$ no sea de
        descenso, pero ningún caso lo necesita.
        """,
)
THE_BETA = Text(
    "The methods differ only in β. Compare yours with the statement's.",
    "Los métodos solo difieren en β. Compara el tuyo con el del enunciado.",
)

# The counter may be tested before the step or after it, and may or may not count the restart itself.
_SCHEDULES: dict[str, Callable[[int, int], bool]] = {
    "restart": lambda k, n: k % n == 0,
    "restart_one_later": lambda k, n: k % n == 1,
    "restart_one_later_but_not_at_once": lambda k, n: k % n == 1 and k > 1,
    "restart_one_sooner": lambda k, n: (k + 1) % n == 0,
    "restart_after_n_more": lambda k, n: k % (n + 1) == 0,
}


def with_beta(beta: Beta, restarts: Callable[[int, int], bool] = lambda k, n: False) -> Solver:
    direction = conjugate(lambda run: 0 if restarts(run.k, len(run.x)) else beta(run))
    return lambda grad, x0, line_search, tol, max_iter: descend(
        direction, searched(line_search), grad, x0, tol, max_iter
    )


def restarting(beta: Beta, prefix: str = "") -> list[Variant]:
    return [Variant(prefix + "restart", with_beta(beta, schedule)) for schedule in _SCHEDULES.values()]


def forms_of(*betas: Beta) -> list[Solver]:
    """Each β, alone and with the two usual restarts."""
    usual = (_SCHEDULES["restart"], _SCHEDULES["restart_one_later"])
    return [solver for beta in betas for solver in (with_beta(beta), *(with_beta(beta, s) for s in usual))]


def clipped_polak_ribiere_beta(run: Run) -> float:
    return max(polak_ribiere_beta(run), 0)


def hestenes_stiefel_beta(run: Run) -> float:
    return float(run.g @ run.y / (run.directions[-1] @ run.y))


def tight(problem: Case) -> Case:
    """With a looser search, Polak–Ribière meets ascent directions and DFP stalls."""
    return problem.given(search_c2=0.1)


_PROBLEMS = tuned(
    lambda rng, problem: tight(problem),
    partial(draw_logistic, n=6),
    partial(draw_quartic, n=4),
    draw_rosenbrock,
)

CG_PUBLIC = [to_the_end(tight(BOWL_3D), 1e-3), cut_short(tight(VALLEY), 6)]
CG_HIDDEN = [
    *every_ending(_PROBLEMS, tol=(1e-5, 1e-4), steps=(5, 7)),
    capped(lambda rng: tight(draw_wide(rng)), DOZENS),
]
CG_CHECKS = [Iterates(guard=1e-7), Stop(margin=3), Descent(), Solution()]
NO_BETA = Mistake(
    "beta_zero",
    Text("β is zero, so this is steepest descent.", "β vale cero, así que esto es máximo descenso."),
    Text(
        "See that the old gradient is kept until β is computed, and that you do not restart at every step.",
        "Comprueba que conservas el gradiente anterior hasta calcular β y que no reinicias en todos los "
        "pasos.",
    ),
    with_beta(lambda run: 0),
)
