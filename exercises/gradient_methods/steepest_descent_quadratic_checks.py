"""The check that exact steepest descent turns at right angles."""

from dataclasses import dataclass

import numpy as np

from grader.api import Attempt, Check, Finding, Text, at_most, lengths, sizeable_steps


@dataclass(frozen=True, kw_only=True)
class Orthogonal(Check):
    id = "orthogonal"
    needs_given_steps = True
    title = Text("Cosine between consecutive steps", "Coseno entre pasos consecutivos")
    fault = Text("Consecutive steps are not orthogonal.", "Los pasos consecutivos no son ortogonales.")

    def judge(self, attempt: Attempt) -> Finding | None:
        steps = sizeable_steps(attempt)
        if len(steps) < 2:
            return None
        units = steps / lengths(steps)[:, None]
        return at_most(float(np.abs((units[1:] * units[:-1]).sum(axis=1)).max()), 1e-3)
