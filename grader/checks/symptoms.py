"""Mistakes that are known by how the answer fails, where it has no one wrong value to compare with."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from grader.analysis.code import Code
from grader.checks.scorecard import Scorecard


class Symptom(ABC):
    """A test for one mistake. Subclass it as a frozen dataclass: it travels in the answer key."""

    is_fallback: bool = False
    """The mistake's outputs are compared first."""
    explains_standstill: bool = False
    """It also accounts for work that returns only its start."""

    @abstractmethod
    def shown_by(self, card: Scorecard, code: Code) -> bool:
        """Whether work that lost points shows the mistake."""

    def rules_out(self, code: Code) -> bool:
        """Whether the source shows that it is some other mistake, which only gives the same answers."""
        return False


@dataclass(frozen=True)
class Signs(Symptom):
    """Some check fails in the first of these ways, and none in a way that is not listed."""

    signs: tuple[str, ...]
    alone: bool = True
    """If False, other failures may come with it."""
    explains_standstill: bool = False

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        found = card.signs()
        return self.signs[0] in found and (
            not self.alone or (found <= set(self.signs) and not card.unanswered)
        )


@dataclass(frozen=True)
class FailsOnlyWhere(Symptom):
    """It goes wrong on cases that have this fact: there alone, or there alone without an answer."""

    fact: str
    is_fallback: bool = False

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        marked = {index for index, attempt in enumerate(card.attempts) if self.fact in attempt.case.facts}
        lost = set(card.unanswered) or {index for index, failed in enumerate(card.failed) if failed}
        return lost <= marked
