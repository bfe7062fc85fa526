"""Mistakes that are known by how the answer fails, where it has no one wrong value to compare with."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from grader.checks.attempt import Attempt
from grader.checks.steps import decrease_share, slope_share
from grader.diagnosis.work import Work


class Symptom(ABC):
    @abstractmethod
    def shown_by(self, work: Work) -> bool: ...


@dataclass(frozen=True)
class Signs(Symptom):
    """Some check fails in the first of these ways, and none in a way that is not listed."""

    signs: tuple[str, ...]
    alone: bool = True
    """If False, other failures may come with it."""

    def shown_by(self, work: Work) -> bool:
        found = work.signs()
        return self.signs[0] in found and (
            not self.alone or (found <= set(self.signs) and not work.unanswered)
        )


@dataclass(frozen=True)
class RunsPastTolerance(Symptom):
    """The iterates are right, but the loop ends only at round-off or on an exact zero, if at all."""

    def shown_by(self, work: Work) -> bool:
        if any(attempt.run.failure and attempt.run.failure.kind != "exception" for attempt in work.attempts):
            return bool(re.search(r"while\b.*(!=\s*0|>\s*0(\.0*)?\s*[:)a]|\bany\b)", work.source))
        late = [work.attempts[i] for i, finding in work.failures() if finding.sign in ("late", "over")]
        on_track = all(a.reading is not None and a.track.departure(a.answer) is None for a in work.attempts)
        ends = [np.linalg.norm(attempt.objective.gradient(attempt.answer[-1])) for attempt in late]
        return on_track and len(late) > 1 and sum(not end > 1e-13 for end in ends) > len(late) / 2


@dataclass(frozen=True)
class NeverGrows(Symptom):
    """No step longer than the first is ever tried, and the search fails where one is needed."""

    def shown_by(self, work: Work) -> bool:
        lost = [attempt for attempt, failed in zip(work.attempts, work.failed, strict=True) if failed]
        trials = [_trials(attempt) for attempt in work.attempts]
        only_shrinks = all(steps and max(steps) <= steps[0] * (1 + 1e-9) for steps in trials)
        stuck = any(attempt.case.facts.get("needs") == "growth" for attempt in lost)
        return (
            only_shrinks and stuck and not CurvatureReversed().shown_by(work) and "long" not in work.signs()
        )


@dataclass(frozen=True)
class CurvatureReversed(Symptom):
    """It accepts steps that are too short at once, and passes over steps that meet both conditions."""

    def shown_by(self, work: Work) -> bool:
        accepts_short = passes_over = False
        for attempt in work.attempts:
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


def _trials(attempt: Attempt) -> list[float]:
    """The steps at which the oracles were called, in order."""
    x, d = attempt.case["x"], attempt.case["d"]
    steps = (float((point - x) @ d / (d @ d)) for _, point in attempt.run.trace[:400])
    return [step for step in steps if step > 1e-12]
