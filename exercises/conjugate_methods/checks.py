"""The check that steps are conjugate, and the symptom of a loop that waits for an exact zero."""

from dataclasses import dataclass

import numpy as np

from grader.api import (
    Attempt,
    Check,
    Code,
    Finding,
    Scorecard,
    Symptom,
    Text,
    at_most,
    sizeable_steps,
    waits_for_zero,
)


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


@dataclass(frozen=True)
class RunsPastTolerance(Symptom):
    """The iterates are right, but the loop ends only at round-off or on an exact zero, if at all."""

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        answered = [attempt for attempt in card.attempts if attempt.reading is not None]
        if any(attempt.track.departure(attempt.answer) is not None for attempt in answered):
            return False
        late = [card.attempts[i] for i, finding in card.failures() if finding.sign in ("late", "over")]
        ends = [np.linalg.norm(attempt.objective.gradient(attempt.answer[-1])) for attempt in late]
        if len(late) > 1 and sum(not end > 1e-13 for end in ends) > len(late) / 2:
            return True
        never_ends = any(a.run.failure and a.run.failure.kind != "exception" for a in card.attempts)
        return never_ends and waits_for_zero(code)
