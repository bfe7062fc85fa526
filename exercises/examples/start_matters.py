"""Where gradient descent ends may depend on where it starts."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from grader.api import Example, Feedback, Form, Property, Text

if TYPE_CHECKING:
    from grader.api import Function, Point

_SAME_START = Feedback.of(
    "same_point", "`x` and `y` are the same start, {point}.", "`x` e `y` son el mismo punto inicial, {point}."
)
_NO_END = Feedback.of(
    "no_end",
    "From `{key}` = {point}, gradient descent ends at no point: `f` keeps falling along the way.",
    "Desde `{key}` = {point}, el descenso de gradiente no termina en ningún punto: `f` no deja de bajar.",
)
_SAME_END = Feedback.of(
    "same_end",
    "From both starts, gradient descent with small steps ends at {point}.",
    "Desde los dos puntos iniciales, el descenso de gradiente con pasos pequeños termina en {point}.",
    "Sketch `f`, and follow it downhill from each start.",
    "Dibuja `f` y síguela cuesta abajo desde cada punto inicial.",
)


@dataclass(frozen=True)
class StartMatters(Property):
    def refute(self, f: "Function", x: "Point", y: "Point") -> Feedback | None:
        if x == y:
            return _SAME_START.about(None, point=x)
        first, second = f.ends_of_descent(x, y)
        if first is None or second is None:
            return _NO_END.about(None, key="y" if first else "x", point=y if first else x)
        return _SAME_END.about(None, point=first) if first == second else None


question = Example(
    id="example_start_matters",
    title=Text("The start matters", "El punto inicial importa"),
    statement=Text(
        "Give a function $f$ and two starts $x$ and $y$ from which gradient descent with small steps "
        "converges to two different points.",
        "Da una función $f$ y dos puntos iniciales $x$ e $y$ desde los que el descenso de gradiente con "
        "pasos pequeños converja a dos puntos distintos.",
    ),
    property=StartMatters(),
    form=Form(points=("x", "y")),
    right=[{"f": "(x^2 - 1)^2", "x": -2, "y": 2}],
    wrong=[{"f": "(x^2 - 1)^2", "x": 0.5, "y": 2}],
)
