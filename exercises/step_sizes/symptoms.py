"""Mistakes of a line search, known by the steps that it tries."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from grader.api import Attempt, Code, Scorecard, Signs, Symptom, decrease_share, slope_share


@dataclass(frozen=True)
class NeverGrows(Symptom):
    """No step longer than the first is ever tried, and the search fails where one is needed."""

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        lost = [attempt for attempt, failed in zip(card.attempts, card.failed, strict=True) if failed]
        trials = [_trials(attempt) for attempt in card.attempts]
        only_shrinks = all(steps and max(steps) <= steps[0] * (1 + 1e-9) for steps in trials)
        stuck = any(attempt.case.facts.get("needs") == "growth" for attempt in lost)
        return (
            only_shrinks
            and stuck
            and not CurvatureReversed().shown_by(card, code)
            and "long" not in card.signs()
        )


@dataclass(frozen=True)
class CurvatureReversed(Symptom):
    """It accepts steps that are too short at once, and passes over steps that meet both conditions."""

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        accepts_short = passes_over = False
        for attempt in card.attempts:
            case, trials = attempt.case, _trials(attempt)
            if not trials or decrease_share(case, trials[0]) < case["c1"]:
                continue
            kept = attempt.reading is not None and bool(np.isclose(attempt.answer, trials[0]))
            slope = slope_share(case, trials[0])
            if kept != (slope > case["c2"]) and slope >= -case["c2"]:
                return False
            accepts_short |= slope > case["c2"]
            passes_over |= abs(slope) <= case["c2"]
        return accepts_short and passes_over


@dataclass(frozen=True)
class OneWay(Symptom):
    """Its steps fail in this one way, and it never tries a step that would mend that."""

    sign: Literal["short", "long"]

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        towards = 1 if self.sign == "short" else -1
        mends = any(
            towards * (steps[-1] - steps[0]) > 1e-9 * steps[0]
            for steps in map(_trials, card.attempts)
            if steps
        )
        return Signs((self.sign,)).shown_by(card, code) and not mends


def _trials(attempt: Attempt) -> list[float]:
    """The steps at which the oracles were called, in order."""
    x, d = attempt.case["x"], attempt.case["d"]
    steps = (float((point - x) @ d / (d @ d)) for _, point in attempt.run.trace[:400])
    return [step for step in steps if step > 1e-12]
