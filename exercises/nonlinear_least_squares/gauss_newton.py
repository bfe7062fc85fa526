"""The Gauss–Newton method."""

from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.runs import already_there, capped, converging
from exercises.common.samples import cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, prose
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
from grader.api import OBJECTIVE, Case, Exercise, Iterates, LinearRate, Method, Mistake, Solution, Stop, Text
from reference.nonlinear_least_squares import damped_step, gauss_newton_step
from reference.stopping import named_rule, never

_FAR = partial(draw_fit, distance=40)


def _draw_rising(rng: Generator) -> Case:
    """The first step raises f, and is taken all the same. A tiny ridge in the system changes no step."""
    while True:
        drawn = converging(partial(draw_fit, misfit=0.1, linear=0.15, cubic=0, distance=3))(rng)
        fit, x = drawn[OBJECTIVE], drawn["x0"]
        if fit.value(x + gauss_newton_step(fit.jac(x), fit.residual(x))) > 1.1 * fit.value(x):
            plain, guarded = (
                np.array(reference.gauss_newton(fit.residual, fit.jac, x, never, 15, step=step))
                for step in (gauss_newton_step, partial(damped_step, damping=1e-8))
            )
            if np.abs(plain - guarded).max() < 3e-6:
                return drawn


exercise = Exercise(
    reference=reference.gauss_newton,
    method=Method("gauss_newton", names=("gauss newton", "gn"), specialises=("newton",), own=ORACLES),
    title=Text("Gauss–Newton", "Método de Gauss–Newton"),
    statement=SUM_OF_SQUARES
    + prose(
        r"""
        $J$ has full column rank. Take whole steps $x_{k+1} = x_k + d$, where, with $r$ and $J$ at $x_k$,

        $$J^T J d = -J^T r$$

        You may solve this system, or minimise $\|r + Jd\|$ with `np.linalg.lstsq` or a QR factorisation.
        """,
        r"""
        $J$ tiene rango completo por columnas. Da pasos completos $x_{k+1} = x_k + d$, donde, con $r$ y $J$
        en $x_k$,

        $$J^T J d = -J^T r$$

        Puedes resolver este sistema, o minimizar $\|r + Jd\|$ con `np.linalg.lstsq` o una factorización QR.
        """,
    ),
    stop_rule=named_rule,
    public=[to_the_end(WAVE, 1e-7), cut_short(WAVE.given(x0=[4, 0.5]), 3)],
    hidden=[
        converging(draw_fit),
        converging(draw_slow_fit, (1e-3, 3e-3)),
        converging(partial(_FAR, misfit=0)),
        converging(partial(draw_fit, misfit=0, rows=1, linear=2, cubic=0.2, distance=8)),
        converging(partial(draw_fit, misfit=2, units=5)),
        _draw_rising,
        converging(_FAR, (5, 20)),
        capped(_FAR, (4, 6)),
        already_there(draw_fit),
    ],
    checks=[Iterates(tolerance=1e-5), Stop(), LinearRate(), Solution()],
    own_problem=stated,
    hint=FIRST_DEPARTURE,
    mistakes=[
        wrong_sign(partial(reference.gauss_newton, step=lambda J, r: gauss_newton_step(J, -r))),
        jacobian_frozen(reference.gauss_newton),
        Mistake(
            "system_not_solved",
            Text(
                "The system is not solved: the step is −Jᵀr, or JᵀJ multiplies it.",
                "El sistema no se resuelve: el paso es −Jᵀr, o JᵀJ lo multiplica.",
            ),
            Text(
                "JᵀJ stands in for the Hessian of Newton's method. See `np.linalg.solve`.",
                "JᵀJ hace las veces de la hessiana del método de Newton. Consulta `np.linalg.solve`.",
            ),
            [
                partial(reference.gauss_newton, step=lambda J, r: -J.T @ r),
                partial(reference.gauss_newton, step=lambda J, r: -J.T @ J @ J.T @ r),
            ],
        ),
        stops_on_residual(reference.gauss_newton),
    ],
)
