"""The point that a solver returned, beside the path that it was seen to take."""

import numpy as np

from grader.checks.attempt import FEWEST_ROWS, lengths
from grader.free.evidence.returned import nearest, returned_points, rounding_of
from grader.problems.case import OBJECTIVE, Case
from grader.problems.portable import Array
from grader.sandbox.protocol import CaseRun

_BLOWN_UP = 1e6


def final_point(run: CaseRun, ends: list[Array], traced: list[Array], case: Case) -> Array | None:
    if not traced:
        return None
    last = traced[0][-1] if "x0" in case else traced[0][-1].mean(keepdims=True)
    final = nearest([*returned_points(run.value, len(last)), *ends], last)
    if final is None or np.allclose(final, last, atol=1e-2):
        return final
    # `(f, k)` has the size of a point of the plane.
    value = case[OBJECTIVE].value(last)
    return None if np.isclose(final, value, rtol=1e-3, atol=1e-3).any() and len(final) < 3 else final


def strays_from(final: Array, path: Array, case: Case, *, is_whole: bool) -> bool:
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
