"""Checks of an answer that is one value, against the reference's or an accepted variant's."""

from dataclasses import dataclass

import numpy as np

from grader.answers.values import Truth, Word
from grader.checks.attempt import Attempt
from grader.checks.check import Check, figures, holds, pair
from grader.feedback import Finding
from grader.problems.case import Array
from grader.text import Text


@dataclass(frozen=True, kw_only=True)
class Value(Check):
    """Each entry may be off by tolerance·(floor + its size). A case's fact `allowed` replaces that."""

    weight: float = 5.0
    defining: bool = True
    tolerance: float = 1e-8
    floor: float = 1.0

    id = "value"
    setting = "value"
    title = Text("The value returned", "El valor devuelto")
    fault = Text("The value returned is not the expected one.", "El valor devuelto no es el esperado.")

    def judge(self, attempt: Attempt) -> Finding:
        expected, answer = attempt.expected, attempt.answer
        excess, error, allowed, due = min(
            (self._compare(attempt, track.answer) for track in expected.tracks), key=lambda found: found[0]
        )
        values = None
        if excess > 1:
            digits = 6 if error > 1e-4 * np.abs(due).max(initial=0) else 12
            values = (
                expected.shape.show(due, expected.sizes, digits),
                expected.shape.show(answer, expected.sizes, digits),
            )
        if isinstance(expected.shape, Truth | Word):
            return holds(excess <= 1, Text("The answer is wrong.", "La respuesta es incorrecta."), values)
        off, bound = figures(error, allowed)
        summary = Text(
            f"The value is off by {off}, where {bound} is allowed.",
            f"El valor difiere en {off} y se admite {bound}.",
        )
        return Finding(excess <= 1, *pair(off, f"≤ {bound}"), summary, values)

    def _compare(self, attempt: Attempt, due: Array) -> tuple[float, float, float, Array]:
        errors = np.nan_to_num(np.abs(attempt.answer - due), nan=np.inf, posinf=np.inf).reshape(-1)
        if not errors.size:
            return 0.0, 0.0, self.tolerance, due
        allowed = attempt.case.facts.get("allowed", self.tolerance * (self.floor + np.abs(due)) + 1e-300)
        allowed = np.broadcast_to(allowed, due.shape).reshape(-1)
        worst = int((errors / allowed).argmax())
        return float(errors[worst] / allowed[worst]), float(errors[worst]), float(allowed[worst]), due
