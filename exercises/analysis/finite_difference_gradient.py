"""A gradient from values."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.analysis.checks import OwnDifferences
from exercises.common.altering import altered
from exercises.common.runs import Draw, draw_slow_quadratic
from exercises.common.samples import BOWL, QUARTIC
from exercises.common.writing import BY_HAND, prose
from grader.api import (
    OBJECTIVE,
    Array,
    Case,
    Exercise,
    Method,
    Mistake,
    Solver,
    Text,
    Value,
    Variant,
    Vector,
    case,
    draw_log_sum_exp,
    draw_logistic,
    draw_quartic,
    draw_rosenbrock,
)
from reference.notation import Function


def _draw(rng: Generator, problem: Draw, h: float) -> Case:
    drawn = problem(rng)
    return case(drawn[OBJECTIVE], x=drawn["x0"], h=h * rng.uniform(1, 3))


def _central(f: Function, x: Array, h: float) -> Array:
    return np.array([(f(x + e) - f(x - e)) / (2 * h) for e in h * np.eye(len(x))])


def _not_undone(f: Function, x: Array, h: float) -> Array:
    return np.array([(f(x + moved) - f(x)) / h for moved in h * np.tri(len(x))])


def _central_not_undone(f: Function, x: Array, h: float) -> Array:
    """Each coordinate is left at x − h."""
    return np.array([_central(f, x - moved, h)[i] for i, moved in enumerate(h * np.tri(len(x), k=-1))])


def _times(solver: Solver, factor: Callable[[float], float]) -> Solver:
    return altered(solver, then=lambda result, h: factor(h) * result)


exercise = Exercise(
    reference=reference.finite_difference_gradient,
    method=Method(
        "finite_difference_gradient",
        names=("finit|numeri|aprox|approx grad|diferencia|difference",),
        weak_name=True,
        answer_rule=OwnDifferences(),
    ),
    title=Text("Gradient by finite differences", "Gradiente por diferencias finitas"),
    statement=prose(
        r"""
        Return the vector of forward differences of $f$ at $x$, where $e_i$ is the $i$-th unit vector:

        $$\frac{f(x + h e_i) - f(x)}{h}$$

        Central differences with the same $h$ are accepted too.
        """,
        r"""
        Devuelve el vector de diferencias hacia adelante de $f$ en $x$, donde $e_i$ es el $i$-ésimo vector de
        la base canónica:

        $$\frac{f(x + h e_i) - f(x)}{h}$$

        También se aceptan diferencias centradas con el mismo $h$.
        """,
    ),
    returns=Vector(),
    public=[case(BOWL[OBJECTIVE], x=[2, 0], h=0.1), case(QUARTIC[OBJECTIVE], x=[3, -2], h=1e-4)],
    hidden=[
        partial(_draw, problem=problem, h=h)
        for problem, h in [
            (draw_quartic, 0.01),
            (draw_logistic, 1e-3),
            (draw_rosenbrock, 1e-4),
            (draw_log_sum_exp, 1e-5),
            (draw_slow_quadratic, 0.03),
        ]
    ],
    checks=[Value(tolerance=1e-7)],
    variants=[Variant("central", _central), Variant("central", altered(_central, h=lambda h: h / 2))],
    hint=BY_HAND,
    mistakes=[
        Mistake(
            "perturbation_not_undone",
            Text(
                "A coordinate stays perturbed while the next ones are computed.",
                "Una coordenada se queda perturbada mientras se calculan las siguientes.",
            ),
            Text(
                "`y = x` does not copy the array. Start each difference from a fresh copy, or undo the "
                "change.",
                "`y = x` no copia el arreglo. Empieza cada diferencia con una copia nueva, o deshaz el "
                "cambio.",
            ),
            [
                _not_undone,
                _central_not_undone,
                altered(_not_undone, then=lambda result: np.diff(result, prepend=0)),
                lambda x: 0 * x,
            ],
        ),
        Mistake(
            "wrong_divisor",
            Text(
                "The difference is divided by the wrong amount.",
                "La diferencia se divide entre una cantidad equivocada.",
            ),
            Text(
                "Divide by the distance between the two points. Mind the brackets in `/ (2 * h)`.",
                "Divide entre la distancia que separa los dos puntos. Cuidado con los paréntesis en `/ (2 * "
                "h)`.",
            ),
            [
                *(
                    _times(reference.finite_difference_gradient, factor)
                    for factor in (lambda h: 0.5, lambda h: h, lambda h: 1 / h)
                ),
                *(_times(_central, factor) for factor in (lambda h: 2, lambda h: h * h)),
            ],
        ),
    ],
)
