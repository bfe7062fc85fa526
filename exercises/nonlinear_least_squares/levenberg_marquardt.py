"""The Levenberg–Marquardt method."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

import reference
from exercises.common.rejecting import REPEATS, in_both_listings, telling, without_repeats
from exercises.common.runs import Draw, already_there, capped, converging
from exercises.common.samples import cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, prose
from exercises.nonlinear_least_squares.checks import AddsBareDamping
from exercises.nonlinear_least_squares.problems import (
    ORACLES,
    SUM_OF_SQUARES,
    WAVE,
    draw_fit,
    draw_slow_fit,
    jacobian_frozen,
    stated,
    stops_on_residual,
    wrong_sign,
)
from grader.api import (
    Array,
    Descent,
    Exercise,
    Iterates,
    LinearRate,
    Method,
    Mistake,
    Role,
    Solution,
    Solver,
    Stop,
    Text,
    between,
)
from reference.nonlinear_least_squares import damped_step, gauss_newton_step

_TOL = (1e-5, 1e-4)
_RIGHT = [reference.levenberg_marquardt]
_ALWAYS_MOVES = partial(reference.levenberg_marquardt, accepts=lambda fell: True)


def _damped(problem: Draw, low: float, high: float) -> Draw:
    return lambda rng: problem(rng).given(damping=between(rng, low, high))


def _adding(term: Callable[[Array, float], Array | float]) -> Solver:
    """With another term beside JᵀJ."""
    return partial(
        reference.levenberg_marquardt,
        step=lambda J, r, damping: gauss_newton_step(J.T @ J + term(J.T @ J, damping), J.T @ r),
    )


def _adapting(after_fall: float, after_rise: float) -> Solver:
    return partial(
        reference.levenberg_marquardt,
        adapt=lambda damping, fell: damping * (after_fall if fell else after_rise),
    )


_OVERSHOOTING = partial(draw_fit, misfit=0.1, linear=0.05, cubic=0, distance=4)
_FAR = partial(draw_fit, distance=40)
_FROZEN = jacobian_frozen(reference.levenberg_marquardt)
_LAMBDA_RULE = Text(
    "A larger λ gives a shorter, safer step. Print λ and ‖r‖ at each iteration.",
    "Un λ mayor da un paso más corto y más seguro. Imprime λ y ‖r‖ en cada iteración.",
)

exercise = Exercise(
    reference=reference.levenberg_marquardt,
    method=Method(
        "levenberg_marquardt",
        names=("levenberg|marquardt|lm|levmar",),
        specialises=("gauss_newton",),
        own={
            **ORACLES,
            "damping": Role(
                "tuning",
                (r"(init?\w*_)?(damp\w*|amortigua\w*|la?mb?d?a?|lambd|λ|mu|μ)(_(0|k|ini\w*))?|l_?0?",),
                usual=(1e-3, 1e-2, 1.0),
            ),
        },
    ),
    title=Text("Levenberg–Marquardt", "Método de Levenberg–Marquardt"),
    statement=SUM_OF_SQUARES
    + prose(
        r"""
        $\lambda$ starts at `damping`. At each iteration, with $r$ and $J$ at $x_k$, solve

        $$(J^T J + \lambda I) d = -J^T r$$

        If $\|r(x_k + d)\| < \|r(x_k)\|$, move to $x_k + d$ and divide $\lambda$ by 10. Otherwise stay at
        $x_k$ and multiply $\lambda$ by 10.
        """,
        r"""
        $\lambda$ empieza en `damping`. En cada iteración, con $r$ y $J$ en $x_k$, resuelve

        $$(J^T J + \lambda I) d = -J^T r$$

        Si $\|r(x_k + d)\| < \|r(x_k)\|$, avanza a $x_k + d$ y divide $\lambda$ entre 10. Si no, quédate en
        $x_k$ y multiplica $\lambda$ por 10.
        """,
    )
    + REPEATS,
    public=[to_the_end(WAVE.given(x0=[0.5, 0.5], damping=0.01)), cut_short(WAVE.given(damping=100.0))],
    hidden=[
        converging(_damped(draw_fit, 0.5, 5), _TOL),
        converging(_damped(draw_slow_fit, 0.5, 5), (1e-3, 3e-3)),
        *(
            telling(
                converging(_damped(partial(_OVERSHOOTING, units=units), low, 10 * low), _TOL),
                _RIGHT,
                _ALWAYS_MOVES,
            )
            for units, low in ((1, 1e-3), (1, 1e-8), (0.02, 500))
        ),
        converging(_damped(partial(_FAR, misfit=0), 1e7, 1e8), _TOL),
        converging(_damped(partial(draw_fit, misfit=0, rows=1, distance=3), 0.1, 1), _TOL),
        converging(_damped(partial(draw_fit, misfit=2, units=10), 0.1, 1), _TOL),
        converging(_damped(_FAR, 1, 10), (5, 20)),
        capped(_damped(_FAR, 10, 100), (4, 6)),
        already_there(_damped(draw_fit, 0.1, 1)),
    ],
    checks=[Iterates(tolerance=1e-8), Stop(), LinearRate(), Descent(), Solution()],
    variants=without_repeats(reference.levenberg_marquardt),
    own_problem=stated,
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "updates_swapped",
            Text(
                "λ grows after a good step, and shrinks after a bad one.",
                "λ crece tras un paso bueno y disminuye tras uno malo.",
            ),
            _LAMBDA_RULE,
            in_both_listings(_adapting(10, 0.1)),
        ),
        Mistake(
            "damping_not_lowered",
            Text("λ does not shrink after a good step.", "λ no disminuye tras un paso bueno."),
            _LAMBDA_RULE,
            in_both_listings(_adapting(1, 10), _adapting(1, 1)),
        ),
        Mistake(
            "always_accepts",
            Text(
                "Every step is accepted, even if ‖r‖ rises.", "Se aceptan todos los pasos, aunque ‖r‖ suba."
            ),
            Text(
                "Try the step in a variable of its own, so that you can still go back.",
                "Prueba el paso en una variable aparte, para poder volver atrás.",
            ),
            _ALWAYS_MOVES,
        ),
        Mistake(
            "added_to_every_entry",
            Text(
                "λ is added to every entry of JᵀJ, and not just to its diagonal.",
                "λ se suma a todas las entradas de JᵀJ, y no solo a su diagonal.",
            ),
            Text(
                "NumPy adds a number to each entry of a matrix. See `np.eye`.",
                "NumPy suma un número a cada entrada de una matriz. Consulta `np.eye`.",
            ),
            in_both_listings(_adding(lambda H, damping: damping)),
            AddsBareDamping(),
        ),
        Mistake(
            "scaled_by_diagonal",
            Text(
                "λ multiplies the diagonal of JᵀJ instead of the identity.",
                "λ multiplica a la diagonal de JᵀJ y no a la identidad.",
            ),
            Text(
                "That is Marquardt's scaling. The statement asks for the plain form.",
                "Ese es el escalado de Marquardt. El enunciado pide la forma sin escalar.",
            ),
            in_both_listings(_adding(lambda H, damping: damping * np.diag(np.diag(H)))),
        ),
        wrong_sign(
            partial(reference.levenberg_marquardt, step=lambda J, r, damping: damped_step(J, -r, damping))
        ),
        replace(_FROZEN, solvers=in_both_listings(*_FROZEN.forms)),
        stops_on_residual(reference.levenberg_marquardt),
    ],
)
