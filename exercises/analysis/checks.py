"""The check of a fit, the rule for differences of any width, and the symptoms of this chapter's mistakes."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from grader.api import (
    OBJECTIVE,
    AnswerRule,
    Array,
    Attempt,
    Case,
    CaseRun,
    Check,
    Code,
    Finding,
    Scorecard,
    Symptom,
    Text,
    at_most,
    call_points,
    is_same,
    matrix_factors,
    pair,
    show,
    transposed,
)

_WIDEST = 0.02


@dataclass(frozen=True, kw_only=True)
class ExponentialFit(Check):
    """The sum of squares of θ₁e^{−θ₂t} + θ₃e^{−θ₄t} − y, as a share above the least."""

    defining: bool = True
    tolerance: float = 1e-4

    id = "fit"
    setting = "value"
    title = Text("Excess in the sum of squares", "Exceso en la suma de cuadrados")
    fault = Text(
        "The parameters do not minimise the sum of squares.",
        "Los parámetros no minimizan la suma de cuadrados.",
    )

    def judge(self, attempt: Attempt) -> Finding:
        t, y = attempt.case["t"], attempt.case["y"]

        def misfit(theta: Array) -> float:
            return float(
                ((theta[0] * np.exp(-theta[1] * t) + theta[2] * np.exp(-theta[3] * t) - y) ** 2).sum()
            )

        best, found = attempt.expected.reference, attempt.answer
        values = pair(*(f"θ = {show(theta)}, Σr² = {misfit(theta):.6g}" for theta in (best, found)))
        sign = "on the way" if misfit(found) < misfit(attempt.case["theta0"]) else "no better"
        return at_most(max(misfit(found) / misfit(best) - 1, 0.0), self.tolerance, values, sign)


@dataclass(frozen=True)
class RatioForOrder(Symptom):
    """The first number returned is the quotient of the last two errors."""

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        pairs = [(a.answer[0], a.case["errors"][-1] / a.case["errors"][-2]) for a in card.answered]
        alike = [
            abs(found - ratio) <= 0.05 * ratio or abs(found * ratio - 1) <= 0.05 for found, ratio in pairs
        ]
        return sum(alike) > 1 and all(
            abs(found - ratio) <= 0.2 or same for (found, ratio), same in zip(pairs, alike, strict=True)
        )


@dataclass(frozen=True)
class TransposedOnTheRight(Symptom):
    """It has `A @ A.T`."""

    is_fallback = True

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        products = filter(None, map(matrix_factors, code.parents))
        return any((matrix := transposed(right)) and is_same(left, matrix) for left, right in products)


@dataclass(frozen=True)
class UsesDeterminant(Symptom):
    """It calls `det`, and computes no eigenvalue."""

    is_fallback = True

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        return bool(code.calls("det")) and not code.calls("eig", "eigh", "eigvals", "eigvalsh")


@dataclass(frozen=True, kw_only=True)
class OwnDifferences(AnswerRule):
    """The quotients of the points that it evaluated, for a function that chooses its widths."""

    def answer(self, case: Case, run: CaseRun, given: Collection[str]) -> Array | None:
        if "h" in given or "x" not in case:
            return None
        f, x = case[OBJECTIVE].value, case["x"]
        shifts = call_points(run, len(x), "f") - x
        quotients = []
        for i, e in enumerate(np.eye(len(x))):
            # Undoing a perturbation may leave round-off in the other coordinates.
            widths = [h[i] for h in shifts if 1e-11 < abs(h[i]) > 1e4 * np.abs(h - h[i] * e).max()]
            if not widths or max(map(abs, widths)) > _WIDEST * (1 + abs(x[i])):
                return None
            low, high = min(0, *widths), max(0, *widths)
            quotients.append((f(x + high * e) - f(x + low * e)) / (high - low))
        return np.array(quotients)
