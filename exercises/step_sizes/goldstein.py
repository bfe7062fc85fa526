"""Goldstein's rule."""

from dataclasses import replace
from functools import partial

from numpy.random import Generator

import reference
from exercises.common.runs import Draw
from exercises.common.writing import prose
from exercises.step_sizes.checks import NotTooShort, OneWay, SufficientDecrease
from exercises.step_sizes.rays import PLOT_THE_RAY, RAY, draw_ray, on_the_bowl
from grader.api import (
    Array,
    Case,
    Exercise,
    Method,
    Mistake,
    Number,
    Text,
    between,
    draw_log_sum_exp,
    draw_logistic,
    draw_quadratic,
    draw_quartic,
    draw_rosenbrock,
)
from reference.notation import Function, Gradient
from reference.step_sizes import Ray, bracket


def _draw(
    rng: Generator, problem: Draw, best: tuple[float, float], sigma: tuple[float, float] = (0.1, 0.3)
) -> Case:
    return draw_ray(rng, problem, best).given(sigma=between(rng, *sigma))


def _never_too_long(f: Function, grad: Gradient, x: Array, d: Array, sigma: float) -> float:
    ray = Ray(f, grad, x, d)
    return bracket(lambda alpha: "short" if ray.decreases_enough(alpha, 1 - sigma) else "good")


_NARROW = (0.44, 0.47)
_ONE_SIDE = Mistake(
    "one_side_only",
    Text(
        "It enforces only one of Goldstein's two inequalities.",
        "Solo hace cumplir una de las dos desigualdades de Goldstein.",
    ),
    Text(
        "A step can be too long or too short, and each needs its own remedy. Keep a bound on each side.",
        "Un paso puede ser demasiado largo o demasiado corto, y cada caso tiene su remedio. Lleva una cota "
        "por cada lado.",
    ),
    lambda f, grad, x, d, sigma: reference.armijo(f, grad, x, d, 1.0, 0.5, sigma),
    OneWay("short"),
)

exercise = Exercise(
    reference=reference.goldstein,
    method=Method("goldstein", names=("goldstein",), weak_name=True, roles={"sigma": "c1"}),
    title=Text("Goldstein's rule", "Regla de Goldstein"),
    statement=RAY
    + prose(
        r"""
        For $0 < \sigma < 1/2$, return any $\alpha > 0$ with

        $$\sigma \le \frac{\varphi(\alpha) - \varphi(0)}{\alpha \varphi'(0)} \le 1 - \sigma$$

        Such steps may be much shorter or much longer than 1.
        """,
        r"""
        Con $0 < \sigma < 1/2$, devuelve cualquier $\alpha > 0$ que cumpla

        $$\sigma \le \frac{\varphi(\alpha) - \varphi(0)}{\alpha \varphi'(0)} \le 1 - \sigma$$

        Esos pasos pueden ser mucho menores o mucho mayores que 1.
        """,
    ),
    returns=Number(),
    public=[on_the_bowl(-5, -5).given(sigma=0.25), on_the_bowl(-0.1, -0.1).given(sigma=0.25)],
    hidden=[
        partial(_draw, problem=draw_quadratic, best=(0.8, 1.2)),
        partial(_draw, problem=draw_quartic, best=(0.01, 0.05)),
        partial(_draw, problem=draw_logistic, best=(20, 150)),
        partial(_draw, problem=draw_rosenbrock, best=(0.1, 0.3)),
        partial(_draw, problem=draw_quadratic, best=(0.29, 0.32), sigma=_NARROW),
        partial(_draw, problem=draw_quadratic, best=(6.8, 7.1), sigma=_NARROW),
        partial(_draw, problem=draw_log_sum_exp, best=(2.3, 2.6), sigma=_NARROW),
    ],
    checks=[SufficientDecrease(constant="sigma"), NotTooShort()],
    hint=PLOT_THE_RAY,
    mistakes=[_ONE_SIDE, replace(_ONE_SIDE, solvers=_never_too_long, symptom=OneWay("long"))],
)
