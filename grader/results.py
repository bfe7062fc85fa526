"""`result.json`: all that is known about one graded submission. Every report is made from it.

Texts are plain, in the result's language; `backticks` mark code. Nothing here holds a hidden case's
data, or anything that the student's code printed or raised on one.
"""

import math
from collections.abc import Iterable
from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field, JsonValue

from grader.feedback import Location, Status
from grader.text import Language

Point = tuple[float, float]


class Evidence(BaseModel):
    """Where a fault shows. For a hidden case, only the summary."""

    summary: str
    inputs: str = ""
    expected: str = ""
    found: str = ""
    printed: str = ""
    rerun: str = ""
    """The lines of Python that run this case again, beside the handout's `check.py`."""
    test: str = ""
    """The code of an instructor's public test."""


class Repair(BaseModel):
    """The proof that a diagnosis's line is at fault: after a small edit there, every case passes."""

    kind: str
    message: str
    corrected: str = ""
    """The line after the edit; for one that is added, dropped or moved, a difference."""
    is_shown: bool = False
    """Whether the student may see `corrected`. If not, it is for the instructor alone."""
    alternatives: list[Location] = []
    """Other lines, of which one changed instead would do as well. `corrected` has their corrections too."""


class Suspects(BaseModel):
    """Where no repair was found: the lines that compute the first wrong value."""

    message: str
    lines: list[Location]


class CreditRow(BaseModel):
    """The row of the assignment's `[credit]` that set the score."""

    id: str
    percent: float
    message: str


class Diagnosis(BaseModel):
    """Something that cost points."""

    id: str
    message: str
    hint: str = ""
    evidence: Evidence | None = None
    location: Location | None = None
    misprint: bool = False
    """The student followed a misprint in the course notes."""
    repair: Repair | None = None
    suspects: Suspects | None = None


class Note(BaseModel):
    """A remark that costs nothing."""

    id: str
    message: str
    location: Location | None = None


class CheckResult(BaseModel):
    id: str
    title: str
    weight: float
    """The check's share of the exercise, between 0 and 1."""
    passed: bool
    cases_passed: int
    cases: int
    """0 for a part of an answer. `measured` is then how it was read, and `expected` a remark on it."""
    measured: str = ""
    expected: str = ""


class CaseResult(BaseModel):
    number: int
    """Public and hidden cases are each counted from 1."""
    hidden: bool
    passed: bool
    summary: str = ""


class ConvergencePlot(BaseModel):
    """Positive errors by iteration, on a public case."""

    caption: str
    quantity: str
    student: list[float]
    reference: list[float]
    theory: list[float] = []
    theory_label: str = ""


class PathPlot(BaseModel):
    """Iterates over level sets, on a public case with two variables."""

    caption: str
    lower: Point
    upper: Point
    """Opposite corners of the square that is shown. A student's path may leave it."""
    levels: list[str]
    """SVG path data, lowest level first, with the square mapped to 0..1000 and y pointing down."""
    boundaries: list[str] = []
    """The edges of the feasible set, in the same form."""
    student: list[Point]
    reference: list[Point]
    solution: Point | None = None


class ProblemRun(BaseModel):
    """What the student's function did on one of the instructor's own problems."""

    name: str
    latex: str
    arguments: str
    passed: bool
    columns: list[str]
    rows: list[list[str]]
    """Of a long run, the first and the last."""
    convergence: ConvergencePlot | None = None
    path: PathPlot | None = None


class KktRow(BaseModel):
    """The four residuals at the student's last point. One that is not finite is None."""

    number: int
    hidden: bool
    stationarity: float | None
    feasibility: float | None
    dual_feasibility: float | None
    complementarity: float | None
    tolerance: float


class Reading(BaseModel):
    """How an answer, or one part of it, was read."""

    label: str = ""
    text: str
    latex: str = ""


class AnswerCell(BaseModel):
    """A part of a written answer, in the shape of a notebook's cell. It is the student's text, unescaped."""

    cell_type: Literal["markdown", "code", "raw"]
    source: str
    outputs: list[dict[str, JsonValue]] = []
    attachments: dict[str, dict[str, str]] = {}


