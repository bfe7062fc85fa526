"""Bisection."""

import math
from functools import partial

from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.writing import FIRST_DEPARTURE, prose
from exercises.one_variable.curves import bracketed, draw_root
from exercises.one_variable.roots import FLAT_OR_STEEP, until_small_value
from grader.api import (
    Case,
    Count,
    Curve,
    Exercise,
    Iterates,
    LinearRate,
    Method,
    Mistake,
    Points,
    Solver,
    Text,
    between,
    case,
)


def _draw(rng: Generator, scale: float, tol: tuple[float, float] = (1e-7, 1e-4)) -> Case:
    return bracketed(rng, draw_root(rng, scale)).given(tol=between(rng, *tol)).knowing(rate=0.5)


def _assuming(slope: int) -> Solver:
    """It takes the sign of g at the ends for granted."""
    return altered(
        reference.bisection, g=lambda g, a, b: lambda x: -slope if x == a else slope if x == b else g(x)
    )


exercise = Exercise(
    reference=reference.bisection,
    method=Method(
        "bisection",
        names=("bisec|bissec|bisez|bolzano|dicotom|dichotom",),
        roles={"a": "lower", "b": "upper"},
    ),
    title=Text("Bisection", "Bisección"),
    statement=prose(
        r"""
        $g$ is continuous and has opposite signs at $a$ and $b$; it may rise or fall. Take the midpoint of the
        interval, keep the half on which $g$ changes sign, and repeat.

        Return the list of midpoints. The first is that of $[a, b]$, and the last that of the first interval
        shorter than `tol`. No midpoint will be an exact root.
        """,
        r"""
        $g$ es continua y tiene signos opuestos en $a$ y en $b$; puede ser creciente o decreciente. Toma el
        punto medio del intervalo, conserva la mitad en la que $g$ cambia de signo y repite.

        Devuelve la lista de puntos medios. El primero es el de $[a, b]$, y el último, el del primer intervalo
        de longitud menor que `tol`. Ningún punto medio será una raíz exacta.
        """,
    ),
    returns=Points(start=()),
    public=[
        case(Curve((-2, 0, 1)), a=0.0, b=3.0, tol=0.01).knowing(solution=math.sqrt(2), rate=0.5),
        case(Curve((0.03, 0, -0.01)), a=1.0, b=4.0, tol=0.01).knowing(solution=math.sqrt(3), rate=0.5),
    ],
    hidden=[
        partial(_draw, scale=1),
        partial(_draw, scale=-1),
        partial(_draw, scale=0.003),
        partial(_draw, scale=-300),
        partial(_draw, scale=2, tol=(0.02, 0.1)),
    ],
    checks=[Iterates(), Count(), LinearRate()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "assumes_increasing",
            Text(
                "It takes for granted whether g rises or falls.",
                "Da por supuesto si g es creciente o decreciente.",
            ),
            Text(
                "The sign at the midpoint alone does not say which half to keep. Compare it with the sign "
                "at an end.",
                "El signo en el punto medio no basta para elegir la mitad. Compáralo con el signo en un "
                "extremo.",
            ),
            [_assuming(1), _assuming(-1)],
        ),
        Mistake(
            "stops_on_value",
            Text(
                "It stops on |g| instead of the length of the interval.",
                "Se detiene según |g| y no según la longitud del intervalo.",
            ),
            FLAT_OR_STEEP,
            [until_small_value(reference.bisection, finer) for finer in (1e-6, 1)],
        ),
    ],
)
