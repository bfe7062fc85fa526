"""Being bounded below is not enough for a minimum."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from grader.api import Example, Feedback, Form, Property, Text

if TYPE_CHECKING:
    from grader.api import Function, Span

_UNBOUNDED = Feedback.of(
    "unbounded",
    "`f` is not bounded below on the set: it takes values as low as one likes as x → {point}.",
    "`f` no está acotada inferiormente en el conjunto: toma valores tan bajos como se quiera cuando x → "
    "{point}.",
)
_ATTAINED = Feedback.of(
    "has_minimum",
    "`f` has a minimum on the set: f({point}) = {value}, and no value is lower.",
    "`f` tiene un mínimo en el conjunto: f({point}) = {value}, y ningún valor es menor.",
    "The infimum has to be approached and never reached. Which hypothesis of Weierstrass's theorem can fail?",
    "Hay que acercarse al ínfimo sin alcanzarlo nunca. ¿Qué hipótesis del teorema de Weierstrass puede "
    "fallar?",
)
_ATTAINED_SOMEWHERE = Feedback.of(
    "has_minimum",
    "`f` has a minimum somewhere on the set, since it tends to nothing below f({point}) = {value} at an open "
    "end or at a jump.",
    "`f` tiene un mínimo en algún punto del conjunto, porque no tiende a nada menor que f({point}) = {value} "
    "en un extremo abierto ni en un salto.",
)


@dataclass(frozen=True)
class NoMinimum(Property):
    def refute(self, f: "Function", set: "Span") -> Feedback | None:
        infimum = f.infimum(set)
        if not infimum.value.is_finite:
            return _UNBOUNDED.about(None, point=infimum.point)
        if infimum.is_attained:
            fault = _ATTAINED if infimum.is_exact else _ATTAINED_SOMEWHERE
            return fault.about(None, point=infimum.point, value=infimum.value)
        return None


question = Example(
    id="example_no_minimum",
    title=Text("Bounded, with no minimum", "Acotada y sin mínimo"),
    statement=Text(
        "Give a function $f$ and an interval on which $f$ is defined and bounded below, and has no minimum.",
        "Da una función $f$ y un intervalo en el que $f$ esté definida y acotada inferiormente, y no tenga "
        "mínimo.",
    ),
    property=NoMinimum(),
    form=Form(intervals=("set",), dimensions=(1,)),
    right=[{"f": "exp(-x)", "set": "[0, inf)"}],
    wrong=[{"f": "x^2", "set": "(-1, 1)"}],
)
