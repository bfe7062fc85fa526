"""The half of Goldstein's rule that Armijo's lacks."""

from dataclasses import dataclass

from grader.api import Attempt, Check, Finding, Text, decrease_share, step_within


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
