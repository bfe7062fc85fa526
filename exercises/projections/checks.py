"""The checks that convexity gives: of a projection, and of a separating hyperplane."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from grader.api import REGION, Attempt, Check, Finding, Text, Value, holds, pair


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

    def judge(self, attempt: Attempt) -> Finding:
        finding = super().judge(attempt)
        if finding.passed or finding.summary is None or not np.isfinite(attempt.answer).all():
            return finding
        z, found, nearest = attempt.case[self.point], attempt.answer, attempt.expected.reference
        # Every point of the set has ⟨z − P(z), x − P(z)⟩ ≤ 0, and is no nearer to z than P(z) is.
        outside = np.vdot(z - nearest, found - nearest) > 1e-9
        reason = _OUTSIDE if outside else _NOT_NEAREST.format(product=np.vdot(z - found, nearest - found))
        return dataclasses.replace(finding, summary=finding.summary + reason)
