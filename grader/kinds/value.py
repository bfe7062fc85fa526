"""`kind = "value"`: a number, a vector or a matrix."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from grader.authoring.question import Answer, Blank, Grader, Marks, Question, Sampled
from grader.feedback import Feedback
from grader.formulas.formula import Formula
from grader.formulas.notations import as_vector, read_in_shape, squeezed
from grader.kinds.differences import difference, shape_in_words, wrong_shape
from grader.kinds.short import ShortKey, ShortSettings, instructors_formula
from grader.problems.case import Array
from grader.text import Text, tr

_HOW = Text(
    "Put in `{name}` {shape}, with at least {digits} significant digits or exactly, as in `{example}`.",
    "Guarda en `{name}` {shape}, con al menos {digits} cifras significativas o de forma exacta, como en "
    "`{example}`.",
)
_TYPED = Text(
    "{shape}, with at least {digits} significant digits or exactly, as in `{example}`",
    "{shape}, con al menos {digits} cifras significativas o de forma exacta, como `{example}`",
)
_EXAMPLES = ('"sqrt(5)/7"', "[1/7, 2.5, …]", "[[1/7, 2.5, …], …]")
_COMMA = Text(
    "In Python, decimals take a point: `0.5`. With a comma, they are two numbers.",
    "En Python los decimales llevan punto: `0.5`. Con coma son dos números.",
)
_UNDEFINED = Feedback.of(
    "undefined",
    "It cannot be worked out: it is too large, divides by zero or is not a real number.",
    "No se puede calcular: es demasiado grande, divide entre cero o no es un número real.",
).settling("error")


@dataclass(frozen=True, kw_only=True)
class ValueKey(ShortKey):
    shape: tuple[int, ...]
    tolerance: float
    answer: Array | None

    def without_answer(self) -> "ValueKey":
        return replace(self, answer=None)

    @property
    def blanks(self) -> list[Blank]:
        shape, example = shape_in_words(self.shape), _EXAMPLES[len(self.shape)].replace('"', "")
        return [Blank("", _TYPED.format(shape=shape, digits=_digits(self.tolerance), example=example))]

    def read(self, grader: Grader, *, earlier: bool = False) -> Answer | Feedback:
        # One point of no variables, so that a function without parameters is called.
        return grader.read(self.answer_name, (), [()], timeout=self.timeout, earlier=earlier)

    def judge(self, value: object) -> Marks:
        formula = read_in_shape(_unwrapped(value), (), self.shape)
        found, marks = formula.at(), Marks(readings={"": formula})
        if not _is_defined(formula):
            return self.refusing(marks, _UNDEFINED)
        if self.answer is None:
            is_in_shape = squeezed(found.shape) == self.shape
            fault = None if is_in_shape else wrong_shape(squeezed(found.shape), self.shape)
        else:
            fault = difference(found, self.answer, self.tolerance)
        if fault and not self.shape and found.shape == (2,) and (found == found.round()).all():
            fault = replace(fault, hint=_COMMA)
        return (
            self.refusing(marks, fault) if fault else replace(marks, share=None if self.answer is None else 1)
        )


def _digits(tolerance: float) -> int:
    return math.ceil(math.log10(5 / tolerance))


def _unwrapped(value: Any) -> Any:
    """What a function returned, and SymPy's solutions, such as `[{x1: 1, x2: 2}]`, as a vector."""
    items = value.values if isinstance(value, Sampled) else value if isinstance(value, list) else ()
    if len(items) == 1:
        return _unwrapped(items[0])
    return as_vector(value)


def _is_defined(formula: Formula) -> bool:
    """Infinity is a value only where it is written as such."""
    return all(np.isfinite(entry.at()) or str(entry) in ("inf", "-inf") for entry in formula.entries)


class ValueSettings(ShortSettings):
    answer: Any
    """A number or a text such as "sqrt(2)/2", or lists of them."""
    tolerance: Annotated[float, Field(gt=0, lt=1)] = 1e-3
    """Of the answer's largest entry, or absolute if that is 0."""

    @model_validator(mode="after")
    def _require_a_value(self) -> Self:
        if not _is_defined(instructors_formula(self.answer, ())):
            raise ValueError(
                tr(
                    "`answer` is too large, divides by zero or is not a real number",
                    "`answer` es demasiado grande, divide entre cero o no es un número real",
                )
            )
        return self

    def question(self) -> Question:
        answer = np.squeeze(Formula.read(self.answer).at())
        how = _HOW.format(
            name=self.id,
            shape=shape_in_words(answer.shape),
            digits=_digits(self.tolerance),
            example=f"{self.id} = {_EXAMPLES[answer.ndim]}",
        )
        key = ValueKey(**self.key_fields(how), shape=answer.shape, tolerance=self.tolerance, answer=answer)
        finite = np.nan_to_num(answer, posinf=0, neginf=0)
        wrong = finite + 2 * self.tolerance * (np.abs(finite).max() or 1)
        return self.asking(key, str(Formula.read(self.answer)), wrong.tolist())
