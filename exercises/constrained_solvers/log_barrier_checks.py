"""The check of the multipliers that a logarithmic barrier estimates."""

from dataclasses import dataclass

import numpy as np

from grader.api import (
    PROBLEM,
    Attempt,
    Check,
    Finding,
    Text,
    at_most,
    outer_rows,
    pair,
    show_apart,
    split_parts,
)


@dataclass(frozen=True, kw_only=True)
class BarrierMultipliers(Check):
    """μ = −t/g(x), at the student's own x."""

    weight: float = 2.0
    defining: bool = True

    id = "multipliers"
    title = Text("Multipliers match the point", "Los multiplicadores corresponden al punto")
    fault = Text(
        "`mu` is not the estimate that the barrier gives.", "`mu` no es la estimación que da la barrera."
    )

    def judge(self, attempt: Attempt) -> Finding:
        case, worst, values, sign = attempt.case, 0.0, None, ""
        for k, row in enumerate(outer_rows(attempt)):
            x, _, mu = split_parts(row, attempt.expected.sizes)
            due = -case["t0"] * case["shrink"] ** k / case[PROBLEM].g(x)
            error = float(np.nan_to_num(np.abs(mu / due - 1).max(), nan=np.inf))
            if error > worst:
                worst, values = error, pair(*(f"mu = {text}" for text in show_apart(due, mu)))
                sign = "negated" if np.allclose(mu, -due) else "multipliers"
        return at_most(worst, 1e-4, values, sign)
