"""Two steps of the golden-section search on a parabola."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from exercises.by_hand import asking
from exercises.by_hand.algebra import X1, Polynomial
from exercises.common.writing import prose
from exercises.one_variable import golden_section
from grader.api import Dice, Exact, HandPart, HandProblem, Numbers, Slip, Text, Unordered, exact

_RATIO = 0.618
_WITHIN = 0.015
"""Covers two decimals, and the difference between 0.618 and the exact ratio."""
_KEEP = Text(
    "Keep the inner point with the lower value of f, and cut the interval at the other one.",
    "Conserva el punto interior con menor valor de f y corta el intervalo en el otro.",
)


def _draw(dice: Dice) -> dict[str, Any]:
    a, length = dice.integer(-4, 4), dice.choice((2, 3, 4, 5, 10))
    f = X1**2 - dice.integer(2 * a + 1, 2 * (a + length) - 1) * X1
    tol = dice.choice((0.5, 0.2, 0.1, 0.05, 0.02, 0.01))
    return {"f": f, "formula": f.latex().replace("x_1", "x"), "start": exact([a, a + length]), "tol": tol}


def _inner(interval: Exact, ratio: float = _RATIO) -> list[float]:
    a, b = map(float, interval)
    return [b - ratio * (b - a), a + ratio * (b - a)]


def _kept(f: Polynomial, interval: Exact, points: list[Any], sign: int = 1) -> Exact:
    c, d = sorted(points)
    return np.array([interval[0], d] if sign * f([c]) < sign * f([d]) else [c, interval[1]], dtype=object)


def _steps(start: Exact, tol: float, ratio: float = _RATIO) -> float:
    return math.log(tol / (start[1] - start[0])) / math.log(ratio)


def _points_part(name: str, ask: Text, points: Callable[[float], Callable[..., Any]]) -> HandPart:
    hint = Text(
        "Each inner point lies 0.618 of the interval's length from one of its ends.",
        "Cada punto interior dista 0.618 veces la longitud del intervalo de uno de sus extremos.",
    )
    thirds = Slip.of(golden_section.exercise, "thirds", points(2 / 3))
    return HandPart(name, Unordered(within=_WITHIN), ask, points(_RATIO), hint, [thirds])


def _interval_part(name: str, ask: Text, kept: Callable[[int], Callable[..., Any]]) -> HandPart:
    wrong_side = Slip.of(golden_section.exercise, "wrong_side", kept(-1))
    return HandPart(name, Numbers(2, within=_WITHIN), ask, kept(1), _KEEP, [wrong_side])


def _is_clear(f: Polynomial, start: Exact, tol: float, points1: list[Any], points2: list[Any]) -> bool:
    """No comparison, nor the count of steps, hangs on how one rounds."""
    gaps = [abs(f([c]) - f([d])) for c, d in (points1, points2)]
    return min(gaps) > 0.15 and 0.1 < _steps(start, tol) % 1 < 0.9


problem = HandProblem(
    id="hand_golden_section",
    title=Text("Golden section", "Sección áurea"),
    statement=prose(
        r"""
        Take two steps of the golden-section search for the minimum of $f(x) = @formula$ on $[@start[0],
        @start[1]]$. Use the ratio $\tau = 0.618$.
        """,
        r"""
        Da dos pasos de la búsqueda por sección áurea del mínimo de $f(x) = @formula$ en $[@start[0],
        @start[1]]$. Usa la razón $\tau = 0.618$.
        """,
    ),
    draw=_draw,
    reserved=[("start",)],
    parts=[
        _points_part(
            "points1",
            Text("the two inner points of the first step", "los dos puntos interiores del primer paso"),
            lambda ratio: lambda start: _inner(start, ratio),
        ),
        _interval_part(
            "interval1",
            Text("the interval $[a, b]$ after the first step", "el intervalo $[a, b]$ tras el primer paso"),
            lambda sign: lambda f, start, points1: _kept(f, start, points1, sign),
        ),
        _points_part(
            "points2",
            Text("the two inner points of the second step", "los dos puntos interiores del segundo paso"),
            lambda ratio: lambda interval1: _inner(interval1, ratio),
        ),
        _interval_part(
            "interval2",
            Text("the interval $[a, b]$ after the second step", "el intervalo $[a, b]$ tras el segundo paso"),
            lambda sign: lambda f, interval1, points2: _kept(f, interval1, points2, sign),
        ),
        HandPart(
            "steps",
            asking.NUMBER,
            Text(
                "how many steps, counted from the start, first bring the length down to $@tol$ or less",
                "cuántos pasos, desde el principio, hacen falta para que la longitud no supere $@tol$",
            ),
            lambda start, tol: Fraction(math.ceil(_steps(start, tol))),
            Text(
                "Each step multiplies the length by 0.618. Round the count up.",
                "Cada paso multiplica la longitud por 0.618. Redondea la cuenta hacia arriba.",
            ),
        ),
    ],
    fit=_is_clear,
    working=lambda f, start, tol, points1, interval1, points2: {
        "length": [start[1] - start[0], interval1[1] - interval1[0]],
        "values": [round(f([x]), 2) for x in (*points1, *points2)],
        "count": round(_steps(start, tol), 2),
    },
    solution=prose(
        r"""
        The length is $@length[0]$, so the inner points are $@start[1] - 0.618 \cdot @length[0] = @points1[0]$
        and $@start[0] + 0.618 \cdot @length[0] = @points1[1]$.

        There $f(@points1[0]) \approx @values[0]$ and $f(@points1[1]) \approx @values[1]$. Cut at the point
        with the higher value, and keep the side of the other: $[@interval1[0], @interval1[1]]$.

        The length is now $@length[1]$, and the inner points are $@interval1[1] - 0.618 \cdot @length[1]
        \approx @points2[0]$ and $@interval1[0] + 0.618 \cdot @length[1] \approx @points2[1]$. One of them is
        the point that was kept, so only one value of $f$ is new.

        There $f(@points2[0]) \approx @values[2]$ and $f(@points2[1]) \approx @values[3]$, which leaves
        $[@interval2[0], @interval2[1]]$.

        After $n$ steps the length is $@length[0] \cdot 0.618^n$. That is at most $@tol$ when $n \ge \ln(@tol
        / @length[0]) / \ln 0.618 \approx @count$, so it takes $@steps$ steps.
        """,
        r"""
        La longitud es $@length[0]$, así que los puntos interiores son $@start[1] - 0.618 \cdot @length[0] =
        @points1[0]$ y $@start[0] + 0.618 \cdot @length[0] = @points1[1]$.

        Allí $f(@points1[0]) \approx @values[0]$ y $f(@points1[1]) \approx @values[1]$. Corta en el punto de
        mayor valor y conserva el lado del otro: $[@interval1[0], @interval1[1]]$.

        Ahora la longitud es $@length[1]$, y los puntos interiores son $@interval1[1] - 0.618 \cdot @length[1]
        \approx @points2[0]$ y $@interval1[0] + 0.618 \cdot @length[1] \approx @points2[1]$. Uno de ellos es
        el punto que se conservó, así que solo hay un valor nuevo de $f$.

        Allí $f(@points2[0]) \approx @values[2]$ y $f(@points2[1]) \approx @values[3]$, con lo que queda
        $[@interval2[0], @interval2[1]]$.

        Tras $n$ pasos la longitud es $@length[0] \cdot 0.618^n$. No supera $@tol$ cuando $n \ge \ln(@tol /
        @length[0]) / \ln 0.618 \approx @count$, así que hacen falta $@steps$ pasos.
        """,
    ),
)
