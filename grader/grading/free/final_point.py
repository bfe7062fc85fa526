"""With the statement's arguments, returning only the last point earns what the trace supports."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from grader.answers.histories import Points
from grader.answers.shape import as_array, members
from grader.checks.attempt import FEWEST_ROWS, Attempt, Expected, lengths
from grader.checks.scorecard import judge
from grader.grading.free import messages
from grader.grading.free.checks import FINAL, STRAYS, LastPoint
from grader.grading.free.subject import Judged, Subject, Undecided
from grader.grading.running import observe
from grader.grading.scoring import read_runs
from grader.grading.trajectory.final_point import nearest, returned_points
from grader.grading.trajectory.sweep import bridged, ignores_cap, sweep
from grader.grading.trajectory.tracing import Sighting, sight
from grader.problems.case import Array
from grader.sandbox.protocol import CaseRun

_WATCHED = {"grad", "subgrad", "g"}
_LONG_RUN, _MOST_BESIDE = FEWEST_ROWS, 6
_ROUNDED = 1e-4
_FAULTS_OF_THE_HISTORY = ("aliased_iterates", "integer_array")


def as_prescribed(subject: Subject, runs: Sequence[CaseRun]) -> Judged | Undecided:
    """Against the key, for a function that received all of the statement's arguments."""
    usual = subject.judged(read_runs(subject.key, runs))
    shape = subject.key.cases[0].shape
    if usual.share == 1 or not isinstance(shape, Points):
        return usual
    answered = [a for a in usual.work.attempts if not a.run.failure and len(a.expected.reference) > _LONG_RUN]
    if not answered or not all(_gives_a_lone_point(attempt, shape) for attempt in answered):
        return usual
    if usual.named == "values_for_points" and not isinstance(answered[0].run.value, list | dict):
        return usual
    has_history = any(a.reading is not None and (a.steps >= FEWEST_ROWS or _starts_well(a)) for a in answered)
    if usual.named in _FAULTS_OF_THE_HISTORY or (has_history and usual.is_known_mistake):
        return usual
    recovered = _recover(subject, usual, shape)
    ends_well = [
        _ends_well(attempt, shape) for attempt in usual.work.attempts if not attempt.expected.is_trivial
    ]
    if isinstance(recovered, Undecided):
        return recovered if any(ends_well) and not has_history else usual
    return recovered if (all(ends_well) if recovered.share == 1 else not has_history) else usual


def _lone_points(attempt: Attempt, shape: Points) -> list[Array]:
    """Alone or beside a few other things. The rows of a history are not: it has to be right as it stands."""
    value, size = attempt.run.value, 1 if len(shape.start) == 2 else attempt.expected.sizes[0]
    items, start = members(value), shape.first_row(attempt.case)
    is_flat = isinstance(value, np.ndarray) and value.size == len(items) and size > 1
    if not is_flat and len(items) > _MOST_BESIDE:
        return []
    if (
        items
        and start is not None
        and (first := as_array(items[0])) is not None
        and np.array_equal(first.ravel(), start)
    ):
        return []
    return returned_points(value, size)


def _gives_a_lone_point(attempt: Attempt, shape: Points) -> bool:
    """One that is not the start."""
    start = np.atleast_1d(attempt.case.get("x0", np.nan))
    return any(not np.array_equal(x, start) for x in _lone_points(attempt, shape))


def _ends_well(attempt: Attempt, shape: Points) -> bool:
    """It returns a point within the last steps of a right run."""
    points = returned_points(attempt.run.value, 1 if len(shape.start) == 2 else attempt.expected.sizes[0])
    for track in attempt.expected.tracks:
        ends = track.answer[-3:].reshape(-1, 1) if len(shape.start) == 2 else track.answer[-3:]
        past_horizon = 30 * attempt.case.get("tol", 0) * (len(track.envelope) < len(track.answer))
        reach = 3 * lengths(ends - ends[-1]).max() + _ROUNDED + past_horizon
        if any(np.linalg.norm(x - ends[-1]) <= reach for x in points):
            return True
    return False


