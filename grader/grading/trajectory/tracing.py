"""A run's trajectory from the calls of its oracles, together with any history that it returned."""

from dataclasses import replace
from itertools import islice

import numpy as np

from grader.answers.histories import Points
from grader.checks.attempt import FEWEST_ROWS
from grader.checks.trajectory import Trajectory, call_points, lengths
from grader.grading.binding.call import BoundCall
from grader.grading.running import Runs
from grader.grading.trajectory.call_points import (
    distinct,
    intervals_of,
    paths_through,
    reaches_the_end,
    signs_asked_at,
    visited_points,
)
from grader.grading.trajectory.points import ending_at, final_point, rounding_of, strays_from
from grader.problems.case import Array, Case
from grader.sandbox.protocol import CaseRun

_MOST_READINGS, _MOST_HISTORIES = 40, 6
_HESSIAN_NOISE = 1e-3


def traced(runs: Runs, *, looks_ahead: bool | None = None) -> dict[int, Trajectory]:
    """The trajectory on each case. By default the solver looks ahead if the exercise's method does."""
    shape, method = runs.exercise.cases[0].shape, runs.call.method
    assert isinstance(shape, Points)
    step = method.name_of("step") if (method.looks_ahead if looks_ahead is None else looks_ahead) else None
    cases = zip(runs.indices, runs.job.cases, runs.seen.runs, strict=True)
    found = {index: _trace(case, run, shape, runs.call, step) for index, case, run in cases}
    if method.has("hess"):
        # With differences but no call of the Hessian, that too is differenced, however its stencil looks.
        blurred = (index for index, one in found.items() if one.noise and "hess" not in one.run.calls)
        found |= {i: replace(found[i], noise=max(found[i].noise, _HESSIAN_NOISE)) for i in blurred}
    return found


def _trace(case: Case, run: CaseRun, shape: Points, call: BoundCall, step: str | None) -> Trajectory:
    given = call.given
    size = np.size(case["x0"]) if "x0" in case else len(shape.start) or 1
    is_whole = reaches_the_end(run)
    noise, spare, visited = 0.0, 0, []
    if len(shape.start) == 2:
        rows, spare = intervals_of(call_points(run, 1, "f"), case["a"], case["b"])
        visited = [rows]
    elif "x0" not in case:
        points, noise = signs_asked_at(case, run)
        visited = [points]
    elif len(
        points := call_points(run, size, *(n for n, role in call.method.own.items() if role.gives_iterates))
    ):
        visited = [distinct(np.vstack([case["x0"], points]))]
    elif run.trace:
        own = [name for name, role in call.method.own.items() if role.like == "grad"]
        points, case, noise = visited_points(case, run, size, given, own)
        # In one variable, the last steps are no longer than the differences.
        is_whole &= size > 1 or not noise
        visited = list(paths_through(points, case, run, given, step=step))
    visited = [path for path in visited if len(path)]
    readings = [] if run.failure else list(islice(shape.readings(run.value, case, (size,)), _MOST_READINGS))
    # A few rows may be a final point beside other things, and add nothing to a trace of several points.
    fewest = 1 if visited and "x0" in case and max(map(len, visited)) == 1 else FEWEST_ROWS
    histories = [rows for rows in readings if len(rows) > fewest or not visited][:_MOST_HISTORIES]
    final = final_point(
        run, [rows[-1] for rows in readings if len(shape.start) < 2 <= len(rows)], visited, case
    )
    strays = final is not None and strays_from(final, visited[0], case, is_whole=is_whole)
    if final is not None and "x0" in case and not histories and np.array_equal(final, visited[0][0]):
        visited = [final[None]]
    elif final is not None and rounding_of(final):
        is_whole = False
    elif final is not None and is_whole and not strays and len(shape.start) < 2:
        visited = [ending_at(path, final) for path in visited] + [p for p in visited if len(p) > 2]
    if histories and (not visited or _is_seen(histories[0], visited)):
        # Even a history that shows one point throughout is what the student hands in.
        most = max(map(len, visited)) + 2 if visited and is_whole else np.inf
        unpadded_first = sorted(histories + visited, key=lambda rows: len(rows) > most or _is_padded(rows))
        aliased = [
            rows for rows in histories if is_aliased(rows) and (not visited or _is_seen(rows, visited))
        ]
        paths = aliased[:1] or unpadded_first
    else:
        paths = visited + histories
    if call.has_second_start:
        paths += [path[1:] for path in paths if len(path) > 1]
    has_history = any(len(rows) > fewest for rows in histories)
    return Trajectory(case, run, _unique(paths), "traced", noise, final, strays, is_whole, spare, has_history)


def _is_seen(history: Array, visited: list[Array]) -> bool:
    """The table holds iterates, not gradients or errors."""
    row = history[min(1, len(history) - 1)]
    return any(lengths(path - row).min() <= 1e-7 for path in visited)


def _is_padded(history: Array) -> bool:
    return len(history) > 1 and not np.nan_to_num(history[-2:]).any()


def is_aliased(history: Array) -> bool:
    return len(history) > FEWEST_ROWS and bool((history[1:] == history[-1]).all())


def _unique(paths: list[Array]) -> list[Array]:
    return list({path.tobytes(): path for path in paths}.values())
