"""The answer key: all that grading needs, as data. It holds no solution code."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from grader.checks.attempt import Expected
from grader.checks.check import Check
from grader.errors import InputError
from grader.grading.diagnosis.known import KnownMistake
from grader.problems import serialisation
from grader.text import Language, Text

FORMAT = 1


@dataclass(frozen=True)
class Contours:
    """The level sets of a public case with two variables."""

    case: int
    lower: tuple[float, float]
    upper: tuple[float, float]
    levels: list[str]
    boundaries: list[str]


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


@dataclass(frozen=True, kw_only=True)
class ExerciseKey:
    id: str
    title: Text
    statement: Text
    points: float
    call: Call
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


@dataclass(frozen=True, kw_only=True)
class Key:
    title: str
    language: Language
    exercises: tuple[ExerciseKey, ...]
    public_only: bool
    whole_file: bool
    memory_mb: int
    plugins: Mapping[str, str]
    """The assignment's own exercises as source, for replay. Empty in a key of public cases."""

    def dumps(self) -> bytes:
        try:
            data = serialisation.encode(self)
        except TypeError as error:
            ids = ", ".join(repr(exercise.id) for exercise in self.exercises)
            raise InputError(f"exercise {ids}: {error}.") from None
        return json.dumps({"format": FORMAT, "key": data}, separators=(",", ":")).encode()

    @staticmethod
    def loads(data: bytes) -> "Key":
        """Only for data that the grader wrote: decoding can run an instructor's code."""
        stored = json.loads(data)
        if stored["format"] != FORMAT:
            raise ValueError(f"the key has format {stored['format']}, and this optgrade reads {FORMAT}")
        key: Key = serialisation.decode(stored["key"])
        return key
