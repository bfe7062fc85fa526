"""Iterates from the values that a solver's own variables took, where nothing else shows them."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice

import numpy as np

from grader.answers.shape import as_array, unwrapped
from grader.checks.trajectory import Trajectory, call_points, lengths
from grader.grading.running import Runs
from grader.grading.trajectory.points import printed_points, returned_points, rounding_of
from grader.problems.case import Array
from grader.problems.oracles import MOST_VALUES, VARIABLE
from grader.sandbox.protocol import CaseRun

_MOST_TRIED = 4


def watched(runs: Runs, known: Mapping[int, Trajectory]) -> Iterator[dict[int, Trajectory]]:
    """The known trajectories, along each variable that always ends at the point returned or printed."""
    again = runs.function.sandbox.run(replace(runs.job, trace=True, watch=True)).runs
    if len(again) < len(known):
        return
    lengths_by_name = sum((Counter(run.calls) for run in again), Counter[str]())
    readings = (
        {index: _along(name, one, run) for (index, one), run in zip(known.items(), again, strict=True)}
        for name, _ in lengths_by_name.most_common()
        if name.startswith(VARIABLE)
    )
    whole = (found for found in readings if all(one.paths or one.run.failure for one in found.values()))
    yield from islice(whole, _MOST_TRIED)


def _along(name: str, trajectory: Trajectory, run: CaseRun) -> Trajectory:
    start = np.atleast_1d(trajectory.case.get("x0", np.nan))
    rows = call_points(run, len(start), name)
    # A run of its own may take other random steps, so the first one's end says nothing of this path.
    blank = replace(trajectory, paths=[], source="watched", final=None, strays=False, has_history=False)
    if not len(rows) or not (run.failure or any(_is_at_the_end(rows, end) for end in _ends(run, len(start)))):
        return blank
    is_whole = not run.failure and len(rows) < MOST_VALUES
    if "x0" in trajectory.case and not np.array_equal(rows[0], start):
        rows = np.vstack([start, rows])
    return replace(blank, paths=[rows if is_whole else rows[: MOST_VALUES - 1]], is_whole=is_whole)


def _ends(run: CaseRun, size: int) -> list[Array]:
    """The points that it returned, alone or in the last row of a table; or else those printed last."""
    tables = (table for table in map(as_array, unwrapped(run.value)) if table is not None and table.ndim > 1)
    last_rows = [point for table in tables if len(table) for point in returned_points(table[-1], size)]
    return returned_points(run.value, size) + last_rows or printed_points(run.printed, size)[-3:]


def _is_at_the_end(rows: Array, end: Array) -> bool:
    near = 1e-7 + len(end) * rounding_of(end)
    if len(end) == 1 and len(rows) > 3:
        # A search in one variable may return either end of its last interval, or the middle.
        near += abs(rows[-1, 0] - rows[-2, 0])
    return bool(lengths(rows[-2:] - end).min() <= near or not np.isfinite(end).all())
