"""Steepest descent with exact steps."""

from collections.abc import Callable
from functools import partial
from typing import Any

import reference
from exercises.common.altering import altered
from exercises.common.names import DESCENT, DESCENTS
from exercises.common.runs import draw_slow_quadratic, every_ending, tuned
from exercises.common.samples import BOWL, BOWL_3D, cut_short, spelt_out, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, INSIDE_THE_LOOP, QUADRATIC, prose
from exercises.gradient_methods.checks import Orthogonal
from grader.api import (
    Array,
    Case,
    Exercise,
    Iterates,
    LinearRate,
    Method,
    Mistake,
    Solver,
    Stop,
    Text,
    TextbookVariant,
    draw_quadratic,
)
from reference.driver import constant, descend, quadratic_gradient, steepest
from reference.stopping import named_rule


def _with_rate(problem: Case) -> Case:
    m, M = problem.facts["m"], problem.facts["M"]
    return spelt_out(problem).knowing(rate=((M - m) / (M + m)) ** 2)


def _stepping(step: Callable[[Array, Array], Any]) -> Solver:
    return lambda Q, b, x0, tol, max_iter: descend(
        steepest, lambda run, d: step(Q, run.g), quadratic_gradient(Q, b), x0, tol, max_iter
    )


PLUS_B = TextbookVariant(
    "plus_b",
    Text(
        "It is written for ½xᵀAx + bᵀx, so it was given −b.",
        "Está escrita para ½xᵀAx + bᵀx, así que recibió −b.",
    ),
    negates=("b",),
)


def with_plus_b(solver: Solver) -> Mistake:
    return Mistake(
        "sign_of_b",
        Text("The gradient adds b instead of subtracting it.", "El gradiente suma b en lugar de restarlo."),
        Text(
            "Look at the sign of the linear term in this exercise's f.",
            "Fíjate en el signo del término lineal en la f de este ejercicio.",
        ),
        altered(solver, b=lambda b: -b),
    )


exercise = Exercise(
    reference=reference.steepest_descent_quadratic,
    method=Method(
        "steepest_descent_quadratic",
        names=(f"{DESCENT} quadratic|cuadratic",),
        specialises=DESCENTS,
        textbook_variants=(PLUS_B,),
    ),
    title=Text("Steepest descent on a quadratic", "Máximo descenso en una cuadrática"),
    statement=QUADRATIC
    + prose(
        r"""
        With $g_k = \nabla f(x_k)$, take the exact step along $-g_k$:

        $$x_{k+1} = x_k - \frac{g_k^T g_k}{g_k^T Q g_k} g_k$$
        """,
        r"""
        Con $g_k = \nabla f(x_k)$, da el paso exacto a lo largo de $-g_k$:

        $$x_{k+1} = x_k - \frac{g_k^T g_k}{g_k^T Q g_k} g_k$$
        """,
    ),
    stop_rule=named_rule,
    public=[to_the_end(_with_rate(BOWL.given(x0=[6, -1]))), cut_short(_with_rate(BOWL_3D))],
    hidden=every_ending(
        tuned(
            lambda rng, problem: _with_rate(problem),
            draw_slow_quadratic,
            draw_quadratic,
            partial(draw_quadratic, n=2),
            partial(draw_quadratic, condition=200),
        )
    ),
    checks=[Iterates(guard=1e-7), Stop(), LinearRate(of_value=True), Orthogonal()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "step_frozen",
            Text(
                "The exact step is computed only at the start, and then reused.",
                "El paso exacto se calcula solo al principio y luego se reutiliza.",
            ),
            INSIDE_THE_LOOP,
            lambda Q, b, x0, tol, max_iter: descend(
                steepest,
                constant(reference.exact_step_quadratic(Q, Q @ x0 - b, b - Q @ x0)),
                quadratic_gradient(Q, b),
                x0,
                tol,
                max_iter,
            ),
        ),
        with_plus_b(reference.steepest_descent_quadratic),
        Mistake(
            "upside_down",
            Text("The quotient of the step is upside down.", "El cociente del paso está invertido."),
            Text(
                "More curvature should give a shorter step.", "A más curvatura, el paso debe ser más corto."
            ),
            _stepping(lambda Q, g: g @ Q @ g / (g @ g)),
        ),
        Mistake(
            "ascent",
            Text(
                "The step has the wrong sign, so it goes uphill.",
                "El paso tiene el signo cambiado y va cuesta arriba.",
            ),
            Text(
                "Is your vector the gradient Qx − b, or the residual b − Qx?",
                "¿Tu vector es el gradiente Qx − b o el residuo b − Qx?",
            ),
            _stepping(lambda Q, g: -g @ g / (g @ Q @ g)),
        ),
    ],
)
