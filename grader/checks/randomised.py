"""Methods that draw at random, judged by what every sound run has in common."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from grader.checks.attempt import Attempt
from grader.checks.check import Check, Finding, at_most, holds, pair
from grader.problems.formulas import show
from grader.text import Text


@dataclass(frozen=True, kw_only=True)
class CoordinateSteps(Check):
    weight: float = 4.0
    defining: bool = True

    id = "coordinates"
    title = Text("One coordinate a step, to its minimum", "Una coordenada por paso, hasta su mínimo")
    fault = Text(
        "A step is not an exact step in one coordinate.",
        "Un paso no es un paso exacto en una sola coordenada.",
    )

    def judge(self, attempt: Attempt) -> Finding:
        rows, Q = attempt.answer, attempt.objective.Q
        near = 1e-9 * (1 + np.abs(attempt.case["x0"]).max())
        moved = ~(np.abs(np.diff(rows, axis=0)) <= near / 100)
        exact = np.abs((rows[1:] @ Q - attempt.objective.b) / np.diag(Q)) <= near
        good = np.where(
            moved.any(axis=1), (moved.sum(axis=1) == 1) & (moved & exact).any(axis=1), exact.any(axis=1)
        )
        if good.all():
            return holds(True, self.fault)
        k = int(good.argmin()) + 1
        summary = Text(
            "Step {k} moves {count} coordinate(s), and is not an exact step in one.",
            "El paso {k} mueve {count} coordenada(s) y no es un paso exacto en una sola.",
        ).format(k=k, count=moved[k - 1].sum())
        return holds(False, summary, pair(f"x[{k - 1}] = {show(rows[k - 1])}", f"x[{k}] = {show(rows[k])}"))


@dataclass(frozen=True, kw_only=True)
class RandomOrder(Check):
    """The order has no period, and differs between the cases with the fact `twin`, which differ only in `rng`."""

    weight: float = 2.0
    defining: bool = True

    id = "random"
    title = Text("Coordinates drawn from rng", "Coordenadas sorteadas con rng")
    fault = Text(
        "The order of the coordinates does not come from `rng`.",
        "El orden de las coordenadas no sale de `rng`.",
    )

    def judge(self, attempt: Attempt) -> Finding | None:
        order, n = np.abs(np.diff(attempt.answer[:41], axis=0)).argmax(axis=1), attempt.answer.shape[1]
        if len(order) < n + 24:
            return None
        summary = Text("The coordinates come in a fixed cycle.", "Las coordenadas siguen un ciclo fijo.")
        return holds(bool((order[n:] != order[:-n]).any()), summary, sign="cyclic")

    def judge_all(self, attempts: Sequence[Attempt]) -> list[Finding | None]:
        findings = super().judge_all(attempts)
        twins = [i for i, attempt in enumerate(attempts) if "twin" in attempt.case.facts]
        if len(twins) > 1 and np.array_equal(*(attempts[i].answer for i in twins[:2])):
            summary = Text(
                "Two different generators give the same run.",
                "Dos generadores distintos dan la misma ejecución.",
            )
            for i in twins:
                if (finding := findings[i]) is None or finding.passed:
                    findings[i] = holds(False, summary, sign="rng unused")
        return findings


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
