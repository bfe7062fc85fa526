"""The answer key: all that grading needs, as data. One that students get holds no solution code."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from grader.authoring.lexicon import Lexicon
from grader.authoring.method import Method
from grader.authoring.question import Grader, QuestionKey
from grader.authoring.source.suite import Suite
from grader.checks.attempt import Expected
from grader.checks.check import Check
from grader.edits.templates import Formula
from grader.errors import InputError
from grader.key.signatures import KnownMistake
from grader.problems import serialisation
from grader.results import ExerciseResult
from grader.text import Language, Text, tr

FORMAT = 1


@dataclass(frozen=True)
class Contours:
    """The level sets of a public case with two variables."""

    case: int
    lower: tuple[float, float]
    upper: tuple[float, float]
    levels: list[str]
    boundaries: list[str]


@dataclass(frozen=True)
class Workings:
    """What the reference does on its way to an answer, which guides the search for a repair."""

    values: tuple[tuple[float, ...], ...] = ()
    """The checksums of its variables, for each of the first public cases."""
    parts: tuple[tuple[float, ...], ...] = ()
    """The same for the parts of its expressions."""
    formulas: tuple[Formula, ...] = ()
    """Empty in a key that students get."""


@dataclass(frozen=True, kw_only=True)
class ShownProblem:
    """One of the instructor's own problems, whose run a report shows in full."""

    case: int
    name: Text
    latex: str
    arguments: str
    contours: Contours | None


@dataclass(frozen=True, kw_only=True)
class Call:
    """How the student's function is found and called."""

    function: str
    parameters: tuple[str, ...]
    free: bool
    arguments: Mapping[str, str]
    fixed: Mapping[str, Any]
    allow: tuple[str, ...]
    timeout: float
    call_limit: int | None
    refused: tuple[str, ...] = ()
    """The ids of the textbook variants that do not pass."""


@dataclass(frozen=True, kw_only=True)
class ExerciseKey(QuestionKey):
    """An exercise's cases, what is expected on each, and how each known mistake shows on them."""

    call: Call
    method: Method
    checks: tuple[Check, ...]
    cases: tuple[Expected, ...]
    public_cases: int
    """So many of the cases, the first, are public."""
    variants: tuple[str, ...]
    """The ids of those that the assignment accepts."""
    mistakes: tuple[KnownMistake, ...]
    resemblance: float
    optional: tuple[str, ...]
    hint: Text | None
    contours: Contours | None
    problems: tuple[ShownProblem, ...] = ()
    like: str | None = None
    workings: Workings = Workings()

    @property
    def catalogue_id(self) -> str:
        return self.like or self.id

    @property
    def check_call(self) -> str:
        is_plain = self.answer_name == self.id or not self.like
        return f"check({self.answer_name})" if is_plain else f'check({self.answer_name}, "{self.id}")'

    def grade(self, grader: Grader) -> ExerciseResult:
        return grader.grade_function(self)


@dataclass(frozen=True, kw_only=True)
class Key:
    """The key of a whole assignment."""

    title: str = ""
    language: Language = "en"
    exercises: tuple[QuestionKey, ...]
    lexicon: Lexicon
    public_only: bool = False
    whole_file: bool = False
    memory_mb: int = 1024
    credit: Mapping[str, float] | None = None
    """The percentage for each row of the assignment's `[credit]`, if it has one."""
    locates: bool = True
    shows_corrections: bool = False
    plugins: Mapping[str, str] = field(default_factory=dict)
    """The assignment's own exercises as source, for replay. Empty in a key of public cases."""
    suite: Suite | None = None
    """The tests and files of the instructor's own notebooks."""

    def dumps(self) -> bytes:
        try:
            data = serialisation.encode(self)
        except TypeError as error:
            ids = ", ".join(repr(exercise.id) for exercise in self.exercises)
            raise InputError(tr(f"exercise {ids}: {error}.", f"ejercicio {ids}: {error}.")) from None
        return json.dumps({"format": FORMAT, "key": data}, separators=(",", ":")).encode()

    @staticmethod
    def loads(data: bytes) -> "Key":
        """Reads a key. Only for data that the grader wrote: decoding can run an instructor's code."""
        stored = json.loads(data)
        if stored["format"] != FORMAT:
            raise ValueError(f"the key has format {stored['format']}, and this optgrade reads {FORMAT}")
        key: Key = serialisation.decode(stored["key"])
        return key
