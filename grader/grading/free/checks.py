"""The checks for a solver that was not told everything: none holds its own choices against it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from grader.checks.attempt import Attempt, lengths
from grader.checks.check import Check, at_most, holds
from grader.checks.iterates import Iterates
from grader.checks.progress import Descent, Solution
from grader.feedback import Finding
from grader.text import Text

# Facts about one run, which its case carries to the checks.
STRAYS, END_UNSEEN, FINAL = "strays", "end_unseen", "final"

_NEAR = 0.05


@dataclass(frozen=True, kw_only=True)
class Follows(Iterates):
    """Whether enough steps were seen has been decided over all the cases together."""

    def judge(self, attempt: Attempt) -> Finding:
        if attempt.followed or attempt.track.departure(attempt.answer) is not None:
            return super().judge(attempt)
        return holds(True, self.fault)


@dataclass(frozen=True, kw_only=True)
class NotTheMethod(Iterates):
    """The verdict that the cases gave together, though no single step departs."""

    def judge(self, attempt: Attempt) -> Finding:
        return holds(False, Text("Its steps do not show the method.", "Sus pasos no muestran el método."))


@dataclass(frozen=True, kw_only=True)
class LastPoint(Check):
    weight: float = 3.0

    id = "last_point"
    title = Text("Returns its last iterate", "Devuelve su último iterado")
    fault = Text(
        "The point that it returns is not the one where its run ended.",
        "El punto que devuelve no es aquel en el que terminó su ejecución.",
    )

    def judge(self, attempt: Attempt) -> Finding | None:
        facts = attempt.case.facts
        return holds(not facts.get(STRAYS), self.fault) if FINAL in facts else None

    def judge_all(self, attempts: Sequence[Attempt]) -> list[Finding | None]:
        """What has the size of a point on only a few cases is some other list, such as the values of f."""
        findings = super().judge_all(attempts)
        return findings if 2 * sum(map(bool, findings)) > len(findings) else [None] * len(findings)


@dataclass(frozen=True, kw_only=True)
class Arrives(Solution):
    """A solver that keeps to the method may be stopped short by its own step, tolerance or cap."""

    is_method_known: bool = True

    def judge(self, attempt: Attempt) -> Finding | None:
        facts = attempt.case.facts
        if "solution" not in facts or attempt.answer.shape[1] != np.size(facts["solution"]):
            return None
        errors = lengths(
            np.vstack([attempt.answer, facts.get(FINAL, attempt.answer[-1])]) - facts["solution"]
        )
        finding = at_most(float(np.fmin(errors[-2], errors[-1])), _NEAR * errors[0] + self.tolerance)
        is_excused = attempt.track.departure(attempt.answer) is None
        return None if not finding.passed and is_excused else finding

    def judge_all(self, attempts: Sequence[Attempt]) -> list[Finding | None]:
        findings = super().judge_all(attempts)
        if attempts and not self.is_method_known and not any(findings):
            findings[-1] = holds(False, self.fault)
        return findings


@dataclass(frozen=True, kw_only=True)
class MostlyDescends(Descent):
    """An inexact search of the student's own may overshoot on a hard case."""

    def judge(self, attempt: Attempt) -> Finding:
        compared = attempt.answer[: max(len(attempt.track.envelope), 2)]
        return super().judge(Attempt(attempt.expected, attempt.run, compared))

    def judge_all(self, attempts: Sequence[Attempt]) -> list[Finding | None]:
        return unless_rare(super().judge_all(attempts), "rises")


def unless_rare(findings: list[Finding | None], sign: str) -> list[Finding | None]:
    shown = [finding is not None and not finding.passed and finding.sign == sign for finding in findings]
    if 2 * sum(shown) > sum(finding is not None for finding in findings):
        return findings
    return [None if is_shown else finding for finding, is_shown in zip(findings, shown, strict=True)]
