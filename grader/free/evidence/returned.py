"""The points that a solver returned or printed, when it gave no history."""

import re
from typing import Any

import numpy as np

from grader.answers.shape import as_array, members, unwrapped
from grader.problems.portable import Array

_NUMBER = re.compile(r"(?<![\w.])[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_VECTOR = re.compile(r"\[(?:[^\[\]]|\[[^\[\],]*\])*\]")
_MOST_EXTRAS = 4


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


def printed_numbers(printed: str) -> Array:
    return np.array([float(number) for number in _NUMBER.findall(printed)])


def printed_points(printed: str, size: int) -> list[Array]:
    vectors = map(printed_numbers, _VECTOR.findall(printed))
    return [vector for vector in vectors if len(vector) == size]


def nearest(points: list[Array], target: Array) -> Array | None:
    return min(points, key=lambda x: np.nan_to_num(np.linalg.norm(x - target), nan=np.inf), default=None)


def rounding_of(points: Array) -> float:
    """The error of numbers that were rounded to between two and eight decimals; else 0."""
    fitting = (digits for digits in range(2, 9) if points.size and (points.round(digits) == points).all())
    return 0.5 * 10.0 ** -next(fitting, np.inf)