def _recover(subject: Subject, usual: Judged, shape: Points) -> Judged | Undecided:
    told, traced = subject.told, None
    if told & _WATCHED or len(shape.start) == 2:
        traced = _from_trace(subject, usual, shape)
        if traced.share == 1 or traced.is_known_mistake or "max_iter" not in told:
            return traced
    if "max_iter" not in told:
        return Undecided("no_iterates")
    tables = sweep(subject.job, subject.sandbox, [expected.tracks for expected in subject.key.cases])
    if ignores_cap(tables, [expected.case for expected in subject.key.cases]):
        return traced or Undecided("no_iterates")
    swept = _from_caps(subject, usual, tables)
    if traced and traced.share >= swept.share and not swept.is_known_mistake:
        return traced
    has_path = len(subject.key.cases[0].tracks[0].envelope) > 0
    return swept if has_path or swept.share == 1 or swept.is_known_mistake else Undecided("no_iterates")


def looks_ahead(exercise_id: str) -> bool:
    return exercise_id in ("nesterov", "accelerated_projected_gradient")


def attempt_on(expected: Expected, seen: Sighting, rows: Array) -> Attempt:
    """With the facts that the checks of a traced run need."""
    case = expected.case
    if seen.final is not None:
        case = case.knowing(**{FINAL: seen.final, STRAYS: seen.strays})
    calls = {name: count - seen.spare_calls for name, count in seen.run.calls.items()}
    run = dataclasses.replace(seen.run, calls=calls, failure=None)
    return Attempt(dataclasses.replace(expected, case=case), run, rows)


def _starts_well(attempt: Attempt) -> bool:
    """A short history, not a final point beside other things."""
    return (
        attempt.steps > 0
        and attempt.track.departure(attempt.answer) is None
        and len(attempt.track.envelope) > 0
    )


def _from_trace(subject: Subject, usual: Judged, shape: Points) -> Judged:
    runs = [attempt.run for attempt in usual.work.attempts]
    if not subject.job.trace:
        runs = list(observe(dataclasses.replace(subject.job, trace=True), subject.sandbox).runs) or runs
    attempts = []
    for expected, run in zip(subject.key.cases, runs, strict=True):
        seen = sight(expected.case, run, shape, subject.told, look_ahead=looks_ahead(subject.key.id))
        paths = [] if run.failure else [_completed(path, seen, expected) for path in seen.paths]
        attempts.append(
            _fairest(subject, [attempt_on(expected, seen, p) for p in paths]) or expected.attempt(run)
        )
    key = dataclasses.replace(subject.key, checks=(*subject.key.checks, LastPoint()))
    if not any(attempt.case.facts.get(STRAYS) for attempt in attempts):
        key = subject.key
    return subject.judged(attempts, key).noting(messages.FROM_TRACE)


def _completed(path: Array, seen: Sighting, expected: Expected) -> Array:
    if seen.is_whole or seen.final is None or len(seen.final) != path.shape[1]:
        return path
    return bridged(path[: max(len(path) - 2, 1)], seen.final[None], expected.tracks)


def _fairest(subject: Subject, attempts: Sequence[Attempt]) -> Attempt | None:
    def merit(attempt: Attempt) -> tuple[int, int]:
        departures = [track.departure(attempt.answer) for track in attempt.expected.tracks]
        passed = sum(verdict.passed for verdict in judge(subject.key.checks, [attempt]))
        return max(10**9 if k is None else k for k in departures), passed

    return max(attempts, key=merit) if len(attempts) > 1 else next(iter(attempts), None)


def _from_caps(subject: Subject, usual: Judged, tables: Sequence[Array]) -> Judged:
    attempts = []
    for attempt, rows in zip(usual.work.attempts, tables, strict=True):
        final = nearest(returned_points(attempt.run.value, rows.shape[1]), rows[-1]) if len(rows) else None
        is_read = final is not None and not attempt.run.failure
        attempts.append(Attempt(attempt.expected, attempt.run, np.array(rows)) if is_read else attempt)
    return subject.judged(attempts).noting(messages.FROM_CAPS)
