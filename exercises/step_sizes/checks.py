"""The conditions that a step α along d may have to meet, and how a search fails them. φ(α) = f(x + αd)."""

import ast
from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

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
    Signs,
    Symptom,
    Text,
    call_points,
    holds,
    lengths,
    pair,
)

ROUND_OFF = 1e-10


def decrease_share(case: Case, alpha: float) -> float:
    """(φ(α) − φ(0)) / (αφ′(0)): the share of the tangent's promise that the step keeps."""
    f, x, d = case[OBJECTIVE], case["x"], case["d"]
    if not 0 < alpha < 1e-11:
        return float((f.value(x + alpha * d) - f.value(x)) / (alpha * (f.gradient(x) @ d)))
    return 1.0  # The limit, where the difference would be round-off.


def slope_share(case: Case, alpha: float) -> float:
    """φ′(α) / φ′(0)."""
    f, x, d = case[OBJECTIVE], case["x"], case["d"]
    return float((f.gradient(x + alpha * d) @ d) / (f.gradient(x) @ d))


def step_within(
    share: float, low: float, high: float, name: str, alpha: float, signs: tuple[str, str]
) -> Finding:
    if not alpha > 0:
        not_positive = Text("The step is not a positive number.", "El paso no es un número positivo.")
        return holds(False, not_positive, pair("α > 0", f"α = {alpha:.6g}"), "not positive")
    sign = "" if low - ROUND_OFF <= share <= high + ROUND_OFF else signs[share > high]
    summary = {
        "short": Text("The step is too short.", "El paso es demasiado corto."),
        "long": Text("The step is too long.", "El paso es demasiado largo."),
        "steep": Text("The step ends where φ rises steeply.", "El paso termina donde φ sube con fuerza."),
    }.get(sign)
    bounds = [f"{low:.4g} ≤ "] * (low > -1e9) + [name] + [f" ≤ {high:.4g}"] * (high < 1e9)
    return holds(
        not sign,
        summary or Text.same(""),
        pair("".join(bounds), f"α = {alpha:.6g}: {name} = {share:.4g}"),
        sign,
    )


@dataclass(frozen=True, kw_only=True)
class SufficientDecrease(Check):
    constant: str = "c1"
    defining: bool = True

    id = "armijo"
    needs_trace = True
    title = Text("Sufficient decrease (Armijo)", "Descenso suficiente (Armijo)")
    fault = Text("The step does not decrease f enough.", "El paso no reduce f lo suficiente.")

    def judge(self, attempt: Attempt) -> Finding:
        alpha, least = float(attempt.answer), attempt.case[self.constant]
        share = decrease_share(attempt.case, alpha) if alpha > 0 else 0.0
        return step_within(share, least, float("inf"), "(φ(α) − φ(0))/(αφ′(0))", alpha, ("long", "long"))


@dataclass(frozen=True, kw_only=True)
class OwnTrials(AnswerRule):
    """The longest step tried that decreases f enough, for a search that is given σ and chooses its trials."""

    def answer(self, case: Case, run: CaseRun, given: Collection[str]) -> Array | None:
        if "sigma" not in given or "beta" in given:
            return None
        x, d = case["x"], case["d"]
        offsets = call_points(run, len(x), "f") - x
        steps = offsets @ d / (d @ d)
        trials = steps[
            (steps > 0) & (lengths(offsets - np.outer(steps, d)) <= 1e-9 * lengths(offsets) + 1e-14)
        ]
        accepted = [alpha for alpha in trials if decrease_share(case, alpha) >= case["sigma"]]
        if not accepted or ("s" in given and not np.isclose(trials[0], case["s"])):
            return None
        alpha = max(accepted)
        # A tiny step always decreases f enough, so it must come of a search.
        is_first = np.isclose(alpha, trials[0]) and ("s" in given or alpha >= 0.5)
        return np.array(alpha) if is_first or ((trials > alpha) & (trials < 11 * alpha)).any() else None


@dataclass(frozen=True, kw_only=True)
class Curvature(Check):
    strong: bool = False
    defining: bool = True

    id = "curvature"
    title = Text("Curvature condition", "Condición de curvatura")
    fault = Text(
        "The step does not meet the curvature condition.", "El paso no cumple la condición de curvatura."
    )

    def judge(self, attempt: Attempt) -> Finding:
        alpha, c2 = float(attempt.answer), attempt.case["c2"]
        low = -c2 if self.strong else -float("inf")
        return step_within(
            slope_share(attempt.case, alpha), low, c2, "φ′(α)/φ′(0)", alpha, ("steep", "short")
        )


