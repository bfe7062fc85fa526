"""The best point of a grid."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.writing import BY_HAND, prose
from exercises.one_variable.checks import OwnGrid
from exercises.one_variable.curves import bracketed, draw_valley
from grader.api import (
    OBJECTIVE,
    Array,
    Case,
    Curve,
    Exercise,
    Method,
    Mistake,
    Number,
    Solver,
    Text,
    Value,
    case,
    whole,
)


def _draw(rng: Generator, left: float = 0, right: float = 0, wave: float = 0, height: float = 0) -> Case:
    valley = draw_valley(rng)
    curve = valley[OBJECTIVE]
    curve = replace(curve, coefficients=(curve.coefficients[0] + height, *curve.coefficients[1:]), wave=wave)
    ends = bracketed(rng, valley, left, right)
    return case(curve, a=ends["a"], b=ends["b"], n=whole(rng, 7, 60))


def _best_of(points: Callable[[float, float, int], Array]) -> Solver:
    return lambda f, a, b, n: min(points(a, b, n), key=f)


exercise = Exercise(
    reference=reference.grid_search,
    method=Method(
        "grid_search",
        names=("grid|malla|rejilla|exhaustiv|uniform",),
        roles={"a": "lower", "b": "upper", "n": "max_iter"},
        answer_rule=OwnGrid(),
    ),
    title=Text("Grid search", "Búsqueda en malla"),
    statement=prose(
        r"""
        Evaluate $f$ at `n` equally spaced points of $[a, b]$, both ends included. Return the point at which
        $f$ is least.
        """,
        r"""
        Evalúa $f$ en `n` puntos equiespaciados de $[a, b]$, incluidos ambos extremos. Devuelve el punto en el
        que $f$ es menor.
        """,
    ),
    returns=Number(),
    public=[
        case(Curve((5, -2.6, 1)), a=0.0, b=2.0, n=5),
        case(Curve((9, -6, 1)), a=-1.0, b=2.0, n=4),
        case(Curve((0, 1)), a=1.0, b=3.0, n=3),
    ],
    hidden=[
        _draw,
        partial(_draw, left=-0.5, right=3),
        partial(_draw, left=3, right=-0.5),
        partial(_draw, left=4, right=4, wave=4, height=2e4),
        partial(_draw, left=5, right=3, wave=-5, height=-50),
        lambda rng: _draw(rng, left=4, right=0.5).given(n=2),
        lambda rng: _draw(rng).given(n=whole(rng, 200, 300)),
    ],
    checks=[Value()],
    hint=BY_HAND,
    mistakes=[
        Mistake(
            "end_left_out",
            Text(
                "The grid leaves out an end of the interval.", "La malla deja fuera un extremo del intervalo."
            ),
            Text(
                "Print your first and last points. How many gaps lie between `n` points?",
                "Imprime tu primer y tu último punto. ¿Cuántos huecos hay entre `n` puntos?",
            ),
            [
                _best_of(lambda a, b, n: np.linspace(a, b, n, endpoint=False)),
                _best_of(lambda a, b, n: np.linspace(a, b, n)[:-1]),
                _best_of(lambda a, b, n: np.linspace(a, b, n)[1:]),
                _best_of(lambda a, b, n: np.linspace(a, b, n + 1)[1:]),
                _best_of(lambda a, b, n: np.linspace(a, b, n + 2)[1:-1]),
            ],
        ),
        Mistake(
            "one_point_too_many",
            Text("The grid has `n + 1` points.", "La malla tiene `n + 1` puntos."),
            Text(
                "`n` counts the points, not the gaps between them.",
                "`n` cuenta los puntos, no los huecos entre ellos.",
            ),
            altered(reference.grid_search, n=lambda n: n + 1),
        ),
        Mistake(
            "value_for_point",
            Text(
                "It returns the least value of f, not the point where it occurs.",
                "Devuelve el menor valor de f, no el punto donde se alcanza.",
            ),
            Text(
                "Keep track of where the best value was found.",
                "Guarda también dónde se encontró el mejor valor.",
            ),
            altered(reference.grid_search, then=lambda result, f: f(result)),
        ),
        Mistake(
            "maximum",
            Text("It finds the maximum instead of the minimum.", "Encuentra el máximo en lugar del mínimo."),
            Text("Check which way round your comparison is.", "Revisa el sentido de tu comparación."),
            altered(reference.grid_search, f=lambda f: lambda x: -f(x)),
        ),
    ],
)
