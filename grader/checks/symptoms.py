"""Mistakes that are known by how the answer fails, where it has no one wrong value to compare with."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from grader.analysis.code import Code
from grader.checks.scorecard import Scorecard


class Symptom(ABC):
    """A test for one mistake. Subclass it as a frozen dataclass: it travels in the answer key."""

    is_fallback: ClassVar[bool] = False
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
