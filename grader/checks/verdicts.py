"""Every check on every case, and the credit that follows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from grader.checks.attempt import Attempt
from grader.checks.check import Check
from grader.feedback import Finding
from grader.text import Text

PARTIAL_CREDIT = 0.5
"""A check that fails somewhere earns this much of its share of passed cases; it also caps a wrong method."""

NO_ANSWER = Finding(False, Text("no answer", "sin respuesta"), Text.same(""), sign="no answer")


@dataclass(frozen=True)
class Verdict:
    """One check, with a finding for each attempt: None where it does not apply."""

    check: Check
    findings: Sequence[Finding | None]

    @property
    def judged(self) -> list[Finding]:
        return [finding for finding in self.findings if finding]

    @property
    def passed(self) -> bool:
        return all(finding.passed for finding in self.judged)

    def failures(self) -> Iterator[tuple[int, Finding]]:
        """On the cases that have an answer."""
        for index, finding in enumerate(self.findings):
            if finding and not finding.passed and finding is not NO_ANSWER:
                yield index, finding


def judge(checks: Sequence[Check], attempts: Sequence[Attempt]) -> list[Verdict]:
    """A case without an answer fails every check."""
    answered = [i for i, a in enumerate(attempts) if a.reading is not None and not a.is_spared]
    unjudged = [None if attempt.is_spared else NO_ANSWER for attempt in attempts]
    verdicts = []
    with np.errstate(all="ignore"):
        for check in checks:
            found = dict(zip(answered, check.judge_all([attempts[i] for i in answered]), strict=True))
            verdicts.append(Verdict(check, [found.get(i, other) for i, other in enumerate(unjudged)]))
    return verdicts


def case_passed(verdicts: Sequence[Verdict], index: int) -> bool:
    return all(finding.passed for verdict in verdicts if (finding := verdict.findings[index]))


def credit(verdicts: Sequence[Verdict]) -> float:
    """Between 0 and 1. Full marks need every check on every case."""
    verdicts = [verdict for verdict in verdicts if verdict.judged]
    earned = sum(
        verdict.check.weight * (1 if verdict.passed else PARTIAL_CREDIT * _share_passed(verdict))
        for verdict in verdicts
    )
    share = earned / sum(verdict.check.weight for verdict in verdicts)
    wrong_method = any(verdict.check.defining and not verdict.passed for verdict in verdicts)
    return min(share, PARTIAL_CREDIT) if wrong_method else share


def _share_passed(verdict: Verdict) -> float:
    return sum(finding.passed for finding in verdict.judged) / len(verdict.judged)
