"""The check of a subgradient of max(Ax + b): any member of the subdifferential is right."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from grader.api import Array, Attempt, Check, Finding, Text, at_most, pair, show


@dataclass(frozen=True, kw_only=True)
class InActiveHull(Check):
    """The subdifferential of max(Ax + b) is the convex hull of the active rows."""

    defining: bool = True

    id = "subgradient"
    title = Text("Distance to the subdifferential", "Distancia al subdiferencial")
    fault = Text("The vector returned is not a subgradient.", "El vector devuelto no es un subgradiente.")

    def judge(self, attempt: Attempt) -> Finding:
        A, pieces = attempt.case["A"], attempt.case["A"] @ attempt.case["x"] + attempt.case["b"]
        active = A[pieces >= pieces.max() - 1e-9]
        values = pair(f"conv {show(active)}", show(attempt.answer))
        return at_most(_distance_to_hull(attempt.answer, active), 1e-8, values)


def _distance_to_hull(point: Array, vertices: Array) -> float:
    """By trying every face: there are only a few vertices."""
    if not np.isfinite(point).all():
        return np.inf
    distances = []
    for count in range(1, len(vertices) + 1):
        for first, *others in combinations(vertices, count):
            edges = (np.reshape(others, (-1, len(point))) - first).T
            weights = np.linalg.lstsq(edges, point - first, rcond=None)[0]
            if weights.min(initial=0) >= 0 and weights.sum() <= 1:
                distances.append(float(np.linalg.norm(first + edges @ weights - point)))
    return min(distances)
