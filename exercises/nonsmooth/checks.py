"""The checks of subgradients, of the lasso's optimality and of a particle swarm."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from grader.api import Array, Attempt, Check, Code, Finding, Scorecard, Symptom, Text, at_most, pair, show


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


@dataclass(frozen=True, kw_only=True)
class ZeroSubgradient(Check):
    """0 ∈ ∂f at the end, for an objective whose `gradient` is its shortest subgradient."""

    id = "optimality"
    title = Text("Optimality: 0 ∈ ∂f", "Optimalidad: 0 ∈ ∂f")
    fault = Text(
        "Zero is not a subgradient at the last point.", "El cero no es un subgradiente en el último punto."
    )

    def judge(self, attempt: Attempt) -> Finding | None:
        if not attempt.should_converge:
            return None
        *due, found = (
            float(np.linalg.norm(attempt.objective.gradient(np.where(np.abs(x) < 1e-12, 0, x))))
            for x in (*attempt.track.answer[-2:], attempt.answer[-1])
        )
        return at_most(found, 3 * max(due) + 1e-6)


@dataclass(frozen=True, kw_only=True)
class GlobalBasin(Check):
    """The last point is within the fact `radius` of the solution, in a share `quorum` of the runs."""

    weight: float = 3.0
    defining: bool = True
    quorum: float = 0.5

    id = "basin"
    title = Text(
        "Finds the global minimum in most runs", "Encuentra el mínimo global en la mayoría de las ejecuciones"
    )
    fault = Text(
        "It finds the global minimum no more often than blind sampling would.",
        "No encuentra el mínimo global más a menudo que un muestreo a ciegas.",
    )

    def judge(self, attempt: Attempt) -> Finding | None:
        facts = attempt.case.facts
        if "radius" not in facts:
            return None
        return at_most(float(np.linalg.norm(attempt.answer[-1] - facts["solution"])), facts["radius"])

    def judge_all(self, attempts: Sequence[Attempt]) -> list[Finding | None]:
        findings = super().judge_all(attempts)
        found = [finding.passed for finding in findings if finding]
        measured, expected = pair(f"{sum(found)}/{len(found)}", f"≥ {self.quorum:.0%}")
        enough = sum(found) >= self.quorum * len(found)
        return [
            finding
            and dataclasses.replace(
                finding, passed=finding.passed or enough, measured=measured, expected=expected
            )
            for finding in findings
        ]


@dataclass(frozen=True)
class OnlyRises(Symptom):
    """On every case, each point of the history is at least as high as the last."""

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        return "rises" in card.signs() and all((np.diff(a.values) >= 0).all() for a in card.answered)
