"""A grid search that counts its points in its own way, or only prints, is judged on its own grid."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from grader.checks.attempt import Attempt, Track
from grader.grading.free import messages
from grader.grading.free.subject import Judged, Subject
from grader.grading.trajectory.call_points import points_of
from grader.grading.trajectory.final_point import nearest, printed_numbers, returned_points
from grader.grading.trajectory.intervals import is_grid
from grader.problems.case import OBJECTIVE
from grader.sandbox.protocol import CaseRun

_PRINTED_DIGITS = 6e-3


def judge_grid(subject: Subject, runs: Sequence[CaseRun]) -> Judged | None:
    """None unless it is right."""
    if subject.key.id != "grid_search":
        return None
    attempts = []
    for expected, run in zip(subject.key.cases, runs, strict=True):
        case, grid = expected.case, np.unique(points_of(run, 1, "f"))
        is_counted = "n" not in subject.told or len(np.unique(grid.round(11))) in (case["n"], case["n"] + 1)
        if run.failure or not is_counted or not is_grid(grid, case["a"], case["b"]):
            return None
        best = grid[[case[OBJECTIVE].value(grid).argmin()]]
        given = returned_points(run.value, 1) or list(printed_numbers(run.printed)[:, None])
        answer = nearest(given, best)
        if answer is not None and run.value is None and abs(answer - best) <= _PRINTED_DIGITS:
            answer = best
        own = dataclasses.replace(expected, tracks=(Track("own grid", best.reshape(()), np.zeros(0)),))
        attempts.append(Attempt(own, run, None if answer is None else answer.reshape(())))
    judged = subject.judged(attempts)
    return judged.noting(messages.FROM_TRACE) if judged.share == 1 else None
