"""What every kind of question offers the grader, and what the grader offers in return.

A `Question` is declared once, and builds a `QuestionKey` for each assignment. The key is data without
solution code, so it can be cached, sent to a cluster or put into the handout, and it grades a submission.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

from grader.text import Language, Text

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from grader.analysis.submission import Submission
    from grader.authoring.assignment.settings import QuestionSettings
    from grader.authoring.deal import Deal
    from grader.feedback import Feedback, Location, Status
    from grader.formulas.formula import Formula
    from grader.results import ExerciseResult
    from grader.sandbox.runner import Sandbox
    from grader.submissions.written import Found, Landmarks


@dataclass(frozen=True, kw_only=True)
class Question(ABC):
    """Something that an assignment can set. `Exercise` is the kind that asks for a function."""

    id: str
    title: Text
    statement: Text
    """Markdown, with formulas between dollar signs."""
    accepts: ClassVar[tuple[str, ...]] = ()
    """The keys of `ExerciseSettings` that an assignment may set for it, beside those of any question."""

    @abstractmethod
    def build_key(self, builder: KeyBuilder) -> QuestionKey:
        """The key for one assignment. Raises `InputError` for a setting that it does not have."""

    def samples(self, key: QuestionKey) -> Iterable[Sample]:
        """Submissions whose grade is known, which `optgrade validate` tries on the key."""
        return ()


@dataclass(frozen=True)
class Sample:
    """A submission of one file, and how it must be graded."""

    name: str
    """What `validate` calls it, such as "the answer"."""
    text: str
    status: Status = "passed"
    diagnosis: str = ""
    """The id of a diagnosis that it must get."""
    file: str = "answer.py"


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
    in_python: Text | None = None
    """The part of the statement that says how to write the answer in code. A page with `blanks` omits it."""
    needs_code: ClassVar[bool] = True
    """If not, it also grades a submission that has none, such as a PDF."""

    @property
    def check_call(self) -> str:
        """The line of the handout's notebook that checks the answer."""
        return f'check("{self.answer_name}")'

    @property
    def blanks(self) -> Sequence[Blank]:
        """The boxes in which the answer can be typed on a page, instead of being written in a file."""
        return ()

    def preview(self, value: object) -> Marks:
        """The `readings` of a typed answer, and `diagnoses` of its form. Nothing may depend on the answer."""
        return Marks()

    @abstractmethod
    def grade(self, grader: Grader) -> ExerciseResult: ...


@dataclass(frozen=True)
class Blank:
    """A box for a typed answer. The student's variable gets its text, or a dict of the texts by name."""

    name: str
    """Empty where it is the whole answer."""
    hint: Text
    choices: Sequence[Text] = ()
    several: bool = False
    """Any number of the choices may be ticked, which makes a list."""


@dataclass(frozen=True)
class Answer:
    """The value of a student's variable."""

    value: Any
    """None, a bool, a float, a str, a float array, a `Sampled`, or a list or a dict by name of these.

    A number of any type is a float, a SymPy expression with symbols is its text, and `...` is None.
    """
    location: Location
    source: str
    notes: tuple[Feedback, ...] = ()


@dataclass(frozen=True)
class Sampled:
    """A student's function, as its plain value at each of the points asked for: None where it failed."""

    values: Sequence[Any]


@dataclass(frozen=True)
class Part:
    """One row of a result's table of checks."""

    id: str
    title: Text
    passed: bool
    weight: float = 1.0
    found: Text | None = None
    expected: Text | None = None


@dataclass(frozen=True, kw_only=True)
class Marks:
    """What a key makes of an answer."""

    share: float | None = None
    """Of the points. By default that of the weights of the `parts` that passed."""
    parts: Sequence[Part] = ()
    diagnoses: Sequence[Feedback] = ()
    """One with a `finding` shows its `summary`, and its `values` as what was expected and what was found."""
    notes: Sequence[Feedback] = ()
    readings: Mapping[str, Formula | str] = field(default_factory=dict)
    """How the answer was read, by the name of its part; by an empty name if it has only one."""
    status: Status | None = None
    """By default it follows from the share."""


class KeyBuilder(Protocol):
    """What a question builds its key from."""

    @property
    def settings(self) -> QuestionSettings: ...

    @property
    def seed(self) -> str | None:
        """The assignment's secret. None for a key that students get, which must hide nothing."""

    @property
    def deal(self) -> Deal | None:
        """What the numbers of a statement are drawn from. None where `seed` is."""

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

    @property
    def plugins(self) -> Mapping[str, str]:
        """The assignment's own files, as `catalogue` takes them. A self-check has none."""

    def grade_function(self, exercise: Any) -> ExerciseResult:
        """Takes the student's function for an `ExerciseKey` through the pipeline."""

    def grade_by_tests(self, question: QuestionKey) -> ExerciseResult:
        """Runs the student's notebook with the tests that the instructor's has for this question."""

    def find_written(self, marks: Landmarks) -> Found:
        """The student's answer to a question that a person marks."""

    def read(
        self,
        name: str,
        variables: Sequence[str] = (),
        points: ArrayLike = (),
        *,
        timeout: float | None = None,
        earlier: bool = False,
    ) -> Answer | Feedback:
        """The student's variable, or why there is none, to `settle` with.

        A function in it, of the `variables` or of one vector, is evaluated at each row of `points`.
        `earlier` asks for the value that it had before the student's code took the name for something else.
        """

    def mark(self, question: QuestionKey, answer: Answer | None, marks: Marks) -> ExerciseResult:
        """A result with points, which shows where the answer stands and how it was read."""

    def settle(self, question: QuestionKey, feedback: Feedback) -> ExerciseResult:
        """A result without points, whose status and reason are the feedback's."""
