"""A zero gradient is necessary for an extremum, and not sufficient."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from grader.api import Example, Feedback, Form, Property, Text

if TYPE_CHECKING:
    from grader.api import Function, Point

_SLOPING = Feedback.of(
    "not_stationary",
    "The gradient of `f` at {point} is {gradient}, which is not zero.",
    "El gradiente de `f` en {point} es {gradient}, que no es cero.",
)
_MINIMUM = Feedback.of(
    "local_minimum",
    "{point} is a local minimiser: no point near it has a value below {value}.",
    "{point} es un minimizador local: ningún punto cercano tiene un valor menor que {value}.",
    "As near to the point as one likes, `f` has to take both higher and lower values.",
    "Tan cerca del punto como se quiera, `f` tiene que tomar tanto valores mayores como menores.",
)
_MAXIMUM = Feedback.of(
    "local_maximum",
    "{point} is a local maximiser: no point near it has a value above {value}.",
    "{point} es un maximizador local: ningún punto cercano tiene un valor mayor que {value}.",
    "As near to the point as one likes, `f` has to take both higher and lower values.",
    "Tan cerca del punto como se quiera, `f` tiene que tomar tanto valores mayores como menores.",
)


@dataclass(frozen=True)
class StationaryNotExtremum(Property):
    def refute(self, f: "Function", x: "Point") -> Feedback | None:
        if not (gradient := f.gradient(x)).is_zero:
            return _SLOPING.about(None, point=x, gradient=gradient)
        if f.lower_nearby(x) is None:
            return _MINIMUM.about(None, point=x, value=f(x))
        return _MAXIMUM.about(None, point=x, value=f(x)) if f.higher_nearby(x) is None else None


question = Example(
    id="example_stationary_not_extremum",
    title=Text("Stationary, and no extremum", "Estacionario y no extremo"),
    statement=Text(
        r"Give a function $f$ and a point $x$ with $\nabla f(x) = 0$ that is neither a local minimiser nor a "
        "local maximiser.",
        r"Da una función $f$ y un punto $x$ con $\nabla f(x) = 0$ que no sea minimizador local ni "
        "maximizador local.",
    ),
    property=StationaryNotExtremum(),
    form=Form(points=("x",)),
    right=[{"f": "x^3", "x": 0}],
    wrong=[{"f": "x^4", "x": 0}],
)
