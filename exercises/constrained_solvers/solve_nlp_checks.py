"""The second-order check of a point that meets KKT."""

from dataclasses import dataclass

import numpy as np

from grader.api import PROBLEM, Attempt, Check, Finding, Text, holds, last_triple, residuals


@dataclass(frozen=True, kw_only=True)
class NoMaximiser(Check):
    """The Hessian of L is not negative definite along the active constraints."""

    defining: bool = True

    id = "minimiser"
    title = Text("Not a maximiser", "No es un maximizador")
    fault = Text(
        "The point meets KKT, but it is a maximiser.", "El punto cumple KKT, pero es un maximizador."
    )

    def judge(self, attempt: Attempt) -> Finding | None:
        p, (x, lam, mu) = attempt.case[PROBLEM], last_triple(attempt, attempt.answer)
        if not residuals(p, x, lam, mu).max() <= 1e-2:
            return None
        _, singular, Vt = np.linalg.svd(np.vstack([p.jac_h(x), p.jac_g(x)[mu > 1e-2], np.zeros(len(x))]))
        tangents = Vt[(singular > 1e-8).sum() :]
        curvatures = np.linalg.eigvalsh(tangents @ p.hess(x, lam, mu) @ tangents.T)
        summary = Text(
            "f falls in every feasible direction from it.", "Desde él, f baja en toda dirección factible."
        )
        return holds(not len(curvatures) or curvatures[-1] > -1e-6, summary, sign="maximiser")
