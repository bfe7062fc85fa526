"""The interface of a check, and what it finds."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from grader.checks.attempt import Attempt
from grader.feedback import Finding
from grader.text import Text


@dataclass(frozen=True, kw_only=True)
class Check(ABC):
    """Subclass it as a frozen dataclass: it travels in the answer key."""

    weight: float = 1.0
    defining: bool = False
    """Failing it means that the method is not the one asked for, which earns at most half."""

    id: ClassVar[str]
    title: ClassVar[Text]
    fault: ClassVar[Text]
    """What the report says when it fails and no known mistake explains it."""
    setting: ClassVar[str] = ""
    """The key of the assignment's `tolerances` that replaces its field `tolerance`."""
    needs_trace: ClassVar[bool] = False
    """It reads `attempt.run.trace`, the points at which the oracles were called."""
    needs_given_steps: ClassVar[bool] = False
    """It holds only with the statement's steps and stop, so a solver that chooses its own is spared it."""

    @abstractmethod
    def judge(self, attempt: Attempt) -> Finding | None:
        """The finding on one attempt, or None where the check does not apply."""

    def judge_all(self, attempts: Sequence[Attempt]) -> list[Finding | None]:
        """Override it for a verdict that depends on several cases."""
        return [self.judge(attempt) for attempt in attempts]


def at_most(error: float, bound: float, values: tuple[Text, Text] | None = None, sign: str = "") -> Finding:
    """The finding on an error that has a bound. `nan` fails."""
    found, allowed = figures(error, bound)
    return Finding(bool(error <= bound), *pair(found, f"≤ {allowed}"), None, values, sign)


def figures(error: float, bound: float) -> tuple[str, str]:
    """Both to two digits. An error that would then look equal to the bound that it exceeds is rounded up."""
    found, allowed = f"{error:.2g}", f"{bound:.2g}"
    if error > bound > 0 and found == allowed:
        found = f"{float(allowed) + 10 ** (math.floor(math.log10(float(allowed))) - 1):.2g}"
    return found, allowed


def holds(passed: bool, summary: Text, values: tuple[Text, Text] | None = None, sign: str = "") -> Finding:
    """The finding on a condition that is met or not."""
    met, unmet = Text("holds", "se cumple"), Text("does not hold", "no se cumple")
    return Finding(bool(passed), met if passed else unmet, Text.same(""), summary, values, sign)


def pair(expected: str, found: str) -> tuple[Text, Text]:
    return Text.same(expected), Text.same(found)


def in_steps(steps: int) -> Text:
    return Text("1 step", "1 paso") if steps == 1 else Text(f"{steps} steps", f"{steps} pasos")