@dataclass(frozen=True, kw_only=True)
class NotTooShort(Check):
    """Goldstein's second inequality."""

    defining: bool = True

    id = "goldstein"
    title = Text("Not too short (Goldstein)", "No demasiado corto (Goldstein)")
    fault = Text(
        "The step is too short for Goldstein's rule.",
        "El paso es demasiado corto para la regla de Goldstein.",
    )

    def judge(self, attempt: Attempt) -> Finding:
        alpha, most = float(attempt.answer), 1 - attempt.case["sigma"]
        share = decrease_share(attempt.case, alpha) if alpha > 0 else 0.0
        return step_within(share, -float("inf"), most, "(φ(α) − φ(0))/(αφ′(0))", alpha, ("long", "short"))


@dataclass(frozen=True, kw_only=True)
class WithinLimit(Check):
    """0 ≤ α ≤ s, give or take `tol`."""

    id = "interval"
    title = Text("The step is in [0, s]", "El paso está en [0, s]")
    fault = Text("The step is outside [0, s].", "El paso queda fuera de [0, s].")

    def judge(self, attempt: Attempt) -> Finding:
        alpha, s, tol = float(attempt.answer), attempt.case["s"], attempt.case["tol"]
        return holds(
            -tol <= alpha <= s + tol, self.fault, pair(f"0 ≤ α ≤ {s:.6g}", f"α = {alpha:.6g}"), "outside"
        )


@dataclass(frozen=True)
class WithoutSigma(Symptom):
    """A search has few possible answers, so a wrong slope can give those of a condition that lacks σ."""

    is_fallback = True

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        return False

    def rules_out(self, code: Code) -> bool:
        products = (node for node in code.all(ast.BinOp) if isinstance(node.op, ast.Mult))
        return any(code.argument_in(factor) == "sigma" for p in products for factor in (p.left, p.right))


@dataclass(frozen=True)
class NeverGrows(Symptom):
    """No step longer than the first is ever tried, and the search fails where one is needed."""

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        lost = [attempt for attempt, failed in zip(card.attempts, card.failed, strict=True) if failed]
        trials = [_trials(attempt) for attempt in card.attempts]
        only_shrinks = all(steps and max(steps) <= steps[0] * (1 + 1e-9) for steps in trials)
        stuck = any(attempt.case.facts.get("needs") == "growth" for attempt in lost)
        return (
            only_shrinks
            and stuck
            and not CurvatureReversed().shown_by(card, code)
            and "long" not in card.signs()
        )


@dataclass(frozen=True)
class CurvatureReversed(Symptom):
    """It accepts steps that are too short at once, and passes over steps that meet both conditions."""

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        accepts_short = passes_over = False
        for attempt in card.attempts:
            case, trials = attempt.case, _trials(attempt)
            if not trials or decrease_share(case, trials[0]) < case["c1"]:
                continue
            kept = attempt.reading is not None and bool(np.isclose(attempt.answer, trials[0]))
            slope = slope_share(case, trials[0])
            if kept != (slope > case["c2"]) and slope >= -case["c2"]:
                return False
            accepts_short |= slope > case["c2"]
            passes_over |= abs(slope) <= case["c2"]
        return accepts_short and passes_over


@dataclass(frozen=True)
class OneWay(Symptom):
    """Its steps fail in this one way, and it never tries a step that would mend that."""

    sign: Literal["short", "long"]

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        towards = 1 if self.sign == "short" else -1
        mends = any(
            towards * (steps[-1] - steps[0]) > 1e-9 * steps[0]
            for steps in map(_trials, card.attempts)
            if steps
        )
        return Signs((self.sign,)).shown_by(card, code) and not mends


def _trials(attempt: Attempt) -> list[float]:
    """The steps at which the oracles were called, in order."""
    x, d = attempt.case["x"], attempt.case["d"]
    steps = (float((point - x) @ d / (d @ d)) for _, point in attempt.run.trace[:400])
    return [step for step in steps if step > 1e-12]
