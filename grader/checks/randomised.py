"""Methods that draw at random, judged by what every sound run has in common."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from grader.checks.attempt import Attempt, lengths
from grader.checks.check import Check, at_most, holds, pair
from grader.checks.stop import Stop
from grader.feedback import Finding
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
            "Step {k} is not an exact step in one coordinate: it moves {count}.",
            "El paso {k} no es un paso exacto en una sola coordenada: mueve {count}.",
        ).format(k=k, count=moved[k - 1].sum())
        return holds(False, summary, pair(f"x[{k - 1}] = {show(rows[k - 1])}", f"x[{k}] = {show(rows[k])}"))


@dataclass(frozen=True, kw_only=True)
class RandomOrder(Check):
    """The order has no period, and leaves out no coordinate."""

    weight: float = 2.0
    defining: bool = True

    id = "random"
    title = Text("Coordinates in random order", "Coordenadas en orden aleatorio")
    fault = Text(
        "The order of the coordinates is not random.",
        "El orden de las coordenadas no es aleatorio.",
    )

    def judge(self, attempt: Attempt) -> Finding | None:
        order, n = np.abs(np.diff(attempt.answer[:41], axis=0)).argmax(axis=1), attempt.answer.shape[1]
        if len(order) < n + 24:
            return None
        moved = (attempt.answer != attempt.answer[0]).any(axis=0)
        if attempt.steps > 30 * n and 1 < moved.sum() < n:
            summary = Text("Coordinate {i} never moves.", "La coordenada {i} no se mueve nunca.")
            return holds(False, summary.format(i=moved.argmin()), sign="left out")
        summary = Text("The coordinates come in a fixed cycle.", "Las coordenadas siguen un ciclo fijo.")
        return holds(bool((order[n:] != order[:-n]).any()), summary, sign="cyclic")


@dataclass(frozen=True, kw_only=True)
class CoordinateStop(Stop):
    """The last iterate may be left out, if a step in some coordinate would have met the stop."""

    def is_one_step_short(self, attempt: Attempt) -> bool:
        Q, g = attempt.objective.Q, attempt.objective.gradient(attempt.answer[-1])
        return bool(lengths(g - Q * (g / np.diag(Q))[:, None]).min() <= attempt.case["tol"])


@dataclass(frozen=True, kw_only=True)
class FromGenerator(Check):
    """The cases with the fact `twin` differ at most in `rng`. Their runs agree just when it does."""

    id = "rng"
    title = Text("Chance comes from `rng`", "El azar sale de `rng`")
    fault = Text("The random draws do not come from `rng`.", "Los sorteos no salen de `rng`.")

    def judge(self, attempt: Attempt) -> None:
        """One run alone cannot tell."""

    def judge_all(self, attempts: Sequence[Attempt]) -> list[Finding | None]:
        first = next((attempt for attempt in attempts if "twin" in attempt.case.facts), None)
        return [
            _compare_twins(first, attempt)
            if first and attempt is not first and "twin" in attempt.case.facts
            else None
            for attempt in attempts
        ]


def _compare_twins(first: Attempt, second: Attempt) -> Finding:
    same_run = np.array_equal(first.answer, second.answer, equal_nan=True)
    if first.case["rng"] == second.case["rng"]:
        summary = Text(
            "The same generator gives two different runs.", "El mismo generador da dos ejecuciones distintas."
        )
        return holds(same_run, summary, sign="rng unused")
    summary = Text(
        "Two different generators give the same run.", "Dos generadores distintos dan la misma ejecución."
    )
    return holds(not same_run, summary, sign="rng unused")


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
