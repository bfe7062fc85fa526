"""What theorems promise of directions and of quasi-Newton matrices."""

from dataclasses import dataclass

import numpy as np

from grader.checks.attempt import Attempt, lengths
from grader.checks.check import Check, at_most, holds, pair
from grader.feedback import Finding
from grader.problems.case import Array
from grader.text import Text


def _sizeable_steps(attempt: Attempt) -> Array:
    """The first steps, while they are long enough for their angles to be exact."""
    steps = np.diff(attempt.answer[:9], axis=0)
    tiny = ~(lengths(steps) > 1e-2)
    return steps[: tiny.argmax()] if tiny.any() else steps


@dataclass(frozen=True, kw_only=True)
class Orthogonal(Check):
    id = "orthogonal"
    title = Text("Cosine between consecutive steps", "Coseno entre pasos consecutivos")
    fault = Text("Consecutive steps are not orthogonal.", "Los pasos consecutivos no son ortogonales.")

    def judge(self, attempt: Attempt) -> Finding | None:
        steps = _sizeable_steps(attempt)
        if len(steps) < 2:
            return None
        units = steps / lengths(steps)[:, None]
        return at_most(float(np.abs((units[1:] * units[:-1]).sum(axis=1)).max()), 1e-3)


@dataclass(frozen=True, kw_only=True)
class Conjugate(Check):
    id = "conjugacy"
    title = Text("Steps are conjugate", "Los pasos son conjugados")
    fault = Text("The steps are not conjugate to one another.", "Los pasos no son conjugados entre sí.")

    def judge(self, attempt: Attempt) -> Finding | None:
        steps = _sizeable_steps(attempt)
        if len(steps) < 2:
            return None
        products = steps @ attempt.objective.Q @ steps.T
        norms = np.sqrt(np.diag(products))
        return at_most(float(np.abs(products / np.outer(norms, norms) - np.eye(len(steps))).max()), 1e-3)


@dataclass(frozen=True, kw_only=True)
class FiniteEnd(Check):
    """Where a case has the fact `exact_after`, the method reaches the solution in that many steps."""

    id = "finite"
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


@dataclass(frozen=True, kw_only=True)
class Secant(Check):
    id = "secant"
    title = Text("Secant equation Hy = s", "Ecuación de la secante Hy = s")
    fault = Text("The new matrix does not map y to s.", "La nueva matriz no lleva y a s.")

    def judge(self, attempt: Attempt) -> Finding:
        s, y = attempt.case["s"], attempt.case["y"]
        return at_most(float(np.linalg.norm(attempt.answer @ y - s) / np.linalg.norm(s)), 1e-5)


@dataclass(frozen=True, kw_only=True)
class SymmetricDefinite(Check):
    id = "definite"
    title = Text("Symmetric and positive definite", "Simétrica y definida positiva")
    fault = Text(
        "The new matrix is not symmetric positive definite.",
        "La nueva matriz no es simétrica definida positiva.",
    )

    def judge(self, attempt: Attempt) -> Finding:
        H = attempt.answer
        if not np.abs(H - H.T).max() <= 1e-8 * np.abs(H).max():
            return holds(False, Text("It is not symmetric.", "No es simétrica."))
        least = np.linalg.eigvalsh(H)[0]
        summary = Text("It is not positive definite.", "No es definida positiva.")
        return holds(least > 0, summary, pair("λ_min > 0", f"λ_min = {least:.4g}"))
