"""Which of the points at which a solver called its oracles may be its iterates."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from grader.checks.trajectory import call_points, lengths
from grader.grading.trajectory.differences import Differenced, find_stencils, hessian_noise
from grader.problems.case import OBJECTIVE, REGION, Array, Case
from grader.problems.oracles import INTEGRAL
from grader.sandbox.protocol import CaseRun

_WIDEST_PAIR = 0.025
_FIRST_MOMENTA = (0.0, 0.25, 0.28175352512532087)
"""β_1 in the accepted forms of Nesterov's method."""


def visited_points(
    case: Case, run: CaseRun, size: int, given: Collection[str] = (), own: Collection[str] = ()
) -> tuple[Array, Case, float]:
    """Where it asked for first derivatives from the start on, the case as it saw it, and the noise.

    `own` are the exercise's own oracles that stand for the gradient.
    """
    start, noise = np.atleast_1d(case["x0"]), 0.0
    starts = np.vstack([start, case.get("x1", start)])
    points = call_points(run, size, "grad", "subgrad", *own, "dg" if "dg" in run.calls else "g", INTEGRAL)
    if len(points):
        if "hess" not in run.calls and (stencils := find_stencils(points, starts)):
            points, noise = stencils.centres, min(1e-5 + 30 * abs(stencils.h), 1e-2)
        elif "g" in given and "dg" not in given:
            points, noise = _thinned(np.vstack([start, points]))[1:], 1e-3
    elif stencils := find_stencils(call_points(run, size, "f"), starts):
        points, noise = stencils.centres, 1e-5 + 1e-12 / abs(stencils.h)
        case = case.given(objective=Differenced(case[OBJECTIVE], stencils.h, stencils.is_central))
    if "hess" not in run.calls:
        noise = max(noise, hessian_noise(case[OBJECTIVE], call_points(run, size, "f"), start))
    return np.vstack([start, points]), case, noise


