"""All that one run shows of a solver's iterates."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from grader.answers.histories import Points
from grader.checks.attempt import FEWEST_ROWS, lengths
from grader.free.evidence import traces
from grader.free.evidence.differences import Differenced, find_stencils
from grader.free.evidence.intervals import intervals_of
from grader.free.evidence.returned import nearest, returned_points, rounding_of
from grader.problems.case import OBJECTIVE, Case
from grader.problems.portable import Array
from grader.sandbox.protocol import CaseRun

PRINTED_DIGITS = 1e-6
_MOST_READINGS, _MOST_HISTORIES = 40, 6


@dataclass(frozen=True)
class Sighting:
    case: Case
    """With the gradient that the solver saw."""
    run: CaseRun
    paths: list[Array]
    """What its iterates may have been, the likeliest first."""
    final: Array | None = None
    """The point that it returned, if any."""
    is_whole: bool = True
    """False if the paths show only how the run began."""
    blur: float = 0.0
    """The relative error of finite differences or of printing."""
    spare_calls: int = 0
    """Calls that only fed a table or a plot."""
    strays: bool = False
    """The point that it returned is not where the run ended."""
    has_history: bool = False

    @property
    def follows_no_gradient(self) -> bool:
        """It gets somewhere by values of f alone, and not by differences that can be recognised."""
        calls = self.run.calls
        return (
            set(calls) == {"f"}
            and calls["f"] > 20
            and not self.blur
            and not self.has_history
            and "x0" in self.case
        )

    def with_swept(self, rows: Array) -> "Sighting":
        """With the iterates that caps of 1, 2, 3, … steps revealed."""
        blur = max(self.blur, rounding_of(rows[1:]), PRINTED_DIGITS * (self.run.value is None))
        is_shown = len(rows) > 1 or returned_points(self.run.value, rows.shape[1])
        return replace(self, paths=[rows] if is_shown else self.paths, blur=blur)


def sight(case: Case, run: CaseRun, shape: Points, told: Collection[str], *, look_ahead: bool) -> Sighting:
    """`told` are the arguments that the solver received."""
    size = np.size(case["x0"]) if "x0" in case else len(shape.start) or 1
    is_whole = run.failure is None and len(run.trace) == sum(run.calls.values())
    blur, spare, traced = 0.0, 0, []
    if len(shape.start) == 2:
        rows, spare = intervals_of(traces.points_of(run, 1, "f"), case["a"], case["b"])
        traced = [rows]
    elif "x0" not in case:
        points = traces.distinct(traces.points_of(run, 1, "g"))
        traced = [points[(points[:, 0] != case["a"]) & (points[:, 0] != case["b"])]]
    elif run.trace:
        points, case, blur = _visited(case, run, size, told)
        traced = list(_paths(points, case, run, told, look_ahead=look_ahead))
    traced = [path for path in traced if len(path)]
    readings = [] if run.failure else list(islice(shape.readings(run.value, case, (size,)), _MOST_READINGS))
    # A few rows may be a final point beside other things, and add nothing to a trace.
    histories = [rows for rows in readings if len(rows) > FEWEST_ROWS or not traced][:_MOST_HISTORIES]
    final = _final(run, [rows[-1] for rows in readings if len(shape.start) < 2 <= len(rows)], traced, case)
    strays = final is not None and _strays(final, traced[0], case, is_whole=is_whole)
    if final is not None and "x0" in case and not histories and np.array_equal(final, traced[0][0]):
        traced = [final[None]]
    elif final is not None and rounding_of(final):
        is_whole = False
    elif final is not None and is_whole and not strays and len(shape.start) < 2:
        traced = [_ending_at(path, final) for path in traced] + [p for p in traced if len(p) > 2]
    if histories and (not traced or _is_seen(histories[0], traced)):
        # Even a history that shows one point throughout is what the student hands in.
        paths = histories[:1] if _is_aliased(histories[0]) else histories + traced
    else:
        paths = traced + histories
    if "x1" in told:
        paths += [path[1:] for path in paths if len(path) > 1]
    has_history = any(len(rows) > FEWEST_ROWS for rows in histories)
    return Sighting(case, run, _unique(paths), final, is_whole, blur, spare, strays, has_history)


def _visited(case: Case, run: CaseRun, size: int, told: Collection[str]) -> tuple[Array, Case, float]:
    """Where it asked for first derivatives, from the start on."""
    start, blur = np.atleast_1d(case["x0"]), 0.0
    starts = np.vstack([start, case.get("x1", start)])
    points = traces.points_of(run, size, "grad", "subgrad", "dg" if "dg" in run.calls else "g")
    if len(points):
        if "hess" not in told and (stencils := find_stencils(points, starts)):
            points, blur = stencils.centres, min(1e-5 + 30 * abs(stencils.h), 1e-2)
        elif "g" in told and "dg" not in told:
            points, blur = _thinned(points), 1e-3
    elif stencils := find_stencils(traces.points_of(run, size, "f"), starts):
        points, blur = stencils.centres, 1e-5 + 1e-12 / abs(stencils.h)
        case = case.given(objective=Differenced(case[OBJECTIVE], stencils.h, stencils.is_central))
    return np.vstack([start, points]), case, blur


def _thinned(points: Array) -> Array:
    """One point for each cluster of differences in one variable."""
    clusters = np.split(points, np.flatnonzero(lengths(np.diff(points, axis=0)) > 3e-3) + 1)
    return np.array([np.median(cluster[:3], axis=0) for cluster in clusters])


def _paths(
    points: Array, case: Case, run: CaseRun, told: Collection[str], *, look_ahead: bool
) -> Iterator[Array]:
    visited = traces.distinct(points)
    if len(searched := traces.points_of(run, points.shape[1], "line_search")):
        yield traces.distinct(np.vstack([points[:1], searched, visited[-1:]]))
    may_search = run.calls.get("f", 0) > 1 or "hess" in told
    if points.shape[1] > 1 and may_search:
        yield traces.corners(points)
    yield visited
    if points.shape[1] > 1 and not may_search:
        yield traces.corners(points)
    if look_ahead and len(visited) > 1:
        steps = [case[name] for name in ("alpha", "s", "step") if name in told]
        yield from traces.behind_look_ahead(visited, case, steps[:1])


def _final(run: CaseRun, ends: list[Array], traced: list[Array], case: Case) -> Array | None:
    if not traced:
        return None
    last = traced[0][-1] if "x0" in case else traced[0][-1].mean(keepdims=True)
    final = nearest([*returned_points(run.value, len(last)), *ends], last)
    if final is None or np.allclose(final, last, atol=1e-2):
        return final
    # `(f, k)` has the size of a point of the plane.
    value = case[OBJECTIVE].value(last)
    return None if np.isclose(final, value, rtol=1e-3, atol=1e-3).any() and len(final) < 3 else final


def _strays(final: Array, path: Array, case: Case, *, is_whole: bool) -> bool:
    near = 1e-9 + rounding_of(final) * len(final)
    if path.shape[1] > len(final):
        low, high = path[max(len(path) - 2, 0)]
        return not low - near <= final[0] <= high + near
    distances = lengths(path - final)
    if len(path) < FEWEST_ROWS or not np.isfinite(path).all() or distances[-3:].min() <= near:
        return False
    if "solution" in case.facts:
        errors = lengths(np.vstack([path[0], path[-1], final]) - case.facts["solution"])
        if errors[1] < 0.02 * errors[0] and not errors[2] < 0.1 * errors[0]:
            return True
    last_steps = lengths(np.diff(path[-FEWEST_ROWS:], axis=0))
    return bool(distances[0] == 0 or (is_whole and not distances[-1] <= 100 * last_steps.max()))


def _ending_at(path: Array, final: Array) -> Array:
    is_there = lengths(path[-3:] - final) <= 1e-12 * (1 + np.abs(final).max())
    return path if is_there.any() else np.vstack([path, final])


def _is_seen(history: Array, traced: list[Array]) -> bool:
    """The table holds iterates, not gradients or errors."""
    row = history[min(1, len(history) - 1)]
    return any(lengths(path - row).min() <= 1e-7 for path in traced)


def _is_aliased(history: Array) -> bool:
    return len(history) > FEWEST_ROWS and bool((history[1:] == history[-1]).all())


def _unique(paths: list[Array]) -> list[Array]:
    return list({path.tobytes(): path for path in paths}.values())
