"""The check of what Frank–Wolfe asks of its linear oracle."""

from dataclasses import dataclass

import numpy as np

from grader.api import Attempt, Check, Finding, Text, holds, pair, show_apart


@dataclass(frozen=True, kw_only=True)
class AsksAboutGradient(Check):
    """Frank–Wolfe with `lmo(−∇f)` stops at once, so only its first question to `lmo` tells what is wrong."""

    id = "lmo"
    needs_trace = True
    title = Text("`lmo` is given the gradient", "`lmo` recibe el gradiente")
    fault = Text("`lmo` is given the negative gradient.", "`lmo` recibe el gradiente con el signo cambiado.")

    def judge(self, attempt: Attempt) -> Finding | None:
        asked = next((g for name, g in attempt.run.trace if name == "lmo"), None)
        if asked is None or np.shape(asked) != attempt.case["x0"].shape:
            return None
        due = attempt.objective.gradient(attempt.case["x0"])
        shown = pair(*(f"lmo({text})" for text in show_apart(due, asked)))
        return holds(not np.allclose(asked, -due, atol=0), self.fault, shown, "negated")
