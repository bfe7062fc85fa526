"""Reads what a function returned, and tells a history from a lone final point."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from grader.analysis.code import Code
from grader.answers.histories import Points
from grader.answers.shape import as_array, members
from grader.answers.values import Number
from grader.checks.attempt import FEWEST_ROWS, Attempt, Expected
from grader.checks.scorecard import Scorecard, judge
from grader.checks.trajectory import Trajectory, lengths
from grader.grading import defects
from grader.grading.trajectory.points import returned_points
from grader.key.model import ExerciseKey
from grader.problems.case import Array
from grader.sandbox.protocol import CaseRun

_MOST_PARTS, _MOST_BESIDE = 8, 6
_ROUNDED = 1e-4


def read_runs(key: ExerciseKey, indices: Iterable[int], runs: Sequence[CaseRun]) -> list[Attempt]:
    """The answer in each run's value, on the cases with these indices."""
    attempts = [_read(key, key.cases[index], run) for index, run in zip(indices, runs, strict=True)]
    return _number_among_others(key, attempts) if type(key.cases[0].shape) is Number else attempts


def trajectories(indices: Iterable[int], attempts: Sequence[Attempt]) -> dict[int, Trajectory]:
    return {
        index: Trajectory(attempt.case, attempt.run, [] if attempt.reading is None else [attempt.reading])
        for index, attempt in zip(indices, attempts, strict=True)
    }


def gives_a_final_point(attempts: Sequence[Attempt]) -> bool:
    """Whether every long run returns a point other than its start, alone or beside a few other things."""
    long_runs = _long_runs(attempts)
    return bool(long_runs) and all(
        any(not np.array_equal(x, np.atleast_1d(a.case.get("x0", np.nan))) for x in _lone_points(a))
        for a in long_runs
    )


def gives_a_history(attempts: Sequence[Attempt]) -> bool:
    """Whether some long run returns several steps, or a few that are the method's."""
    return any(
        a.steps >= FEWEST_ROWS or (a.steps and len(a.track.envelope) and a.track.departure(a.answer) is None)
        for a in _long_runs(attempts)
        if a.reading is not None
    )


def has_faulty_history(attempts: Sequence[Attempt], code: Code) -> bool:
    """Whether what looks like a final point is a history gone wrong."""
    card = Scorecard(attempts, ())
    if defects.holds_values_of_f(card):
        return not isinstance(_long_runs(attempts)[0].run.value, list | dict)
    is_read = not any(map(defects.is_unreadable, attempts))
    return is_read and (defects.is_truncated(card) or defects.is_aliased(card, code))


def ends_well(attempt: Attempt) -> bool:
    """Whether it returns a point within the last steps of a right run."""
    points = returned_points(attempt.run.value, size := _size_of_a_point(attempt))
    for track in attempt.expected.tracks:
        ends = track.answer[-3:].reshape(-1, size)
        past_horizon = 30 * attempt.case.get("tol", 0) * (len(track.envelope) < len(track.answer))
        reach = 3 * lengths(ends - ends[-1]).max() + _ROUNDED + past_horizon
        if any(np.linalg.norm(x - ends[-1]) <= reach for x in points):
            return True
    return False


def _read(key: ExerciseKey, expected: Expected, run: CaseRun) -> Attempt:
    """One run's answer. With no path to compare, the checks tell a history from a simplex or a swarm."""
    attempt = expected.attempt(run)
    if len(expected.tracks[0].envelope) or not isinstance(expected.shape, Points):
        return attempt
    parts = members(run.value) if isinstance(run.value, list | dict) and len(run.value) <= _MOST_PARTS else []
    tables = (expected.attempt(replace(run, value=part)).reading for part in parts)
    options = [Attempt(expected, run, table) for table in tables if table is not None]
    if len(options) < 2:
        return attempt
    return max(options, key=lambda one: (sum(v.passed for v in judge(key.checks, [one])), one.steps))


def _number_among_others(key: ExerciseKey, attempts: list[Attempt]) -> list[Attempt]:
    """Picks the answer out of `return k, alpha`, where it has the same place on every case."""
    tuples = [members(attempt.run.value) for attempt in attempts]
    if len({*map(len, tuples)}) > 1 or not 1 < len(tuples[0]) <= _MOST_PARTS:
        return attempts
    places = [
        [
            replace(attempt, reading=attempt.expected.attempt(replace(attempt.run, value=part)).reading)
            for attempt, part in zip(attempts, parts, strict=True)
        ]
        for parts in zip(*tuples, strict=True)
    ]
    numbers = [place for place in places if all(attempt.reading is not None for attempt in place)]
    right = (place for place in numbers if all(verdict.passed for verdict in judge(key.checks, place)))
    not_counts = (place for place in numbers if any(attempt.answer % 1 for attempt in place))
    return next(chain(right, not_counts), attempts)


def _long_runs(attempts: Sequence[Attempt]) -> list[Attempt]:
    return [a for a in attempts if not a.run.failure and len(a.expected.reference) > FEWEST_ROWS]


def _lone_points(attempt: Attempt) -> list[Array]:
    """The rows of a history are not among them."""
    value, size, shape = attempt.run.value, _size_of_a_point(attempt), attempt.expected.shape
    assert isinstance(shape, Points)
    items, start = members(value), shape.first_row(attempt.case)
    is_flat = isinstance(value, np.ndarray) and value.size == len(items) and size > 1
    if not is_flat and len(items) > _MOST_BESIDE:
        return []
    first = as_array(items[0]) if items else None
    starts = attempt.case.get("simplex", ()) if start is None else [start]
    if first is not None and any(np.array_equal(first.ravel(), x) for x in starts):
        return []
    return returned_points(value, size)


def _size_of_a_point(attempt: Attempt) -> int:
    """How many numbers a final point has. A search whose rows are intervals returns one."""
    shape = attempt.expected.shape
    return 1 if isinstance(shape, Points) and len(shape.start) == 2 else attempt.expected.sizes[0]
