"""Iterates from the points at which a solver called its oracles."""

from collections.abc import Iterator, Sequence

import numpy as np

from grader.checks.attempt import lengths
from grader.problems.case import OBJECTIVE, REGION, Case
from grader.problems.portable import Array
from grader.sandbox.protocol import CaseRun

_FIRST_MOMENTA = (0.0, 0.25, 0.28175352512532087)
"""β_1 in the accepted forms of Nesterov's method."""


def points_of(run: CaseRun, size: int, *oracles: str) -> Array:
    return np.array([x for name, x in run.trace if name in oracles and x.size == size]).reshape(-1, size)


def distinct(points: Array) -> Array:
    """Each point where it first appears. Solvers ask again for the last gradient or two."""
    first: dict[bytes, int] = {}
    for index, point in enumerate(points):
        first.setdefault(point.tobytes(), index)
    rows = points[list(first.values())]
    moved = ~(lengths(np.diff(rows, axis=0)) <= 4e-16 * lengths(rows[1:]))
    return rows[np.concatenate([[True], moved])] if len(rows) else rows


def corners(points: Array) -> Array:
    """Without the trials of a line search: of the calls along one line, the last is the iterate."""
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
