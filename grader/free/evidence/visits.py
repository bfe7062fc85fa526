"""Where a solver asked for derivatives, and which of those points may be its iterates."""

from collections.abc import Collection, Iterator

import numpy as np

from grader.checks.attempt import lengths
from grader.free.evidence import traces
from grader.free.evidence.differences import Differenced, find_stencils, hessian_blur
from grader.problems.case import OBJECTIVE, REGION, Case
from grader.problems.oracles import INTEGRAL
from grader.problems.portable import Array
from grader.sandbox.protocol import CaseRun


def visited_points(case: Case, run: CaseRun, size: int, told: Collection[str]) -> tuple[Array, Case, float]:
    """Where it asked for first derivatives, from the start on."""
    start, blur = np.atleast_1d(case["x0"]), 0.0
    starts = np.vstack([start, case.get("x1", start)])
    points = traces.points_of(run, size, "grad", "subgrad", "dg" if "dg" in run.calls else "g", INTEGRAL)
    if len(points):
        if "hess" not in told and (stencils := find_stencils(points, starts)):
            points, blur = stencils.centres, min(1e-5 + 30 * abs(stencils.h), 1e-2)
        elif "g" in told and "dg" not in told:
            points, blur = _thinned(np.vstack([start, points]))[1:], 1e-3
    elif stencils := find_stencils(traces.points_of(run, size, "f"), starts):
        points, blur = stencils.centres, 1e-5 + 1e-12 / abs(stencils.h)
        case = case.given(objective=Differenced(case[OBJECTIVE], stencils.h, stencils.is_central))
    if "hess" not in told:
        blur = max(blur, hessian_blur(case[OBJECTIVE], traces.points_of(run, size, "f"), start))
    return np.vstack([start, points]), case, blur


def signs_asked_at(case: Case, run: CaseRun) -> tuple[Array, float]:
    """Where a bisection looked, the ends aside, and how precisely that is known."""
    points, width = traces.points_of(run, 1, "g"), 0.0
    if len(differenced := traces.points_of(run, 1, INTEGRAL)) > 1:
        pairs = differenced[: len(differenced) // 2 * 2].reshape(-1, 2)
        points, width = pairs.mean(axis=1, keepdims=True), float(np.ptp(pairs[0]))
    points = traces.distinct(points)
    return points[np.abs(points - [case["a"], case["b"]]).min(axis=1) > width], width


def _thinned(points: Array) -> Array:
    """One point for each cluster of differences in one variable."""
    clusters = np.split(points, np.flatnonzero(lengths(np.diff(points, axis=0)) > 3e-3) + 1)
    return np.array([np.median(cluster[:3], axis=0) for cluster in clusters])


def paths_through(
    points: Array, case: Case, run: CaseRun, told: Collection[str], *, look_ahead: bool
) -> Iterator[Array]:
    visited = traces.distinct(points)
    if len(searched := traces.points_of(run, points.shape[1], "line_search")):
        yield traces.distinct(np.vstack([points[:1], searched, visited[-1:]]))
    if "dg" in run.calls and traces.reaches_the_end(run) and run.trace[-1][1] not in visited:
        # At its last iterate, a root finder may ask only for the value.
        yield np.vstack([visited, run.trace[-1][1]])
    may_search = run.calls.get("f", 0) > 1 or "hess" in told
    plain = [visited, traces.corners(points)] if points.shape[1] > 1 else [visited]
    behind = []
    if look_ahead and len(visited) > 1:
        steps = [case[name] for name in ("alpha", "s", "step") if name in told]
        for z in traces.points_of(run, points.shape[1], "project")[:2]:
            if length := float(np.linalg.norm(z - visited[0])):
                steps.append(length / float(np.linalg.norm(case[OBJECTIVE].gradient(visited[0]))))
        behind = list(traces.behind_look_ahead(visited, case, steps[:1]))
    if behind and REGION in case and any(not np.allclose(y, case[REGION].project(y)) for y in visited):
        # Only a point of look-ahead may lie outside the set.
        yield from behind
    yield from [*(plain[::-1] if may_search else plain), *behind]
