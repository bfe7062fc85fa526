"""Every check's verdict on every case, and the share of the points that follows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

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


@dataclass(frozen=True, eq=False)
class Scorecard:
    """One function's attempts at an exercise's cases, with the verdict of each check."""

    attempts: Sequence[Attempt]
    """Public cases come first, so that the first failure is the one to show."""
    verdicts: Sequence[Verdict]

    @cached_property
    def failed(self) -> list[bool]:
        """For each case, whether it failed some check."""
        by_case = ([verdict.findings[i] for verdict in self.verdicts] for i in range(len(self.attempts)))
        return [not all(finding.passed for finding in findings if finding) for findings in by_case]

    @cached_property
    def unanswered(self) -> list[int]:
        """The indices of the cases whose run failed, or gave nothing that can be read."""
        return [index for index, attempt in enumerate(self.attempts) if attempt.reading is None]

    @cached_property
    def answered(self) -> list[Attempt]:
        """The attempts with an answer, on the cases where the method has something to do."""
        answered = (a for a in self.attempts if a.reading is not None and not a.is_spared)
        return [attempt for attempt in answered if not attempt.expected.is_trivial]

    def failures(self) -> Iterator[tuple[int, Finding]]:
        """Each finding that failed on an answer, with the index of its case."""
        for verdict in self.verdicts:
            yield from verdict.failures()

    def signs(self) -> set[str]:
        """The failure codes of those findings."""
        return {finding.sign for _, finding in self.failures()}


def judge(checks: Sequence[Check], attempts: Sequence[Attempt]) -> list[Verdict]:
    """Runs every check on every attempt. A case without an answer fails them all."""
    answered = [i for i, a in enumerate(attempts) if a.reading is not None and not a.is_spared]
    unjudged = [None if attempt.is_spared else NO_ANSWER for attempt in attempts]
    verdicts = []
    with np.errstate(all="ignore"):
        for check in checks:
            found = dict(zip(answered, check.judge_all([attempts[i] for i in answered]), strict=True))
            verdicts.append(Verdict(check, [found.get(i, other) for i, other in enumerate(unjudged)]))
    return verdicts


def credit(verdicts: Sequence[Verdict]) -> float:
    """The share of the points that the verdicts earn. Full marks need every check on every case."""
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