def signs_asked_at(case: Case, run: CaseRun) -> tuple[Array, float]:
    """Where a bisection looked, the ends aside, and how precisely that is known."""
    points, width = call_points(run, 1, "g"), 0.0
    differenced = call_points(run, 1, INTEGRAL)
    if len(differenced) > 1 and np.ptp(differenced[:2]) < _WIDEST_PAIR:
        pairs = differenced[: len(differenced) // 2 * 2].reshape(-1, 2)
        points, width = pairs.mean(axis=1, keepdims=True), float(np.ptp(pairs[0]))
    points = distinct(points)
    return points[np.abs(points - [case["a"], case["b"]]).min(axis=1) > width], width


def _thinned(points: Array) -> Array:
    """One point for each cluster of differences in one variable."""
    clusters = np.split(points, np.flatnonzero(lengths(np.diff(points, axis=0)) > 3e-3) + 1)
    return np.array([np.median(cluster[:3], axis=0) for cluster in clusters])


def paths_through(
    points: Array, case: Case, run: CaseRun, given: Collection[str], *, step: str | None
) -> Iterator[Array]:
    """The paths that these points may stand for. For a method that looks ahead, `step` names its step."""
    visited = distinct(points)
    if len(searched := call_points(run, points.shape[1], "line_search")):
        yield distinct(np.vstack([points[:1], searched, visited[-1:]]))
    if "dg" in run.calls and reaches_the_end(run) and run.trace[-1][1] not in visited:
        # At its last iterate, a root finder may ask only for the value.
        yield np.vstack([visited, run.trace[-1][1]])
    may_search = run.calls.get("f", 0) > 1 or "hess" in given
    plain = [visited, corners(points)] if points.shape[1] > 1 else [visited]
    behind = []
    if step is not None and len(visited) > 1:
        steps = [case[name] for name in (step, "step") if name in given]
        for z in call_points(run, points.shape[1], "project")[:2]:
            if length := float(np.linalg.norm(z - visited[0])):
                steps.append(length / float(np.linalg.norm(case[OBJECTIVE].gradient(visited[0]))))
        behind = list(behind_look_ahead(visited, case, steps[:1]))
    if behind and REGION in case and any(not np.allclose(y, case[REGION].project(y)) for y in visited):
        # Only a point of look-ahead may lie outside the set.
        yield from behind
    yield from [*(plain[::-1] if may_search else plain), *behind]


def distinct(points: Array) -> Array:
    """Each point where it first appears. Solvers ask again for the last gradient or two."""
    first: dict[bytes, int] = {}
    for index, point in enumerate(points):
        first.setdefault(point.tobytes(), index)
    rows = points[list(first.values())]
    moved = ~(lengths(np.diff(rows, axis=0)) <= 4e-16 * lengths(rows[1:]))
    return rows[np.concatenate([[True], moved])] if len(rows) else rows


def corners(points: Array) -> Array:
    """The points without a line search's trials: of the calls along one line, the last is the iterate."""
    rows, seen = [points[0]], {points[0].tobytes()}
    latest = reach = None
    for point in points[1:]:
        if point.tobytes() in seen:
            continue
        if latest is not None and reach is not None and not _is_along(point - rows[-1], reach, point):
            rows.append(latest)
            seen.add(latest.tobytes())
            reach = None
        latest, offset = point, point - rows[-1]
        if reach is None or offset.dot(offset) > reach.dot(reach):
            reach = offset
    return distinct(np.array(rows if latest is None else [*rows, latest]))


def _is_along(offset: Array, reach: Array, point: Array) -> bool:
    aside = offset - offset.dot(reach) / reach.dot(reach) * reach
    return bool(aside.dot(aside) <= 1e-18 * offset.dot(offset) + 1e-29 * (1 + point.dot(point)))


def behind_look_ahead(points: Array, case: Case, steps: Sequence[float]) -> Iterator[Array]:
    """Nesterov's method asks for gradients at y. Its iterates are a gradient step from there."""
    gradients = np.array([case[OBJECTIVE].gradient(y) for y in points])
    first = float(np.linalg.norm(points[1] - points[0]) / np.linalg.norm(gradients[0]))
    for step in steps or [first / (1 + beta) for beta in _FIRST_MOMENTA]:
        images = points - step * gradients
        if REGION in case:
            images = np.array([case[REGION].project(z) for z in images])
        # Where the stop is tested at x, both x and y are traced.
        is_image = np.zeros(len(points), dtype=bool)
        for lag in (1, 2, 3):
            is_image[lag:] |= lengths(points[lag:] - images[:-lag]) <= 1e-13 * (1 + lengths(points[lag:]))
        if 3 * is_image.sum() >= len(points):
            yield np.vstack([points[:1], points[is_image]])
        yield np.vstack([points[:1], images])
        if REGION not in case:
            yield np.vstack([points[:1], points[0] - step * np.cumsum(gradients, axis=0)])


def reaches_the_end(run: CaseRun) -> bool:
    return run.failure is None and len(run.trace) == sum(run.calls.values())


def intervals_of(points: Array, a: float, b: float) -> tuple[Array, int]:
    """The intervals, and how many calls were only for the record: at an end or at the midpoint."""
    rows, queue, for_the_record = [(a, b)], points.reshape(-1).tolist()[::-1], 0
    inner: list[float] = []
    while queue:
        x, (a, b) = queue.pop(), rows[-1]
        near = 1e-9 * (b - a) + 1e-15 * (1 + abs(x))
        sides = [(a, inner[1]), (inner[0], b)] if len(inner) == 2 else []
        if any(abs(x - mark) <= near for lo, hi in [(a, b), *sides] for mark in (lo, hi, (lo + hi) / 2)):
            for_the_record += not any(abs(x - known) <= near for known in inner)
        elif not sides:
            inner = sorted([*inner, x])
        elif both := [side for side in sides if queue and abs(x + queue[-1] - sum(side)) <= near]:
            rows.append(both[0])
            inner = sorted([x, queue.pop()])
        elif queue and abs(x + queue[-1] - a - b) <= near and inner[0] < x < inner[1]:
            # Keeping only the middle, on a tie, is three steps in one.
            rows += [sides[0], (a + inner[1] - inner[0], inner[1]), (inner[0], inner[1])]
            inner = sorted([x, queue.pop()])
        else:
            # The new point mirrors the one that survives.
            keeps_left = abs(x + inner[0] - sum(sides[0])) < abs(x + inner[1] - sum(sides[1]))
            rows.append(sides[0] if keeps_left else sides[1])
            inner = sorted([x, inner[0] if keeps_left else inner[1]])
    return np.array(rows), for_the_record
