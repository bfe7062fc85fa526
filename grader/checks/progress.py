"""Properties of a whole run, which hold whatever path it takes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from grader.checks.attempt import Attempt
from grader.checks.check import Check, at_most, holds, pair
from grader.checks.trajectory import lengths
from grader.feedback import Finding
from grader.problems.case import REGION, Array
from grader.problems.formulas import show_apart
from grader.text import Text


@dataclass(frozen=True, kw_only=True)
class Solution(Check):
    """The last point is near the fact `solution`: as near as `tol` and the reference's run lead to expect."""

    tolerance: float = 1e-6
    exact: bool = False
    """The method is finite, so the last iterate may not be left out."""

    id = "solution"
    setting = "solution"
    title = Text("Distance to the solution", "Distancia a la solución")
    fault = Text("The last point is not the solution.", "El último punto no es la solución.")

    def judge(self, attempt: Attempt) -> Finding | None:
        if not attempt.should_converge or "solution" not in attempt.case.facts:
            return None
        solution = np.atleast_1d(attempt.case.facts["solution"])
        bound = max(self.tolerance * (1 + float(np.linalg.norm(solution))), 30 * attempt.case.get("tol", 0))
        if len(attempt.track.envelope) and not self.exact:
            bound = max(bound, 3 * float(lengths(attempt.track.answer[-2:] - solution).max()))
        error = float(np.linalg.norm(attempt.answer[-1] - solution))
        return at_most(
            error, bound, None if error <= bound else pair(*show_apart(solution, attempt.answer[-1]))
        )


@dataclass(frozen=True, kw_only=True)
class Descent(Check):
    id = "descent"
    title = Text("f never rises", "f nunca sube")
    fault = Text("f rises from one point to the next.", "f sube de un punto al siguiente.")

    def judge(self, attempt: Attempt) -> Finding:
        values = attempt.values
        falls = values[1:] <= values[:-1] + 1e-10 * (1 + np.abs(values[:-1]))
        if falls.all():
            return holds(True, self.fault)
        k = int(falls.argmin()) + 1
        summary = Text("f rises by {rise:.2g} at step {k}.", "f sube {rise:.2g} en el paso {k}.")
        before, after = show_apart(values[k - 1], values[k])
        shown = pair(f"f(x[{k}]) ≤ {before}", f"f(x[{k}]) = {after}")
        return holds(False, summary.format(rise=values[k] - values[k - 1], k=k), shown, "rises")


@dataclass(frozen=True, kw_only=True)
class Feasible(Check):
    id = "feasible"
    title = Text("Distance from the set", "Distancia al conjunto")
    fault = Text("Some points are outside the feasible set.", "Hay puntos fuera del conjunto factible.")

    def judge(self, attempt: Attempt) -> Finding:
        rows = attempt.answer
        projected = np.array([attempt.case[REGION].project(x) for x in rows])
        return at_most(float(lengths(rows - projected).max()), 1e-8, sign="outside")


@dataclass(frozen=True, kw_only=True)
class Calls(Check):
    """A budget for one oracle. A case may set its own with the fact `calls_per_step`."""

    oracle: str
    per_step: float = 1.0
    spare: int = 2
    """Steps' worth of calls for starting and finishing."""

    id = "calls"
    title = Text("Number of evaluations", "Número de evaluaciones")
    fault = Text(
        "It evaluates more often than the method needs to.",
        "Hace más evaluaciones de las que el método necesita.",
    )

    def judge(self, attempt: Attempt) -> Finding:
        per_step = attempt.case.facts.get("calls_per_step", self.per_step)
        budget = int(per_step * attempt.steps + self.spare * max(per_step, 1))
        calls = attempt.run.calls.get(self.oracle, 0)
        summary = Text(
            "It calls `{oracle}` {calls} times in {steps} steps; {budget} would be plenty.",
            "Llama a `{oracle}` {calls} veces en {steps} pasos; bastan {budget}.",
        ).format(oracle=self.oracle, calls=calls, steps=attempt.steps, budget=budget)
        return Finding(calls <= budget, *pair(str(calls), f"≤ {budget}"), summary, sign="calls")


@dataclass(frozen=True, kw_only=True)
class Improves(Check):
    """Where no path is prescribed, this tells a history from one point written down many times."""

    defining: bool = True

    id = "history"
    title = Text("The list records the progress", "La lista recoge el avance")
    fault = Text("The list does not show how the run went.", "La lista no muestra cómo avanzó la ejecución.")

    def judge(self, attempt: Attempt) -> Finding | None:
        if _distinct(attempt.expected.reference) < 10 or attempt.steps < 20:
            return None
        found = _distinct(attempt.answer)
        summary = Text("It holds the same point again and again.", "Contiene el mismo punto una y otra vez.")
        return holds(found > 2, summary, sign="no history")

    def judge_all(self, attempts: Sequence[Attempt]) -> list[Finding | None]:
        """One run may start with a lucky point."""
        findings = super().judge_all(attempts)
        passed = [finding for finding in findings if finding and finding.passed]
        return [finding and passed[0] for finding in findings] if passed else findings


def _distinct(rows: Array) -> int:
    return 1 + int((rows[1:] != rows[:-1]).any(axis=1).sum())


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
class FiniteEnd(Check):
    """Where a case has the fact `exact_after`, the method reaches the solution in that many steps."""

    id = "finite"
    needs_given_steps = True
    title = Text("Exact in the promised number of steps", "Exacto en el número de pasos previsto")
    fault = Text(
        "It does not reach the solution in the number of steps that the theory promises.",
        "No llega a la solución en el número de pasos que garantiza la teoría.",
    )

    def judge(self, attempt: Attempt) -> Finding | None:
        steps = attempt.case.facts.get("exact_after")
        if steps is None or (attempt.ends_with_track and attempt.steps < steps):
            return None
        errors = lengths(attempt.answer[[0, min(steps, attempt.steps)]] - attempt.case.facts["solution"])
        return at_most(float(errors[1] / errors[0]), 1e-4)
