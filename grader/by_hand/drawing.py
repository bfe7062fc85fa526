"""Draws a problem's numbers, and writes its statement and its worked solution.

All the numbers that a problem can have fall, by a hash, into those that are graded and those for practice.
So no twin is anyone's homework, although whoever draws twins knows neither the seed nor the class.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from grader.by_hand.dice import Dice
from grader.by_hand.forms import OneOf
from grader.by_hand.notation import filled, latex, names_in
from grader.by_hand.rules import applied, each_of, outcomes
from grader.errors import InputError
from grader.text import Language, Text, tr

if TYPE_CHECKING:
    from grader.by_hand.problem import HandPart, HandProblem

_MOST_DRAWS = 20_000
_PARAGRAPHS = Text.same("\n\n")
_FIND = Text("Give:", "Se pide:")
_ANSWER = Text("So the answer is:", "La respuesta es, pues:")


@dataclass(frozen=True)
class Instance:
    """A problem with its numbers."""

    problem: HandProblem
    numbers: Mapping[str, Any]
    answers: Mapping[str, Any]

    @property
    def values(self) -> dict[str, Any]:
        return {**self.numbers, **self.answers}

    @property
    def statement(self) -> Text:
        """It is filled from the numbers alone, so it cannot show an answer."""
        return filled(self._wording, self.numbers)

    @property
    def version(self) -> str:
        """Tells these numbers from others. It depends only on what the statement shows."""
        return _digest(self.numbers[name] for name in sorted(names_in(self._wording) & {*self.numbers}))[:6]

    @property
    def solution(self) -> Text:
        """The numbered steps, and the answer as a student would write it."""
        problem, values = self.problem, self.values
        values |= applied(problem.working, values) if problem.working else {}

        def written(language: Language) -> str:
            steps = problem.solution.into(language).strip().split("\n\n")
            numbered = "\n\n".join(f"**{n}.** {step}" for n, step in enumerate(steps, 1))
            code = source_of(problem.id, self.typed(language))
            return f"{numbered}\n\n{_ANSWER.into(language)}\n\n```python\n{code}\n```"

        return filled(Text(written("en"), written("es")), values)

    def typed(self, language: Language = "en") -> dict[str, Any]:
        """The answer, in plain Python."""
        return {part.name: typed(part, self.answers[part.name], language) for part in self.problem.parts}

    @property
    def _wording(self) -> Text:
        items = [Text.same(f"- `{part.name}`: ") + part.ask + Text.same(".") for part in self.problem.parts]
        intro = Text(self.problem.statement.en.strip(), self.problem.statement.es.strip())
        return _PARAGRAPHS.join(intro, _FIND, Text.same("\n").join(*items))


def graded(problem: HandProblem, seed: str) -> Instance:
    """The problem as the holder of a seed gets it."""
    return _drawn(problem, Dice(f"{seed}/{problem.id}"), for_practice=False)


def twin(problem: HandProblem, number: int) -> Instance:
    """One for practice. Each number gives the same one everywhere."""
    return _drawn(problem, Dice(f"twin/{number}"), for_practice=True)


def typed(part: HandPart, value: Any, language: Language = "en") -> Any:
    return part.form.said(value).into(language) if isinstance(part.form, OneOf) else part.form.typed(value)


def source_of(name: str, answer: Mapping[str, Any]) -> str:
    lines = (f'    "{part}": {json.dumps(value, ensure_ascii=False)},\n' for part, value in answer.items())
    return f"{name} = {{\n{''.join(lines)}}}"


def is_right(part: HandPart, found: Any, values: Mapping[str, Any]) -> bool:
    """Whether it is the answer that follows from these numbers and earlier parts."""
    if part.accepts:
        return any(outcomes(part.accepts, {**values, part.name: found}))
    return any(part.form.same(found, expected) for expected in outcomes(part.rules, values))


def _drawn(problem: HandProblem, dice: Dice, *, for_practice: bool) -> Instance:
    try:
        for _ in range(_MOST_DRAWS):
            if (numbers := problem.draw(dice)) is None:
                continue
            groups = problem.reserved or [tuple(sorted(numbers))]
            sides = (int(_digest(numbers[name] for name in group), 16) % 2 for group in groups)
            if all(side == for_practice for side in sides) and (instance := _if_fit(problem, numbers)):
                return instance
    except Exception as error:
        raise InputError(
            tr(
                f"its numbers cannot be drawn ({type(error).__name__}: {error}).",
                f"no se pueden generar sus datos ({type(error).__name__}: {error}).",
            )
        ) from error
    raise InputError(
        tr(
            f"none of {_MOST_DRAWS} draws is fit to set. Let its numbers vary more, raise `largest`, or "
            "give `always=False` to a slip that is often right by chance.",
            f"ninguno de {_MOST_DRAWS} sorteos sirve. Deja que sus datos varíen más, sube `largest`, o "
            "ponle `always=False` al error que a menudo acierta por casualidad.",
        )
    )


def _if_fit(problem: HandProblem, numbers: Mapping[str, Any]) -> Instance | None:
    values = dict(numbers)
    for part in problem.parts:
        try:
            answer = values[part.name] = applied(each_of(part.rules)[0], values)
        except ZeroDivisionError:
            return None
        if answer is None or any(size > problem.largest for size in _sizes(answer)):
            return None
    if problem.fit and not applied(problem.fit, values):
        return None
    for part in problem.parts:
        wrong = (result for slip in part.slips if slip.always for result in outcomes(slip.rules, values))
        if any(is_right(part, result, values) for result in wrong):
            return None
    return Instance(problem, numbers, {part.name: values[part.name] for part in problem.parts})


def _sizes(answer: Any) -> Iterator[int]:
    for entry in np.ravel(np.array(answer, dtype=object)):
        if isinstance(entry, int | Fraction):
            yield max(abs(entry.numerator), entry.denominator)


def _digest(values: Iterable[Any]) -> str:
    return hashlib.sha256(latex(list(values)).encode()).hexdigest()
