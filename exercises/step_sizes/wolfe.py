"""Wolfe's conditions. The strong ones share these cases and mistakes."""

from functools import partial

from numpy.random import Generator

import reference
from exercises.common.runs import Draw, draw_flat
from exercises.common.writing import prose
from exercises.step_sizes.checks import (
    Curvature,
    CurvatureReversed,
    NeverGrows,
    SufficientDecrease,
    slope_share,
)
from exercises.step_sizes.rays import PLOT_THE_RAY, RAY, draw_ray, draw_shelf, draw_wall, on_the_bowl
from grader.api import (
    Array,
    Case,
    Exercise,
    Method,
    Mistake,
    Number,
    SolutionLeak,
    Text,
    between,
    draw_least_squares,
    draw_log_sum_exp,
    draw_logistic,
    draw_quadratic,
    draw_quartic,
    draw_rosenbrock,
    strong_wolfe_step,
)
from reference.notation import Function, Gradient
from reference.step_sizes import Ray, backtrack


def _draw(rng: Generator, ray: Draw, c1: tuple[float, float], c2: tuple[float, float]) -> Case:
    drawn = ray(rng).given(c1=between(rng, *c1), c2=between(rng, *c2))
    return drawn.knowing(needs="growth" if slope_share(drawn, 1) > drawn["c2"] else "")


def conditions(
    problem: Draw,
    best: tuple[float, float],
    c1: tuple[float, float] = (1e-4, 1e-2),
    c2: tuple[float, float] = (0.5, 0.9),
) -> Draw:
    return partial(_draw, ray=partial(draw_ray, problem=problem, best=best), c1=c1, c2=c2)


def _at_a_wall(best: tuple[float, float]) -> Draw:
    return partial(_draw, ray=partial(draw_wall, steepness=3, best=best), c1=(0.35, 0.45), c2=(0.6, 0.7))


def _reversed(f: Function, grad: Gradient, x: Array, d: Array, c1: float, c2: float) -> float:
    ray = Ray(f, grad, x, d)
    return backtrack(
        lambda alpha: ray.decreases_enough(alpha, c1) and not ray.flattens_enough(alpha, c2), 1.0, 0.5
    )


WOLFE_PUBLIC = [
    on_the_bowl(-5, -5).given(c1=0.1, c2=0.5),
    on_the_bowl(-0.05, -0.05).given(c1=1e-4, c2=0.7).knowing(needs="growth"),
    on_the_bowl(-0.9, -0.9).given(c1=1e-4, c2=0.9),
    on_the_bowl(-1.8, -1.8).given(c1=1e-4, c2=0.3),
]
WOLFE_HIDDEN: list[Draw] = [
    conditions(draw_quadratic, (0.9, 1.1)),
    conditions(draw_quartic, (0.01, 0.05)),
    conditions(draw_logistic, (30, 120)),
    conditions(draw_log_sum_exp, (5, 15), c2=(0.05, 0.2)),
    conditions(draw_rosenbrock, (0.1, 0.4), c2=(0.1, 0.4)),
    conditions(draw_least_squares, (0.53, 0.62), c1=(0.3, 0.4), c2=(0.85, 0.95)),
    conditions(draw_flat, (0.55, 0.6), c1=(0.2, 0.3), c2=(0.85, 0.95)),
    partial(_draw, ray=partial(draw_shelf, best=(0.7, 0.95)), c1=(0.3, 0.35), c2=(0.6, 0.9)),
]
WOLFE_MISTAKES = [
    Mistake(
        "curvature_reversed",
        Text("The curvature condition is the wrong way round.", "La condición de curvatura está al revés."),
        Text(
            "φ′(0) is negative. The condition is meant to reject steps at which φ still falls steeply.",
            "φ′(0) es negativa. La condición sirve para rechazar los pasos en los que φ aún baja con fuerza.",
        ),
        _reversed,
        CurvatureReversed(),
        repaired_by=("comparison", "sign", "logic", "order"),
    ),
    Mistake(
        "never_grows",
        Text(
            "The search can only shrink the step, and sometimes it has to grow.",
            "La búsqueda solo sabe reducir el paso, y a veces tiene que crecer.",
        ),
        Text(
            "When the curvature condition fails the step is too short, and shrinking it makes matters worse.",
            "Cuando falla la condición de curvatura el paso es demasiado corto, y reducirlo lo empeora.",
        ),
        lambda f, grad, x, d, c1, c2: (
            reference.wolfe(f, grad, x, d, c1, c2) if Ray(f, grad, x, d).flattens_enough(1, c2) else 1e-9
        ),
        NeverGrows(),
    ),
]

exercise = Exercise(
    reference=reference.wolfe,
    method=Method("wolfe", names=("wolfe",), weak_name=True, also_called=("strong_wolfe",)),
    leaks=[SolutionLeak(strong_wolfe_step, ("line_search",))],
    title=Text("Wolfe's conditions", "Condiciones de Wolfe"),
    statement=RAY
    + prose(
        r"""
        For $0 < c_1 < c_2 < 1$, return any $\alpha > 0$ that meets both

        $$\varphi(\alpha) \le \varphi(0) + c_1 \alpha \varphi'(0), \qquad \varphi'(\alpha) \ge c_2
        \varphi'(0)$$

        Such steps may be much shorter or much longer than 1.
        """,
        r"""
        Con $0 < c_1 < c_2 < 1$, devuelve cualquier $\alpha > 0$ que cumpla a la vez

        $$\varphi(\alpha) \le \varphi(0) + c_1 \alpha \varphi'(0), \qquad \varphi'(\alpha) \ge c_2
        \varphi'(0)$$

        Esos pasos pueden ser mucho menores o mucho mayores que 1.
        """,
    ),
    returns=Number(),
    public=WOLFE_PUBLIC,
    hidden=[*WOLFE_HIDDEN, _at_a_wall((0.28, 0.3)), _at_a_wall((6.5, 6.7)), _at_a_wall((2.25, 2.35))],
    checks=[SufficientDecrease(), Curvature()],
    hint=PLOT_THE_RAY,
    mistakes=WOLFE_MISTAKES,
)
