"""How a particle swarm is judged: by where most of its runs end."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from grader.api import Attempt, Check, Code, Finding, Scorecard, Symptom, Text, at_most, pair


@dataclass(frozen=True, kw_only=True)
class GlobalBasin(Check):
    """The last point is within the fact `radius` of the solution, in a share `quorum` of the runs."""

    weight: float = 3.0
    defining: bool = True
    quorum: float = 0.5

    id = "basin"
    title = Text(
        "Finds the global minimum in most runs", "Encuentra el mínimo global en la mayoría de las ejecuciones"
    )
    fault = Text(
        "It finds the global minimum no more often than blind sampling would.",
        "No encuentra el mínimo global más a menudo que un muestreo a ciegas.",
    )

    def judge(self, attempt: Attempt) -> Finding | None:
        facts = attempt.case.facts
        if "radius" not in facts:
            return None
        return at_most(float(np.linalg.norm(attempt.answer[-1] - facts["solution"])), facts["radius"])

    def judge_all(self, attempts: Sequence[Attempt]) -> list[Finding | None]:
        findings = super().judge_all(attempts)
        found = [finding.passed for finding in findings if finding]
        measured, expected = pair(f"{sum(found)}/{len(found)}", f"≥ {self.quorum:.0%}")
        enough = sum(found) >= self.quorum * len(found)
        return [
            finding
            and dataclasses.replace(
                finding, passed=finding.passed or enough, measured=measured, expected=expected
            )
            for finding in findings
        ]


@dataclass(frozen=True)
class OnlyRises(Symptom):
    """On every case, each point of the history is at least as high as the last."""

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        return "rises" in card.signs() and all((np.diff(a.values) >= 0).all() for a in card.answered)
