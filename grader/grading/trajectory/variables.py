"""Iterates from the values that a solver's own variables took, where nothing else shows them."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from grader.checks.trajectory import Trajectory, call_points, lengths
from grader.grading.running import Runs
from grader.grading.trajectory.points import printed_points, returned_points, rounding_of
from grader.problems.oracles import MAX_TRACE, VARIABLE
from grader.sandbox.protocol import CaseRun


def watched(runs: Runs, known: Mapping[int, Trajectory]) -> dict[int, Trajectory]:
    """The known trajectories, with the values of each variable that ends at the point returned or printed.

    Empty unless every run that ends has such a variable.
    """
    job = replace(runs.job, trace=True, watch=True, call_limit=None)
    again = runs.function.sandbox.run(job).runs
    if len(again) < len(known):
        return {}
    found = {
        index: _along_variables(one, run) for (index, one), run in zip(known.items(), again, strict=True)
    }
    return found if all(one.paths or one.run.failure for one in found.values()) else {}


def _along_variables(trajectory: Trajectory, run: CaseRun) -> Trajectory:
    start, is_whole = trajectory.case["x0"], len(run.trace) < MAX_TRACE
    ends = returned_points(run.value, len(start)) or printed_points(run.printed, len(start))[-3:]
    paths = []
    for name in (name for name in run.calls if name.startswith(VARIABLE)):
        rows = call_points(run, len(start), name)
        is_at_an_end = (
            lengths(rows[-2:] - end).min() <= 1e-7 + len(end) * rounding_of(end) or not np.isfinite(end).all()
            for end in ends
        )
        if len(rows) and (any(is_at_an_end) or not is_whole):
            paths.append(rows if np.array_equal(rows[0], start) else np.vstack([start, rows]))
    paths.sort(key=len, reverse=True)
    return replace(trajectory, paths=paths, source="watched", is_whole=is_whole)
