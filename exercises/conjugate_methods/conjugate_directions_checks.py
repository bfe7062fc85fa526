"""The check that the steps are conjugate."""

from dataclasses import dataclass

import numpy as np

from grader.api import Attempt, Check, Finding, Text, at_most, sizeable_steps


@dataclass(frozen=True, kw_only=True)
class Conjugate(Check):
    id = "conjugacy"
    needs_given_steps = True
    title = Text("Steps are conjugate", "Los pasos son conjugados")
    fault = Text("The steps are not conjugate to one another.", "Los pasos no son conjugados entre sí.")

    def judge(self, attempt: Attempt) -> Finding | None:
        steps = sizeable_steps(attempt)
        if len(steps) < 2:
            return None
        products = steps @ attempt.objective.Q @ steps.T
        norms = np.sqrt(np.diag(products))
        return at_most(float(np.abs(products / np.outer(norms, norms) - np.eye(len(steps))).max()), 1e-3)
