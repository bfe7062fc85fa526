"""The checks that convexity gives: of a projection, and of a separating hyperplane."""

import dataclasses
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from grader.api import REGION, Array, Attempt, Case, Check, Finding, Text, Value, holds, pair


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


_OUTSIDE = Text(" The point is outside the set.", " El punto queda fuera del conjunto.")
_NOT_NEAREST = Text(
    " It is not the nearest point: ⟨z − P(z), x − P(z)⟩ = {product:.2g} > 0 for some x in the set.",
    " No es el punto más cercano: ⟨z − P(z), x − P(z)⟩ = {product:.2g} > 0 para algún x del conjunto.",
)


@dataclass(frozen=True, kw_only=True)
class Projection(Value):
    """By value. A failure is explained by the projection theorem, with the true projection as x."""

    point: str = "z"

    @abstractmethod
    def violation(self, case: Case, x: Array) -> float:
        """By how much x breaks the constraints of the set."""

    def judge(self, attempt: Attempt) -> Finding:
        finding = super().judge(attempt)
        if finding.passed or finding.summary is None or not np.isfinite(attempt.answer).all():
            return finding
        z, found, nearest = attempt.case[self.point], attempt.answer, attempt.expected.reference
        outside = self.violation(attempt.case, found) > self.tolerance * (1 + np.abs(found).max())
        reason = _OUTSIDE if outside else _NOT_NEAREST.format(product=np.vdot(z - found, nearest - found))
        return dataclasses.replace(finding, summary=finding.summary + reason)


@dataclass(frozen=True, kw_only=True)
class OntoBox(Projection):
    def violation(self, case: Case, x: Array) -> float:
        return float(np.maximum(case["lower"] - x, x - case["upper"]).max())


@dataclass(frozen=True, kw_only=True)
class OntoBall(Projection):
    def violation(self, case: Case, x: Array) -> float:
        return float(np.linalg.norm(x - case["center"]) - case["radius"])


@dataclass(frozen=True, kw_only=True)
class OntoHalfspace(Projection):
    def violation(self, case: Case, x: Array) -> float:
        return float((case["a"] @ x - case["b"]) / np.linalg.norm(case["a"]))


@dataclass(frozen=True, kw_only=True)
class OntoAffine(Projection):
    def violation(self, case: Case, x: Array) -> float:
        return float(np.abs(case["A"] @ x - case["b"]).max())


@dataclass(frozen=True, kw_only=True)
class OntoSimplex(Projection):
    def violation(self, case: Case, x: Array) -> float:
        return float(max(-x.min(), abs(x.sum() - 1)))


@dataclass(frozen=True, kw_only=True)
class OntoSemidefinite(Projection):
    def violation(self, case: Case, x: Array) -> float:
        return float(max(np.abs(x - x.T).max(), -np.linalg.eigvalsh(x)[0]))
