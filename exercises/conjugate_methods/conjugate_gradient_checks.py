"""The symptom of a conjugate gradient that waits for an exact zero."""

from dataclasses import dataclass

import numpy as np

from grader.api import Code, Scorecard, Symptom, waits_for_zero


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
