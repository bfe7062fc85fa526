"""Coordinate descent can stop at a point that is no minimiser."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from grader.api import Example, Feedback, Form, Property, Text

if TYPE_CHECKING:
    from grader.api import Function, Point

_MOVES = Feedback.of(
    "axis_lowers",
    "A move along the axis of `x{axis}` lowers `f`: f({lower}) = {value}, which is {gap} below f(x) = {own}.",
    "Un movimiento por el eje de `x{axis}` reduce `f`: f({lower}) = {value}, que está {gap} por debajo de "
    "f(x) = {own}.",
)
_MINIMISER = Feedback.of(
    "is_minimiser",
    "{point} is a global minimiser: `f` is nowhere below {own}.",
    "{point} es un minimizador global: `f` no baja de {own} en ningún punto.",
    "Some move of both coordinates at once has to lower `f`.",
    "Algún movimiento de las dos coordenadas a la vez tiene que reducir `f`.",
)


@dataclass(frozen=True)
class CoordinateDescentStalls(Property):
    def refute(self, f: "Function", x: "Point") -> Feedback | None:
        for axis in (0, 1):
            if lower := f.lower_point_on_axis(x, axis):
                return _MOVES.about(
                    None, axis=axis + 1, lower=lower.bare, value=f(lower), gap=f(x) - f(lower), own=f(x)
                )
        return None if f.lower_point(x) else _MINIMISER.about(None, point=x, own=f(x))


question = Example(
    id="example_coordinate_descent_stalls",
    title=Text("Coordinate descent stalls", "El descenso por coordenadas se estanca"),
    statement=Text(
        "Give a function $f$ of two variables and a point $x$ from which no move along one axis, of any "
        "length, lowers $f$, although $x$ is not a global minimiser.",
        "Da una función $f$ de dos variables y un punto $x$ desde el que ningún movimiento por un solo eje, "
        "de cualquier longitud, reduzca $f$, aunque $x$ no sea un minimizador global.",
    ),
    property=CoordinateDescentStalls(),
    form=Form(points=("x",), dimensions=(2,)),
    right=[{"f": "abs(x1 + x2) + 3*abs(x1 - x2)", "x": [1, 1]}],
    wrong=[{"f": "abs(x1) + abs(x2)", "x": [0, 0]}],
)
