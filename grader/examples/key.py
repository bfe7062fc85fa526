"""An example's key, which is the same for the self-check and for the grade."""

import builtins
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any

from grader.authoring.question import Blank, Grader, Marks, QuestionKey
from grader.examples import messages
from grader.examples.reading import Form, Misread
from grader.feedback import Feedback
from grader.results import ExerciseResult
from grader.text import Text


@dataclass(frozen=True)
class Property(ABC):
    """What an example must have. Its class goes into the handout, so it names no example."""

    @abstractmethod
    def refute(self, *args: Any, **parts: Any) -> Feedback | None:
        """A witness that the example lacks the property, or None if it has it.

        It is given each part by its key, as a `Function`, a `Point` or a `Span`. What those raise may be let
        through: the student is told of a missing value or gradient, and what is undecided goes to review.
        """


@dataclass(frozen=True, kw_only=True)
class ExampleKey(QuestionKey):
    property: Property
    form: Form
    timeout: float | None
    hints: tuple[Text, ...] = ()
    """What each of the form's keys asks for."""

    @builtins.property
    def blanks(self) -> list[Blank]:
        return list(map(Blank, self.form.keys, self.hints))

    def preview(self, value: object) -> Marks:
        try:
            return Marks(readings=self.form.read(value).readings())
        except Misread as error:
            return Marks(diagnoses=[error.feedback])

    def grade(self, grader: Grader) -> ExerciseResult:
        answer = grader.read(self.answer_name, timeout=self.timeout)
        if isinstance(answer, Feedback):
            return grader.settle(self, answer)
        return grader.mark(self, answer, self.judge(answer.value))

    def judge(self, value: object) -> Marks:
        try:
            parts = self.form.read(value)
        except Misread as error:
            return Marks(share=0, diagnoses=[error.feedback], status=error.feedback.status)
        try:
            from grader.examples.judging import judge  # SymPy is slow to import.
        except ImportError:
            return Marks(share=0, diagnoses=[messages.NO_SYMPY], status="review")
        return replace(judge(self.property.refute, parts), readings=parts.readings())
