"""Convex functions that are not strictly convex, or not strongly."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from grader.api import Example, Feedback, Form, Property, Text

if TYPE_CHECKING:
    from grader.api import Function, Point

_ABOVE_A_CHORD = Feedback.of(
    "not_convex",
    "`f` is not convex: at the midpoint of {start} and {end}, f({middle}) = {value} is {gap} above the mean "
    "of its values at those two.",
    "`f` no es convexa: en el punto medio de {start} y {end}, f({middle}) = {value} supera en {gap} el "
    "promedio de sus valores en esos dos.",
)
_GAP = Feedback.of(
    "not_convex",
    "`f` is not convex, since its domain is not: it is defined at {start} and at {end}, but not at {middle}.",
    "`f` no es convexa, porque su dominio no lo es: está definida en {start} y en {end}, pero no en "
    "{middle}.",
)
_STRICT = Feedback.of(
    "strictly_convex",
    "`f` is strictly convex: between any two points it lies strictly below the chord.{instance}",
    "`f` es estrictamente convexa: entre dos puntos cualesquiera queda estrictamente bajo la "
    "cuerda.{instance}",
    "Equality has to hold along some whole segment. A second derivative that is zero at one point is not "
    "enough.",
    "La igualdad debe cumplirse en todo un segmento. No basta con que la segunda derivada se anule en un "
    "punto.",
)
_INSTANCE = Text(
    " At the midpoint of {start} and {end}, for one, it is {gap} below.",
    " En el punto medio de {start} y {end}, por ejemplo, queda {gap} por debajo.",
)
_SUPPORTED = Feedback.of(
    "supported",
    "A quadratic supports `f` at x = {point}: the inequality holds for all `y` with {values}.",
    "Una cuadrática soporta a `f` en x = {point}: la desigualdad se cumple para todo `y` con {values}.",
    "Either near the point or far from it, `f` has to rise above its tangent more slowly than any quadratic.",
    "Cerca del punto o lejos de él, `f` tiene que separarse de su tangente más despacio que cualquier "
    "cuadrática.",
)
_VALUES = Text("p = {slope} and m = {curvature}", "p = {slope} y m = {curvature}")
_SOME_VALUES = Text(
    "a subgradient p and any m that is small enough", "un subgradiente p y un m suficientemente pequeño"
)


def _not_convex(f: "Function") -> Feedback | None:
    if (dent := f.dent()) is None:
        return None
    start, middle, end = dent
    if not f.is_defined_at(middle):
        return _GAP.about(None, start=start, end=end, middle=middle)
    gap = f(middle) - (f(start) + f(end)) / 2
    return _ABOVE_A_CHORD.about(None, start=start, end=end, middle=middle.bare, value=f(middle), gap=gap)


@dataclass(frozen=True)
class ConvexNotStrictly(Property):
    def refute(self, f: "Function") -> Feedback | None:
        if (fault := _not_convex(f)) or f.flat_segment():
            return fault
        if (chord := f.any_chord()) is None:
            return _STRICT.about(None, instance="")
        start, middle, end = chord
        gap = (f(start) + f(end)) / 2 - f(middle)
        return _STRICT.about(None, instance=_INSTANCE.format(start=start, end=end, gap=gap))


@dataclass(frozen=True)
class NotStronglyConvex(Property):
    def refute(self, f: "Function", x: "Point") -> Feedback | None:
        if (fault := _not_convex(f)) or (quadratic := f.supporting_quadratic(x)) is None:
            return fault
        slope, half = quadratic
        values = _SOME_VALUES if half is None else _VALUES.format(slope=slope, curvature=half + half)
        return _SUPPORTED.about(None, point=x, values=values)


not_strictly = Example(
    id="example_convex_not_strictly",
    title=Text("Convex, and not strictly", "Convexa, pero no estrictamente"),
    statement=Text(
        "Give a function $f$ that is convex, but not strictly convex.",
        "Da una función $f$ que sea convexa, pero no estrictamente convexa.",
    ),
    property=ConvexNotStrictly(),
    right=[{"f": "abs(x)"}],
    wrong=[{"f": "x^4"}],
)

_INEQUALITY = r"$$f(y) \ge f(x) + p^T (y - x) + \frac{m}{2} \|y - x\|^2$$"
not_strongly = Example(
    id="example_not_strongly_convex",
    title=Text("Convex, and not strongly", "Convexa, pero no fuertemente"),
    statement=Text(
        "Give a convex function $f$ and a point $x$ at which no quadratic of positive curvature supports it. "
        f"That is, there are no $m > 0$ and $p$ such that\n\n{_INEQUALITY}\n\nfor all $y$.",
        "Da una función convexa $f$ y un punto $x$ en el que ninguna cuadrática de curvatura positiva la "
        f"soporte. Es decir, no existen $m > 0$ y $p$ tales que\n\n{_INEQUALITY}\n\npara todo $y$.",
    ),
    property=NotStronglyConvex(),
    form=Form(points=("x",)),
    right=[{"f": "x^4", "x": 0}],
    wrong=[{"f": "x^4", "x": 1}],
)
