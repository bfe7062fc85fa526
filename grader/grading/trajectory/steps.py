"""Reads the step of a rule that returns the new point in its place."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from grader.checks.leeway import ON_THE_RAY
from grader.grading.binding.call import BoundCall
from grader.grading.trajectory.points import returned_points
from grader.problems.case import Case
from grader.sandbox.protocol import CaseRun


def as_steps(call: BoundCall, cases: Sequence[Case], runs: Sequence[CaseRun]) -> Sequence[CaseRun]:
    """The runs with α as their value, if every one returns x + αd under a signature of its own."""
    if call.is_literal or not (call.method.has("direction") and call.method.has("x0")):
        return runs
    steps = [_step(case, run) for case, run in zip(cases, runs, strict=False)]
    return (
        runs if None in steps else [replace(run, value=step) for run, step in zip(runs, steps, strict=False)]
    )


def _step(case: Case, run: CaseRun) -> float | None:
    x, d = case["x"], case["d"]
    for point in returned_points(run.value, len(x)):
        step = float((point - x) @ d / (d @ d))
        if np.linalg.norm(point - x - step * d) < ON_THE_RAY * np.linalg.norm(point - x):
            return step
    return None
