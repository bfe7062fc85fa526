"""The check of a separating hyperplane: any that separates strictly is right."""

from dataclasses import dataclass

import numpy as np

from grader.api import REGION, Attempt, Check, Finding, Text, holds, pair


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
