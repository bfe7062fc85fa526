"""What each known mistake leaves on each case. A student who makes it leaves the same."""

from dataclasses import dataclass

import numpy as np

from grader.answers.histories import Points, Triples
from grader.checks.attempt import Attempt
from grader.checks.symptoms import Symptom
from grader.problems.case import Array
from grader.text import Text

RUNS_ANOTHER = Text(
    "It runs another method: {title} (`{id}`).",
    "Ejecuta otro método: {title} (`{id}`).",
)

ROWS = 9


@dataclass(frozen=True)
class Signature:
    """How one form of a mistake behaves on one case."""

    rows: Array
    """The first rows of the answer; if the run failed, the points that it visited."""
    length: int
    """Of the whole answer, or 0 if that is not known."""
    departure: int | None
    """The first row that is wrong."""
    failure: str
    """Why there is no answer."""


def rows_of(attempt: Attempt) -> Array:
    """An attempt's answer as rows; if it has none, the points at which it asked for gradients."""
    shape = attempt.expected.shape
    if attempt.reading is not None:
        return attempt.reading if isinstance(shape, Points | Triples) else attempt.reading.reshape(1, -1)
    visited = {x.tobytes(): x for name, x in attempt.run.trace[:200] if name in ("grad", "subgrad")}
    return np.array(list(visited.values())) if visited and isinstance(shape, Points) else np.zeros((0, 0))


def failure_of(attempt: Attempt) -> str:
    """Why an attempt has no answer, in a word."""
    if attempt.reading is not None:
        return ""
    failure = attempt.run.failure
    return "unreadable" if failure is None else failure.exception or failure.kind


OTHER_METHOD = "other_method"


@dataclass(frozen=True)
class KnownMistake:
    """One way of making a mistake. Several may share an id."""

    id: str
    message: Text
    hint: Text | None
    signatures: tuple[Signature | None, ...]
    """One for each case of the key; None where it was not run."""
    exposed_on: tuple[int, ...]
    symptom: Symptom | None = None
    misprint: bool = False
    method: str = ""
    """The exercise whose method this is, if it is another's."""
    is_proven: bool = False
    """The runs have already shown it, so there is nothing to compare."""
    repaired_by: tuple[str, ...] = ()
