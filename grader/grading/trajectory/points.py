"""The points in what a solver returned or printed, where it gave no history."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from grader.answers.shape import as_array, members, unwrapped
from grader.checks.attempt import FEWEST_ROWS
from grader.checks.trajectory import PRINTED_NOISE, Trajectory, lengths
from grader.problems.case import OBJECTIVE, Array, Case
from grader.sandbox.protocol import CaseRun
from grader.sandbox.wire import PRINTED_GAP

_NUMBER = re.compile(r"(?<![\w.])[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_VECTOR = re.compile(r"\[(?:[^\[\]]|\[[^\[\],]*\])*\]")
_MOST_EXTRAS = 4


_BLOWN_UP = 1e6


def returned_points(value: Any, size: int) -> list[Array]:
    """Whatever in the value has the size of a point, as in `(x, f, k)` or `(x1, x2, f)`."""
    arrays = [array for array in map(as_array, unwrapped(value)) if array is not None]
    points = [array.reshape(-1) for array in arrays if array.size == size]
    for array in arrays:
        if array.size == len(members(array)) and size < array.size <= size + _MOST_EXTRAS:
            points += [array.reshape(-1)[i : i + size] for i in range(array.size - size + 1)]
        elif array.ndim > 1 and len(array) <= _MOST_EXTRAS and array.size == size * len(array):
            points += list(array.reshape(-1, size))
    return points


def printed_numbers(output: str) -> Array:
    return np.array([float(number) for number in _NUMBER.findall(output)])


def printed_points(output: str, size: int) -> list[Array]:
    vectors = map(printed_numbers, _VECTOR.findall(output))
    return [vector for vector in vectors if len(vector) == size]


def nearest(points: list[Array], target: Array) -> Array | None:
    return min(points, key=lambda x: np.nan_to_num(np.linalg.norm(x - target), nan=np.inf), default=None)


def rounding_of(points: Array) -> float:
    """The error of numbers that were rounded to between two and eight decimals; else 0."""
    fitting = (digits for digits in range(2, 9) if points.size and (points.round(digits) == points).all())
    return 0.5 * 10.0 ** -next(fitting, np.inf)


def final_point(run: CaseRun, ends: list[Array], traced: list[Array], case: Case) -> Array | None:
    """The point that it returned beside the paths that were traced, if any."""
    if not traced:
        return None
    last = traced[0][-1] if "x0" in case else traced[0][-1].mean(keepdims=True)
    counts = range(len(traced[0]) - 2, len(traced[0]) + 2)
    returned = [x for x in returned_points(run.value, len(last)) if len(x) > 1 or x[0] not in counts]
    final = nearest([*returned, *ends], last)
    if final is None or np.allclose(final, last, atol=1e-2):
        return final
    # `(f, k)` has the size of a point of the plane.
    value = case[OBJECTIVE].value(last)
    return None if np.isclose(final, value, rtol=1e-3, atol=1e-3).any() and len(final) < 3 else final


def strays_from(final: Array, path: Array, case: Case, *, is_whole: bool) -> bool:
    """Whether the point returned is not where the path ends."""
    near = 1e-9 + rounding_of(final) * len(final)
    if path.shape[1] > len(final):
        low, high = path[max(len(path) - 2, 0)]
        return not low - near <= final[0] <= high + near
    distances = lengths(path - final)
    if len(path) < FEWEST_ROWS or not (np.abs(path) < _BLOWN_UP).all() or distances[-3:].min() <= near:
        return False
    reach = lengths(np.diff(path[-FEWEST_ROWS:], axis=0)).max()
    if "solution" in case.facts and not distances[-1] <= reach:
        errors = lengths(np.vstack([path[0], path[-1], final]) - case.facts["solution"])
        if errors[1] < 0.02 * errors[0] and not errors[2] < 0.1 * errors[0]:
            return True
    return bool(distances[0] == 0 or (is_whole and not distances[-1] <= 100 * reach))


def ending_at(path: Array, final: Array) -> Array:
    is_there = lengths(path[-3:] - final) <= 1e-12 * (1 + np.abs(final).max())
    return path if is_there.any() else np.vstack([path, final])


def printed(trajectory: Trajectory) -> Trajectory:
    """The trajectory in the vectors that it printed as it went, of which each step may print a few."""
    start = np.atleast_1d(trajectory.case["x0"])
    points = printed_points(trajectory.run.printed.partition(PRINTED_GAP)[0], len(start))
    # Its arguments may come first, a matrix row by row.
    firsts = range(len(start) + 2 * _MOST_EXTRAS)
    columns = [points[first::stride] for first in firsts for stride in range(1, _MOST_EXTRAS + 1)]
    moved = [rows[1:] if np.allclose(rows[0], start, atol=1e-6) else rows for rows in columns if rows]
    paths = [np.array([start, *rows]) for rows in moved]
    return replace(trajectory, paths=paths, source="printed", noise=PRINTED_NOISE, is_whole=False)
