"""Runs the known mistakes, and the other exercises' methods, to record what each leaves on each case."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from grader.answers.histories import Points
from grader.authoring.exercise import Exercise, Solver
from grader.authoring.method import Method
from grader.checks.attempt import Attempt, Expected
from grader.checks.scorecard import judge
from grader.key.in_process import InProcessRunner
from grader.key.signatures import (
    OTHER_METHOD,
    ROWS,
    RUNS_ANOTHER,
    KnownMistake,
    Signature,
    failure_of,
    rows_of,
)
from grader.text import Text

Imprint = tuple[Signature, bool]
"""A signature, and whether the mistake loses points on that case."""

_CASES_FOR_RIVALS = 3
_HINT = Text(
    "Compare your iteration with the statement's, and check that you handed in the right function.",
    "Compara tu iteración con la del enunciado y comprueba que entregaste la función correcta.",
)


def imprint(exercise: Exercise, solver: Solver, expected: Expected, run: InProcessRunner) -> Imprint:
    """What a wrong solver leaves on a case. Most depart within a few steps, and are run no further."""
    if len(expected.tracks[0].envelope) and expected.case.get("max_iter", 0) >= ROWS:
        attempt = _attempt(expected, run, solver, max_iter=ROWS - 1)
        departure = _departure(attempt)
        # The last row of a run that was cut short may not be the whole run's.
        if attempt.reading is None or (departure is not None and departure + 2 < ROWS):
            return _signature(attempt, departure, length=0), True
    attempt = _attempt(expected, run, solver)
    loses = not all(verdict.passed for verdict in judge(exercise.checks, [attempt]))
    departure = _departure(attempt)
    if loses and attempt.reading is not None and not len(expected.tracks[0].envelope):
        departure = _first_difference(attempt)
    return _signature(attempt, departure, length=len(rows_of(attempt))), loses


def rivals(
    exercise: Exercise, others: Iterable[Exercise], cases: Sequence[Expected]
) -> Iterator[KnownMistake]:
    """The methods of the other exercises that can be run on this one's arguments."""
    telling = [i for i, expected in enumerate(cases) if len(expected.tracks[0].envelope) > 3]
    method = exercise.completed_method
    chosen = telling[:1] + telling[1:][-_CASES_FOR_RIVALS:]
    for other in others if chosen and exercise.returns == Points() else ():
        sources = {name: _source(name, other.completed_method, method) for name in other.parameters}
        if (
            other.completed_method.id == method.id
            or other.returns != exercise.returns
            or not all(sources.values())
        ):
            continue
        signatures: list[Signature | None] = [None] * len(cases)
        for i in chosen:
            case = cases[i].case
            renamed = {name: case[source] for name, source in sources.items() if source != name}
            cap = min(case.get("max_iter", ROWS), ROWS - 1)
            attempt = _attempt(cases[i], InProcessRunner(), other.reference, **renamed, max_iter=cap)
            signatures[i] = _signature(attempt, _departure(attempt), length=0)
        exposed_on = tuple(i for i, found in enumerate(signatures) if found and found.departure is not None)
        message = RUNS_ANOTHER.format(title=other.title, id=other.id)
        yield KnownMistake(OTHER_METHOD, message, _HINT, tuple(signatures), exposed_on, method=str(other.id))


def _source(name: str, other: Method, method: Method) -> str:
    """The argument of `method` that a parameter of the other can take: its namesake, step or matrix."""
    role = other.roles[name]
    return name if name in method.roles else method.name_of(role) if role in ("step", "matrix") else ""


def _attempt(expected: Expected, run: InProcessRunner, solver: Solver, **changes: object) -> Attempt:
    with np.errstate(all="ignore"):
        return expected.attempt(run(solver, expected.case.given(**changes) if changes else expected.case))


def _departure(attempt: Attempt) -> int | None:
    """The row by which it has left every track."""
    rows, tracks = rows_of(attempt), attempt.expected.tracks
    if not len(tracks[0].envelope) or not len(rows):
        return None
    with np.errstate(all="ignore"):
        departures = [track.departure(rows) for track in tracks]
    return None if None in departures else max(k or 0 for k in departures)


def _first_difference(attempt: Attempt) -> int:
    rows = rows_of(attempt)
    due = attempt.expected.reference.reshape(-1, rows.shape[1])[: len(rows)]
    return int(np.isclose(rows[: len(due)], due, rtol=1e-4, atol=1e-4).all(axis=1).argmin())


def _signature(attempt: Attempt, departure: int | None, length: int) -> Signature:
    kept = max(ROWS, 0 if departure is None else departure + 2)
    return Signature(rows_of(attempt)[:kept], length, departure, failure_of(attempt))
