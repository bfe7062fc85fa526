"""A global minimiser need not be unique."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from grader.api import Example, Feedback, Form, Property, Text

if TYPE_CHECKING:
    from grader.api import Function, Point

_SAME = Feedback.of(
    "same_point", "`x` and `y` are the same point, {point}.", "`x` e `y` son el mismo punto, {point}."
)
_LOWER = Feedback.of(
    "not_a_minimiser",
    "`{key}` is not a global minimiser: f({lower}) = {value}, which is {gap} below f({key}) = {own}.",
    "`{key}` no es un minimizador global: f({lower}) = {value}, que está {gap} por debajo de f({key}) = "
    "{own}.",
)


@dataclass(frozen=True)
class ManyMinimisers(Property):
    def refute(self, f: "Function", x: "Point", y: "Point") -> Feedback | None:
        if x == y:
            return _SAME.about(None, point=x)
        key, point, other = ("y", y, x) if f(y) > f(x) else ("x", x, y)
        if (lower := other if f(x) != f(y) else f.lower_point(x)) is None:
            return None
        return _LOWER.about(
            None, key=key, lower=lower.bare, value=f(lower), gap=f(point) - f(lower), own=f(point)
        )


question = Example(
    id="example_many_minimisers",
    title=Text("More than one minimiser", "Más de un minimizador"),
    statement=Text(
        "Give a function $f$ and two different points $x$ and $y$ that are both global minimisers of $f$.",
        "Da una función $f$ y dos puntos distintos $x$ e $y$ que sean minimizadores globales de $f$.",
    ),
    property=ManyMinimisers(),
    form=Form(points=("x", "y")),
    right=[{"f": "(x^2 - 1)^2", "x": -1, "y": 1}],
    wrong=[{"f": "(x^2 - 1)^2 + x/1000", "x": -1, "y": 1}],
)
