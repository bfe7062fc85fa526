"""A nonlinear conjugate-gradient exercise, from its β. The four differ in nothing else."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from exercises.common.names import NONLINEAR_CG
from exercises.common.runs import DOZENS, capped, converging, draw_slow, draw_wide, every_ending, tuned
from exercises.common.samples import BOWL_3D, VALLEY, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, LINE_SEARCH, prose
from grader.api import (
    Case,
    Descent,
    Exercise,
    InProcessRunner,
    Iterates,
    Method,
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
from reference.conjugate import (
    Beta,
    conjugate,
    dai_yuan_beta,
    fletcher_reeves_beta,
    hestenes_stiefel_beta,
    polak_ribiere_beta,
)
from reference.driver import descend, searched
from reference.stopping import named_rule

_RESTARTS = prose(
    r"""
        You may restart with $d_k = -g_k$ every $n$ steps, $n$ being the dimension, or when $d_k$ is not a
        descent direction, but no case needs it.
        """,
    r"""
        Puedes reiniciar con $d_k = -g_k$ cada $n$ pasos, siendo $n$ la dimensión, o cuando $d_k$ no sea de
        descenso, pero ningún caso lo necesita.
        """,
)
_THE_BETA = Text(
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


def _restarting(beta: Beta, prefix: str = "") -> list[Variant]:
    return [Variant(prefix + "restart", with_beta(beta, schedule)) for schedule in _SCHEDULES.values()]


def forms_of(*betas: Beta) -> list[Solver]:
    """Each β, alone and with the two usual restarts."""
    usual = (_SCHEDULES["restart"], _SCHEDULES["restart_one_later"])
    return [solver for beta in betas for solver in (with_beta(beta), *(with_beta(beta, s) for s in usual))]


def clipped(beta: Beta) -> Beta:
    return lambda run: max(beta(run), 0)


def tight(problem: Case) -> Case:
    """With a looser search, Polak–Ribière meets ascent directions and DFP stalls."""
    return problem.given(search_c2=0.1)


def _tight_enough(solvers: Sequence[Solver], problem: Case) -> Case:
    """An instructor's own problem, with a search after which no right form meets an ascent direction."""
    run, cases = InProcessRunner(), (problem.given(search_c2=c2) for c2 in (0.1, 0.03, 0.01))
    return next((one for one in cases if not any(run(solver, one).failure for solver in solvers)), problem)


_PROBLEMS = tuned(
    lambda rng, problem: tight(problem),
    partial(draw_logistic, n=6),
    partial(draw_quartic, n=4),
    draw_rosenbrock,
)

_PUBLIC = [to_the_end(BOWL_3D, 1e-3), cut_short(VALLEY, 6)]
_HIDDEN = [
    *every_ending(_PROBLEMS, tol=(1e-5, 1e-4), steps=(5, 7)),
    capped(lambda rng: tight(draw_wide(rng)), DOZENS),
    # It ends far from its solution, so it does not name one: that would count against arriving.
    converging(lambda rng: tight(Case(draw_slow(rng).values)), (0.05, 0.1)),
]
_NO_BETA = Mistake(
    "beta_zero",
    Text("β is zero, so this is steepest descent.", "β vale cero, así que esto es máximo descenso."),
    Text(
        "See that the old gradient is kept until β is computed, and that you do not restart at every step.",
        "Comprueba que conservas el gradiente anterior hasta calcular β y que no reinicias en todos los "
        "pasos.",
    ),
    with_beta(lambda run: 0),
)


@dataclass(frozen=True)
class BetaFormula:
    """One choice of β."""

    id: str
    authors: tuple[str, str]
    beta: Beta
    latex: str
    may_be_negative: bool = False
    public_c2: float = 0.1
    """With a looser search, it meets an ascent direction on the public cases."""

    @property
    def betas(self) -> list[Beta]:
        return [self.beta, clipped(self.beta)] if self.may_be_negative else [self.beta]

    def instead_of(self, asked: "BetaFormula") -> Mistake:
        message = Text(
            "β is {} and {}'s, not {} and {}'s.".format(*self.authors, *asked.authors),
            "β es el de {}–{}, no el de {}–{}.".format(*self.authors, *asked.authors),
        )
        return Mistake(f"{self.id}_instead", message, _THE_BETA, forms_of(*self.betas))


