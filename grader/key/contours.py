"""Level sets for the first public case with two variables. They are traced once, for every report."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from grader.answers.histories import Points
from grader.checks.attempt import Expected
from grader.key.model import Contours
from grader.problems.case import OBJECTIVE, PROBLEM, REGION, Array
from reports.level_sets import contour_paths

_GRID = 41
_LEVELS = np.linspace(0.12, 0.97, 10) ** 2


def path_of(expected: Expected, answer: Array) -> Array:
    """The points of an answer in the plane, from the start."""
    points = np.atleast_2d(answer)[:, :2]
    return points if isinstance(expected.shape, Points) else np.vstack([expected.case["x0"], points])


def trace_contours(public: Sequence[Expected], first: int = 0) -> Contours | None:
    """`first` is the place of the first of these cases among the exercise's."""
    for index, expected in enumerate(public, first):
        case = expected.case
        objective = case[PROBLEM].objective if PROBLEM in case else case.get(OBJECTIVE)
        if (
            objective is not None
            and objective.size == 2
            and (isinstance(expected.shape, Points) or PROBLEM in case)
        ):
            return _contours(index, expected, objective)
    return None


def _contours(index: int, expected: Expected, objective: Any) -> Contours:
    case, path = expected.case, path_of(expected, expected.reference)
    middle, reach = (path.max(axis=0) + path.min(axis=0)) / 2, 0.75 * max(np.ptp(path, axis=0).max(), 1.0)
    lower, upper = middle - reach, middle + reach
    points = np.stack(np.meshgrid(*np.linspace(lower, upper, _GRID).T), axis=-1).reshape(-1, 2)

    def grids(function: Callable[[Array], Any]) -> Array:
        return np.array([function(point) for point in points]).reshape(_GRID, _GRID, -1).transpose(2, 0, 1)

    [values] = grids(objective.value)
    # Outside its domain, an instructor's function is drawn as level with its highest value.
    values = np.where(np.isfinite(values), values, values[np.isfinite(values)].max(initial=0))
    edges: list[Array] = list(grids(case[REGION].excess)) if REGION in case else []
    if PROBLEM in case:
        edges += list(grids(lambda x: np.append(case[PROBLEM].h(x), case[PROBLEM].g(x))))
    levels = contour_paths(values, list(np.quantile(values, _LEVELS)))
    boundaries = [traced for edge in edges for traced in contour_paths(edge, [0.0])]
    return Contours(index, tuple(lower.tolist()), tuple(upper.tolist()), levels, boundaries)
