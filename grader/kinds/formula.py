"""`kind = "formula"`: one formula in some variables, or a vector or matrix of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from grader.authoring.question import Answer, Blank, Grader, Marks, Question, Sampled
from grader.feedback import Feedback
from grader.formulas import errors
from grader.formulas.formula import Formula
from grader.formulas.notations import read_in_shape, squeezed
from grader.formulas.tokens import is_variable_name
from grader.kinds.differences import TRANSPOSED, shape_in_words, wrong_shape
from grader.kinds.equivalence import FEWEST_POINTS, Comparison, Domain, points_for
from grader.kinds.short import ShortKey, ShortSettings, instructors_formula
from grader.problems.case import Array
from grader.text import Text, tr

_HOW = Text(
    "Put in `{name}` {shape} in terms of {variables}, between quotes, as in `{example}`.",
    "Guarda en `{name}` {shape} en función de {variables}, entre comillas, como en `{example}`.",
)
_TYPED = Text(
    "{shape} in terms of {variables}, as in `{example}`",
    "{shape} en función de {variables}, como `{example}`",
)
_A_FORMULA = Text("a formula", "una fórmula")
_EXAMPLES = ('"{}"', '["{}", …]', '[["{}", …], …]')
_UNDEFINED = Feedback.of(
    "undefined",
    "It cannot be worked out at any point: it is too large, divides by zero or is not a real number.",
    "No se puede calcular en ningún punto: es demasiado grande, divide entre cero o no es un número real.",
).settling("error")

_Bound = Annotated[float, Field(allow_inf_nan=True)]


@dataclass(frozen=True, kw_only=True)
class FormulaKey(ShortKey):
    variables: tuple[str, ...]
    shape: tuple[int, ...]
    domain: Domain
    answer: Comparison | None

    def without_answer(self) -> "FormulaKey":
        return replace(self, answer=None)

    @property
    def blanks(self) -> list[Blank]:
        example = _example(self.shape, self.variables).replace('"', "")
        return [Blank("", _TYPED.format(example=example, **_asked(self.shape, self.variables)))]

    @cached_property
    def _tried_at(self) -> Array:
        return self.answer.points if self.answer else points_for(self.variables, self.domain, None)

    def read(self, grader: Grader, *, earlier: bool = False) -> Answer | Feedback:
        return grader.read(
            self.answer_name, self.variables, self._tried_at, timeout=self.timeout, earlier=earlier
        )

    def judge(self, value: object) -> Marks:
        formula = None if _has_code(value) else read_in_shape(value, self.variables, self.shape)
        found = formula.at(self._tried_at) if formula else self._sampled(value)
        found = found.reshape(len(found), *squeezed(found.shape[1:]))
        marks = Marks(readings={"": formula} if formula else {})
        if found.shape[1:] != self.shape:
            return self.refusing(marks, self._wrong_shape(found))
        # Without the answer, none of the points may lie in its domain.
        is_defined = np.isfinite(found).any(axis=0).all()
        if not is_defined and (
            self.answer or (formula and not len(points_for(self.variables, self.domain, formula)))
        ):
            return self.refusing(marks, _UNDEFINED)
        if self.answer is None:
            return marks
        fault = self.answer.fault(found, formula)
        return self.refusing(marks, fault) if fault else replace(marks, share=1)

    def _wrong_shape(self, found: Array) -> Feedback:
        if (
            self.answer
            and found.shape[:0:-1] == self.shape
            and not self.answer.fault(found.swapaxes(1, 2), None)
        ):
            return TRANSPOSED
        return wrong_shape(found.shape[1:], self.shape)

    def _sampled(self, value: object) -> Array:
        """The values at the points of a function, or of a list that holds some."""
        if isinstance(value, list) and value:
            return _stacked([self._sampled(item) for item in value], axis=1)
        if isinstance(value, Sampled) and len(value.values) == len(self._tried_at):
            rows = list(map(self._returned, value.values, self._tried_at))
            failed = np.full(max((row.shape for row in rows), key=len), np.nan)
            return _stacked([row if row.shape or np.isfinite(row) else failed for row in rows], axis=0)
        return Formula.read(value, self.variables).at(self._tried_at)

    def _returned(self, value: Any, point: Array) -> Array:
        if value is None or isinstance(value, float | np.ndarray):
            return np.array(value, dtype=float)
        if isinstance(value, list) and value:
            return _stacked([self._returned(item, point) for item in value], axis=0)
        return Formula.read(value, self.variables).at(point)


def _asked(shape: tuple[int, ...], variables: Sequence[str]) -> dict[str, object]:
    names = ", ".join(f"`{name}`" for name in variables)
    return {"shape": shape_in_words(shape) if shape else _A_FORMULA, "variables": names}


def _example(shape: tuple[int, ...], variables: Sequence[str]) -> str:
    return _EXAMPLES[len(shape)].format(f"7*{variables[0]}^5 - ln({variables[-1]})")


def _stacked(arrays: list[Array], axis: int) -> Array:
    if len({squeezed(array.shape) for array in arrays}) > 1:
        raise errors.FormulaError(errors.RAGGED)
    return np.stack([np.squeeze(array) for array in arrays], axis=axis)


def _has_code(value: object) -> bool:
    return isinstance(value, Sampled) or (isinstance(value, list) and any(map(_has_code, value)))


class FormulaSettings(ShortSettings):
    variables: Annotated[list[str], Field(min_length=1, max_length=20)]
    answer: Any
    """A text, or lists of texts and numbers."""
    domain: dict[str, tuple[_Bound, _Bound]] = Field(default={})
    """The interval of some variables, as in `{ x = [0, inf] }`."""
    tolerance: Annotated[float, Field(ge=0, lt=1)] = 0

    @field_validator("variables")
    @classmethod
    def _require_names(cls, names: list[str]) -> list[str]:
        if not all(map(is_variable_name, names)) or len(set(names)) < len(names):
            raise ValueError(
                tr(
                    'should be different names, such as ["x1", "x2", "lambda"]',
                    'deben ser nombres distintos, como ["x1", "x2", "lambda"]',
                )
            )
        return names

    @model_validator(mode="after")
    def _require_a_formula(self) -> Self:
        for name, (lower, upper) in self.domain.items():
            if name not in self.variables or not lower < upper:
                raise ValueError(
                    tr(
                        f"`domain` should give variables an interval [least, greatest], but has `{name}`",
                        "`domain` debe dar a las variables un intervalo [mínimo, máximo], pero tiene "
                        f"`{name}`",
                    )
                )
        answer = instructors_formula(self.answer, self.variables)
        if len(points_for(self.variables, self.domain, answer)) < 2 * FEWEST_POINTS:
            raise ValueError(
                tr(
                    "`answer` is defined at too few of the points tried. Give it a `domain` on which it is",
                    "`answer` está definida en muy pocos de los puntos probados. Dale un `domain` en el que "
                    "lo esté",
                )
            )
        return self

    def question(self) -> Question:
        answer = Formula.read(self.answer, self.variables)
        shape, any_points = squeezed(answer.shape), points_for(self.variables, self.domain, None)
        comparison = Comparison(
            answer,
            points_for(self.variables, self.domain, answer),
            self.tolerance,
            is_restricted=bool(np.isnan(answer.at(any_points[np.abs(any_points).max(axis=1) <= 3])).any()),
            has_domain=bool(self.domain),
        )
        example = f"{self.id} = {_example(shape, self.variables)}"
        how = _HOW.format(name=self.id, example=example, **_asked(shape, self.variables))
        key = FormulaKey(
            **self.key_fields(how),
            variables=answer.variables,
            shape=shape,
            domain=self.domain,
            answer=comparison,
        )
        wrong = np.reshape([f"3*({entry}) + 1" for entry in answer.entries], shape).tolist()
        return self.asking(key, self.answer, wrong)