class WrittenAnswer(BaseModel):
    """What a person has to read in order to mark a question."""

    digest: str
    """The same for as long as the answer is."""
    cells: list[AnswerCell] = []
    documents: list[str] = []
    """The names of those of the result's documents that may hold it."""


class Document(BaseModel):
    """A file that was handed in beside the code, such as a scan."""

    name: str
    media_type: str
    data: str = ""
    """In base 64. Empty where the file is too large to keep here."""


class RubricItem(BaseModel):
    id: str
    text: str
    points: float
    """Negative for a deduction."""
    applies: bool = False
    """The marker chose it for this answer."""


def rubric_score(items: Iterable[RubricItem]) -> float:
    """Deductions take an answer no lower than 0."""
    return max(0.0, round(math.fsum(item.points for item in items if item.applies), 6))


class ExerciseResult(BaseModel):
    id: str
    title: str = ""
    score: float
    max_score: float
    status: Status
    diagnoses: list[Diagnosis] = []
    notes: list[Note] = []
    location: Location | None = None
    """The definition that was graded."""
    checks: list[CheckResult] = []
    cases: list[CaseResult] = []
    convergence: ConvergencePlot | None = None
    path: PathPlot | None = None
    kkt: list[KktRow] = []
    problems: list[ProblemRun] = []
    readings: list[Reading] = []
    form_only: bool = False
    """A self-check passed the answer for its form alone, so its points are left out of the score."""
    source: str = ""
    """The graded function and its helpers, as the student wrote them."""
    marked: list[int] = []
    """The lines of `source`, counted from 1, that a repair proves faulty or that are suspects."""
    credit: CreditRow | None = None
    retry: bool = False
    """The cause lies outside the student's work, so the next run grades it again."""
    written: WrittenAnswer | None = None
    """Only for a question that a person marks, unless its answer is missing."""

    @property
    def is_in_order(self) -> bool:
        """The student has nothing to fix: it passed, or is a written answer for a person to mark."""
        return self.status == "passed" or (self.written is not None and not self.diagnoses)


class Adjustment(BaseModel):
    """A change made after grading. A result lists them in the order in which they were applied."""

    kind: Literal["override", "late", "bonus", "excused"]
    """Unlike an override, a bonus adds to the score and settles no review. Excusing changes no score."""
    exercise: str | None = None
    """None when it concerns the total."""
    before: float
    after: float
    comment: str = ""
    rubric: list[RubricItem] | None = None
    """Only for the mark of a written question: its whole rubric, or nothing where points were given."""


class Result(BaseModel):
    format: Literal[1] = 1
    student: str
    name: str = ""
    title: str = ""
    language: Language = "en"
    score: float
    max_score: float
    exercises: list[ExerciseResult]
    notes: list[Note] = []
    """Remarks on the files as a whole."""
    adjustments: list[Adjustment] = []
    files: list[str] = []
    """Empty when nothing was handed in."""
    documents: list[Document] = []
    """The files in which a written answer may be."""
    submitted_at: datetime | None = None
    public_only: bool = False
    """A self-check: the hidden cases were not run."""
    missing_protections: list[str] = []
    fingerprint: str = ""
    """Changes when the submission, the assignment, the seed or the grader does."""
    glossary: dict[str, str] = Field(default={}, exclude=True)
    """Its texts in the other language, where the service asked for them. No part of `result.json`."""

    def with_corrections(self, *, for_instructor: bool) -> "Result":
        """A copy that shows every corrected line, or one without those that its student may not see."""
        if not any(d.repair and not d.repair.is_shown for e in self.exercises for d in e.diagnoses):
            return self
        copy = self.model_copy(deep=True)
        for repair in (d.repair for exercise in copy.exercises for d in exercise.diagnoses if d.repair):
            repair.is_shown |= for_instructor
            repair.corrected = repair.corrected if repair.is_shown else ""
        return copy

    @property
    def is_excused(self) -> bool:
        return any(change.kind == "excused" for change in self.adjustments)

    @property
    def needs_review(self) -> bool:
        """An exercise is undecided, and the instructor has overridden neither it nor the total."""
        settled = {change.exercise for change in self.adjustments if change.kind in ("override", "excused")}
        return None not in settled and any(
            exercise.status == "review" and exercise.id not in settled for exercise in self.exercises
        )
