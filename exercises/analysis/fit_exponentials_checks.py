"""The check of a fit, which many parameter vectors pass equally well."""

from dataclasses import dataclass

import numpy as np

from grader.api import Array, Attempt, Check, Finding, Text, at_most, pair, show


@dataclass(frozen=True, kw_only=True)
class ExponentialFit(Check):
    """The sum of squares of θ₁e^{−θ₂t} + θ₃e^{−θ₄t} − y, as a share above the least."""

    defining: bool = True
    tolerance: float = 1e-4

    id = "fit"
    setting = "value"
    title = Text("Excess in the sum of squares", "Exceso en la suma de cuadrados")
    fault = Text(
        "The parameters do not minimise the sum of squares.",
        "Los parámetros no minimizan la suma de cuadrados.",
    )

    def judge(self, attempt: Attempt) -> Finding:
        t, y = attempt.case["t"], attempt.case["y"]

        def misfit(theta: Array) -> float:
            return float(
                ((theta[0] * np.exp(-theta[1] * t) + theta[2] * np.exp(-theta[3] * t) - y) ** 2).sum()
            )

        best, found = attempt.expected.reference, attempt.answer
        values = pair(*(f"θ = {show(theta)}, Σr² = {misfit(theta):.6g}" for theta in (best, found)))
        sign = "on the way" if misfit(found) < misfit(attempt.case["theta0"]) else "no better"
        return at_most(max(misfit(found) / misfit(best) - 1, 0.0), self.tolerance, values, sign)
