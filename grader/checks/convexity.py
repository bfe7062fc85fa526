"""Answers that convexity characterises: projections, separating hyperplanes and subgradients."""

import dataclasses
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from grader.checks.attempt import Attempt
from grader.checks.check import Check, at_most, holds, pair
from grader.checks.values import Value
from grader.feedback import Finding
from grader.problems.case import REGION, Array
from grader.problems.formulas import show
from grader.text import Text

_OUTSIDE = Text(" The point is outside the set.", " El punto queda fuera del conjunto.")
_NOT_NEAREST = Text(
    " It is not the nearest point: ⟨z − P(z), x − P(z)⟩ = {product:.2g} > 0 for some x in the set.",
    " No es el punto más cercano: ⟨z − P(z), x − P(z)⟩ = {product:.2g} > 0 para algún x del conjunto.",
)


@dataclass(frozen=True, kw_only=True)
class Projection(Value):
    """By value. A failure is explained by the projection theorem, with the true projection as x."""

    point: str = "z"

    def judge(self, attempt: Attempt) -> Finding:
        finding = super().judge(attempt)
        if finding.passed or finding.summary is None or not np.isfinite(attempt.answer).all():
            return finding
        z, found, nearest = attempt.case[self.point], attempt.answer, attempt.expected.reference
        # Every point of the set has ⟨z − P(z), x − P(z)⟩ ≤ 0, and is no nearer to z than P(z) is.
        outside = np.vdot(z - nearest, found - nearest) > 1e-9
        reason = _OUTSIDE if outside else _NOT_NEAREST.format(product=np.vdot(z - found, nearest - found))
        return dataclasses.replace(finding, summary=finding.summary + reason)


@dataclass(frozen=True, kw_only=True)
class Separates(Check):
    defining: bool = True

    id = "separates"
    title = Text("Strict separation", "Separación estricta")
    fault = Text(
        "The hyperplane does not separate z from the set.", "El hiperplano no separa z del conjunto."
    )

    def judge(self, attempt: Attempt) -> Finding:
        a, c, region = attempt.answer[:-1], attempt.answer[-1], attempt.case[REGION]
        highest, lowest = a @ region.minimise_linear(-a), a @ region.minimise_linear(a)
        at_z, margin = a @ attempt.case["z"], 1e-11 * np.linalg.norm(a)
        sign, summary = "crosses", self.fault
        if highest + margin < c < at_z - margin:
            sign = ""
        elif at_z - margin <= c <= lowest + margin and margin:
            sign, summary = (
                "wrong side",
                Text("The set and z have changed sides.", "El conjunto y z tienen los lados cambiados."),
            )
        elif abs(c - highest) <= margin and margin:
            sign, summary = (
                "touches",
                Text("The hyperplane touches the set.", "El hiperplano toca el conjunto."),
            )
        elif abs(c - at_z) <= margin:
            summary = Text("The hyperplane passes through z.", "El hiperplano pasa por z.")
        values = pair("max aᵀx < c < aᵀz", f"max aᵀx = {highest:.6g}, c = {c:.6g}, aᵀz = {at_z:.6g}")
        return holds(not sign, summary, values, sign)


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
