"""The check that a step stays within its limit."""

from dataclasses import dataclass

from grader.api import Attempt, Check, Finding, Text, holds, pair


@dataclass(frozen=True, kw_only=True)
class WithinLimit(Check):
    """0 ≤ α ≤ s, give or take `tol`."""

    id = "interval"
    title = Text("The step is in [0, s]", "El paso está en [0, s]")
    fault = Text("The step is outside [0, s].", "El paso queda fuera de [0, s].")

    def judge(self, attempt: Attempt) -> Finding:
        alpha, s, tol = float(attempt.answer), attempt.case["s"], attempt.case["tol"]
        return holds(
            -tol <= alpha <= s + tol, self.fault, pair(f"0 ≤ α ≤ {s:.6g}", f"α = {alpha:.6g}"), "outside"
        )