FLETCHER_REEVES = BetaFormula(
    "fletcher_reeves", ("Fletcher", "Reeves"), fletcher_reeves_beta, r"\frac{g_k^T g_k}{g_{k-1}^T g_{k-1}}"
)
POLAK_RIBIERE = BetaFormula(
    "polak_ribiere",
    ("Polak", "Ribière"),
    polak_ribiere_beta,
    r"\frac{g_k^T (g_k - g_{k-1})}{g_{k-1}^T g_{k-1}}",
    may_be_negative=True,
)
HESTENES_STIEFEL = BetaFormula(
    "hestenes_stiefel",
    ("Hestenes", "Stiefel"),
    hestenes_stiefel_beta,
    r"\frac{g_k^T (g_k - g_{k-1})}{d_{k-1}^T (g_k - g_{k-1})}",
    may_be_negative=True,
    public_c2=0.05,
)
DAI_YUAN = BetaFormula(
    "dai_yuan", ("Dai", "Yuan"), dai_yuan_beta, r"\frac{g_k^T g_k}{d_{k-1}^T (g_k - g_{k-1})}"
)


def step_for_direction(formula: BetaFormula) -> Mistake:
    """For a β whose denominator is dᵀy."""
    return Mistake(
        "step_for_direction",
        Text(
            "The denominator of β has the step s = αd where the direction d belongs.",
            "El denominador de β lleva el desplazamiento s = αd donde va la dirección d.",
        ),
        Text(
            "β multiplies d, so its denominator needs the same d, without the step α.",
            "β multiplica a d, así que su denominador necesita esa misma d, sin el paso α.",
        ),
        with_beta(lambda run: formula.beta(run) / run.steps[-1]),
    )


def beta_negated(formula: BetaFormula) -> Mistake:
    return Mistake(
        "beta_sign",
        Text("β has the wrong sign.", "β tiene el signo cambiado."),
        Text(
            "The change in the gradient is the new one less the old, and βd is added to −g.",
            "El cambio del gradiente es el nuevo menos el anterior, y βd se suma a −g.",
        ),
        with_beta(lambda run: -formula.beta(run)),
    )


def nonlinear_cg_exercise(
    solver: Solver,
    formula: BetaFormula,
    *,
    names: tuple[str, ...],
    mistakes: Sequence[Mistake],
    same_steps_as: str = "",
) -> Exercise:
    """`same_steps_as` is the method that it becomes with exact steps."""
    authors = "–".join(formula.authors)
    statement = prose(
        r"Minimise $f$, whose gradient is `grad`. With $g_k = \nabla f(x_k)$ and $d_0 = -g_0$:",
        r"Minimiza $f$, cuyo gradiente es `grad`. Con $g_k = \nabla f(x_k)$ y $d_0 = -g_0$:",
    ) + Text.same(rf"$$d_k = -g_k + \beta_k d_{{k-1}}, \qquad \beta_k = {formula.latex}$$" + "\n\n")
    variants = _restarting(formula.beta)
    if formula.may_be_negative:
        statement += prose(r"You may use $\max(\beta_k, 0)$.", r"Puedes usar $\max(\beta_k, 0)$.")
        beta = clipped(formula.beta)
        variants = [Variant("clipped", with_beta(beta)), *variants, *_restarting(beta, "clipped_")]
    return Exercise(
        reference=solver,
        method=Method(
            formula.id,
            names=names,
            family=NONLINEAR_CG,
            specialises=("conjugate_gradient",),
            may_restart=True,
            same_steps_as=same_steps_as,
        ),
        title=Text(authors, f"Método de {authors}"),
        statement=statement + _RESTARTS + LINE_SEARCH,
        stop_rule=named_rule,
        public=[problem.given(search_c2=formula.public_c2) for problem in _PUBLIC],
        hidden=_HIDDEN,
        checks=[Iterates(guard=1e-7), Stop(margin=3), Descent(), Solution()],
        variants=variants,
        with_facts=partial(_tight_enough, [solver, *(variant.solver for variant in variants)]),
        hint=FIRST_DEPARTURE,
        mistakes=[*mistakes, _NO_BETA],
    )
