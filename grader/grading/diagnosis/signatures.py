"""What a known mistake leaves on a case. A student who makes it leaves the same."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from grader.answers.histories import Points, Triples
from grader.checks.attempt import Attempt, lengths
from grader.problems.case import Array

ROWS = 9
_HUGE = 1e100
_UNFINISHED = ("timeout", "cut")


@dataclass(frozen=True)
class Signature:
    rows: Array
    """The first rows of the answer; if the run failed, the points that it visited."""
    length: int
    """Of the whole answer, or 0 if that is not known."""
    departure: int | None
    """The first row that is wrong."""
    failure: str
    """Why there is no answer."""


def rows_of(attempt: Attempt) -> Array:
    shape = attempt.expected.shape
    if attempt.reading is not None:
        return attempt.reading if isinstance(shape, Points | Triples) else attempt.reading.reshape(1, -1)
    visited = {x.tobytes(): x for name, x in attempt.run.trace[:200] if name in ("grad", "subgrad")}
    return np.array(list(visited.values())) if visited and isinstance(shape, Points) else np.zeros((0, 0))


def failure_of(attempt: Attempt) -> str:
    if attempt.reading is not None:
        return ""
    failure = attempt.run.failure
    return "unreadable" if failure is None else failure.exception or failure.kind


def resemblance(
    signatures: Sequence[Signature | None],
    attempts: Sequence[Attempt],
    failed: Sequence[bool],
    tolerance: float,
) -> int:
    """How many rows the student shares with the mistake, or 0 unless the evidence shows it is the same."""
    shared, shown, same_failures, same_lengths, any_passed = 0, False, 0, True, False
    for signature, attempt, lost in zip(signatures, attempts, failed, strict=True):
        if signature is None or attempt.is_spared:
            continue
        # Where the mistake makes a search endless, what comes back depends on the student's own guards.
        if signature.failure == "cut" and not len(signature.rows):
            continue
        rows, failure = rows_of(attempt), failure_of(attempt)
        common = min(len(rows), len(signature.rows))
        agreed = _rows_agreed(rows[:common], signature.rows[:common], tolerance)
        # Further on, round-off may part two runs of the same wrong method.
        if agreed < min(common, common if signature.departure is None else signature.departure + 2):
            return 0
        if not common and bool(failure) != bool(signature.failure) and failure not in _UNFINISHED:
            return 0
        if signature.failure and not lost and not attempt.expected.is_trivial:
            return 0
        shared += agreed
        shown |= (
            lost and signature.departure is not None and agreed > signature.departure and not attempt.followed
        )
        same_failures += bool(failure) and failure == signature.failure and len(rows) == len(signature.rows)
        same_lengths &= bool(failure) == bool(signature.failure) and (
            bool(failure) or abs(len(rows) - signature.length) <= 1
        )
        any_passed |= not lost and not attempt.expected.is_trivial
    known = [signature for signature in signatures if signature]
    if any(signature.departure is not None for signature in known):
        return shared if shown else 0
    failures = sum(bool(signature.failure) for signature in known)
    return shared if same_lengths and same_failures == failures and (any_passed or not failures) else 0


def _rows_agreed(rows: Array, due: Array, tolerance: float) -> int:
    if not len(rows) or rows.shape != due.shape:
        return 0
    with np.errstate(all="ignore"):
        sizes = lengths(due)
        both_lost = ~(sizes < _HUGE) & ~(lengths(rows) < _HUGE)
        agree = (lengths(rows - due) <= tolerance * (1 + sizes)) | both_lost
    return len(rows) if agree.all() else int(agree.argmin())
