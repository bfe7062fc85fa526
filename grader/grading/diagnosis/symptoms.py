"""Mistakes that are known by how the answer fails, where it has no one wrong value to compare with."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from grader.grading.diagnosis.work import Work


class Symptom(ABC):
    is_fallback: ClassVar[bool] = False
    """The mistake's outputs are compared first."""
    explains_standstill: bool = False
    """It also accounts for work that returns only its start."""

    @abstractmethod
    def shown_by(self, work: Work) -> bool: ...


@dataclass(frozen=True)
class Signs(Symptom):
    """Some check fails in the first of these ways, and none in a way that is not listed."""

    signs: tuple[str, ...]
    alone: bool = True
    """If False, other failures may come with it."""
    explains_standstill: bool = False

    def shown_by(self, work: Work) -> bool:
        found = work.signs()
        return self.signs[0] in found and (
            not self.alone or (found <= set(self.signs) and not work.unanswered)
        )


@dataclass(frozen=True)
class RunsPastTolerance(Symptom):
    """The iterates are right, but the loop ends only at round-off or on an exact zero, if at all."""

    def shown_by(self, work: Work) -> bool:
        answered = [attempt for attempt in work.attempts if attempt.reading is not None]
        if any(attempt.track.departure(attempt.answer) is not None for attempt in answered):
            return False
        late = [work.attempts[i] for i, finding in work.failures() if finding.sign in ("late", "over")]
        ends = [np.linalg.norm(attempt.objective.gradient(attempt.answer[-1])) for attempt in late]
        if len(late) > 1 and sum(not end > 1e-13 for end in ends) > len(late) / 2:
            return True
        never_ends = any(a.run.failure and a.run.failure.kind != "exception" for a in work.attempts)
        return never_ends and bool(re.search(r"!=\s*0|while\b.*(>\s*0(\.0*)?\s*[:)a]|\bany\b)", work.source))


@dataclass(frozen=True)
class FailsOnlyWhere(Symptom):
    """It goes wrong on cases that have this fact: there alone, or there alone without an answer."""

    fact: str

    def shown_by(self, work: Work) -> bool:
        marked = {index for index, attempt in enumerate(work.attempts) if self.fact in attempt.case.facts}
        lost = set(work.unanswered) or {index for index, failed in enumerate(work.failed) if failed}
        return lost <= marked


@dataclass(frozen=True)
class OnlyRises(Symptom):
    """On every case, each point of the history is at least as high as the last."""

    def shown_by(self, work: Work) -> bool:
        return "rises" in work.signs() and all((np.diff(a.values) >= 0).all() for a in work.telling)


@dataclass(frozen=True)
class RatioForOrder(Symptom):
    """The first number returned is the quotient of the last two errors."""

    def shown_by(self, work: Work) -> bool:
        pairs = [(a.answer[0], a.case["errors"][-1] / a.case["errors"][-2]) for a in work.telling]
        alike = [
            abs(found - ratio) <= 0.05 * ratio or abs(found * ratio - 1) <= 0.05 for found, ratio in pairs
        ]
        return sum(alike) > 1 and all(
            abs(found - ratio) <= 0.2 or same for (found, ratio), same in zip(pairs, alike, strict=True)
        )


@dataclass(frozen=True)
class Written(Symptom):
    """The work fails, and its source holds the mistake in a form whose output is not on record."""

    pattern: str
    unless: str = r"(?!)"
    is_fallback: ClassVar[bool] = True

    def shown_by(self, work: Work) -> bool:
        code = re.sub(r'(?s:""".*?""")|#.*', "", work.source)
        return bool(re.search(self.pattern, code)) and not re.search(self.unless, code)
