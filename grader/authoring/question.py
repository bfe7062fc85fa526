"""What every kind of question offers the grader, and what the grader offers in return.

A `Question` is declared once, and builds a `QuestionKey` for each assignment. The key is data without
solution code, so it can be cached, sent to a cluster or put into the handout, and it grades a submission.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

from grader.text import Language, Text

if TYPE_CHECKING:
    from grader.analysis.submission import Submission
    from grader.authoring.assignment.settings import ExerciseSettings
    from grader.feedback import Feedback
    from grader.results import ExerciseResult
    from grader.sandbox.runner import Sandbox


@dataclass(frozen=True, kw_only=True)
class Question(ABC):
    """Something that an assignment can set. `Exercise` is the kind that asks for a function."""

    id: str
    title: Text
    statement: Text
    """Markdown, with formulas between dollar signs."""

    @abstractmethod
    def build_key(self, builder: KeyBuilder) -> QuestionKey:
        """The key for one assignment. Raises `InputError` for a setting that it does not have."""


@dataclass(frozen=True, kw_only=True)
class QuestionKey(ABC):
    """One question as an assignment sets it, with all that is needed to hand it out and to grade it."""

    id: str
    title: Text
    statement: Text
    points: float
    answer_name: str
    """The function or variable that the student defines."""
    template: Text
    """The code that the handout gives to fill in."""

    @abstractmethod
    def grade(self, grader: Grader) -> ExerciseResult: ...


class KeyBuilder(Protocol):
    """What a question builds its key from."""

    @property
    def settings(self) -> ExerciseSettings: ...

    @property
    def seed(self) -> str | None:
        """The assignment's secret. None for a key that students get, which must hide nothing."""

    def exercise_key(self, exercise: Any) -> QuestionKey:
        """Draws an `Exercise`'s cases, and solves them."""


class Grader(Protocol):
    """What a key grades one submission with."""

    @property
    def submission(self) -> Submission: ...

    @property
    def sandbox(self) -> Sandbox: ...

    @property
    def language(self) -> Language: ...

    def grade_function(self, exercise: Any) -> ExerciseResult:
        """Takes the student's function for an `ExerciseKey` through the pipeline."""

    def settle(self, question: QuestionKey, feedback: Feedback) -> ExerciseResult:
        """A result without points, whose status and reason are the feedback's."""
