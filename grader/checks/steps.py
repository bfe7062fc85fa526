"""The conditions that a step α along d may be asked to meet. φ(α) = f(x + αd)."""

from dataclasses import dataclass

from grader.checks.attempt import Attempt
from grader.checks.check import Check, holds, pair
from grader.feedback import Finding
from grader.problems.case import OBJECTIVE, Case
from grader.text import Text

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
