"""The optimality check of the lasso."""

from dataclasses import dataclass

import numpy as np

from grader.api import Attempt, Check, Finding, Text, at_most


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
