"""Convex problems over a set, with a known solution on its edge or inside it."""

from collections.abc import Callable

import numpy as np
from numpy.linalg import norm
from numpy.random import Generator

from exercises.common.runs import Draw
from exercises.common.samples import BOWL
from exercises.common.writing import prose
from exercises.projections.sets import draw_ball, draw_box, draw_simplex, inner_point
from grader.api import (
    OBJECTIVE,
    Ball,
    Box,
    Case,
    FeasibleSet,
    Mistake,
    Text,
    case,
    draw_least_squares,
    draw_log_sum_exp,
    draw_logistic,
    draw_quadratic,
    tilted,
    unit_vector,
    whole,
)


def on_a_set(
    problem: Callable[[Generator, int], Case],
    draw_region: Callable[[Generator, int], FeasibleSet],
    push: float = 1,
) -> Draw:
    """At the solution, −∇f points out of the set with about this length. With 0 the solution is inside."""

    def draw(rng: Generator) -> Case:
        n = whole(rng, 5, 8)
        drawn, region = problem(rng, n), draw_region(rng, n)
        solution, normal = inner_point(rng, region), np.zeros(n)
        while push and norm(normal) < 1e-6:
            outside = solution + 1.2 * norm(region.minimise_linear(g := unit_vector(rng, n)) - solution) * g
            solution = region.project(outside)
            normal = outside - solution
        gradient = -push * normal / (norm(normal) or 1)
        objective = tilted(drawn[OBJECTIVE], solution, gradient)
        return drawn.given(objective=objective, region=region, x0=inner_point(rng, region)).knowing(
            solution=solution
        )

    return draw


BOWL_IN_BOX = BOWL.given(region=Box(np.array([0.0, 0]), np.array([5.0, 3])), x0=[4, 2]).knowing(
    solution=[0.5, 0]
)
BOWL_IN_BALL = case(BOWL[OBJECTIVE], region=Ball(np.array([1.5, 2.0]), 2.0), x0=[3, 3])
NARROW_IN_BALL = on_a_set(lambda rng, n: draw_quadratic(rng, n, condition=2000), draw_ball, 0)
SET_PROBLEMS = [
    on_a_set(draw_quadratic, draw_box),
    on_a_set(draw_least_squares, draw_ball),
    on_a_set(draw_log_sum_exp, draw_simplex, 0.3),
    on_a_set(draw_quadratic, draw_ball, 0),
    on_a_set(draw_logistic, draw_box),
]

OVER_A_SET = prose(
    r"""
        Minimise $f$, whose gradient is `grad`, over a closed convex set that contains $x_0$.
        """,
    r"""
        Minimiza $f$, cuyo gradiente es `grad`, sobre un conjunto convexo y cerrado que contiene a $x_0$.
        """,
)
PROJECTED_STOP = prose(
    r"""
        Before each step, stop if $\|P(x_k - s \nabla f(x_k)) - x_k\|_2 \le \text{tol}$.
        """,
    r"""
        Antes de cada paso, detente si $\|P(x_k - s \nabla f(x_k)) - x_k\|_2 \le \text{tol}$.
        """,
)
STOPS_ON_GRADIENT = Mistake(
    "stops_on_gradient",
    Text(
        "It stops on ‖∇f‖, which need not vanish at a constrained minimum.",
        "Se detiene según ‖∇f‖, que no tiene por qué anularse en un mínimo con restricciones.",
    ),
    Text(
        "On the edge of the set the gradient may point straight out. See what the statement measures.",
        "En el borde del conjunto, el gradiente puede ser perpendicular a él. Mira qué mide el enunciado.",
    ),
    (),
)
