"""Checks of the triples (x, lam, mu) that barrier and penalty methods return, one for each subproblem."""

from dataclasses import dataclass

import numpy as np

from grader.checks.attempt import Attempt
from grader.checks.check import Check, at_most, pair
from grader.feedback import Finding
from grader.text import Text


@dataclass(frozen=True, kw_only=True)
class OuterIterates(Check):
    """Against the reference, loosely, since any inner solver will do."""

    weight: float = 5.0
    defining: bool = True
    tolerance: float = 1e-4
    points_only: bool = False

    id = "iterates"
    setting = "iterates"
    title = Text("Outer iterates follow the method", "Los iterados externos siguen el método")
    fault = Text(
        "The outer iterates leave the method's path.", "Los iterados externos se apartan de los del método."
    )

    def judge(self, attempt: Attempt) -> Finding:
        shape, sizes, due = attempt.expected.shape, attempt.expected.sizes, attempt.expected.reference
        found = outer_rows(attempt)[: len(due)]
        gaps = np.abs(found - due[: len(found)]) / (1 + np.abs(due[: len(found)]).max(axis=1))[:, None]
        errors = gaps[:, : sizes[0] if self.points_only else None].max(axis=1)
        if (errors <= self.tolerance).all():
            return at_most(float(errors.max()), self.tolerance)
        k = int((errors <= self.tolerance).argmin())
        summary = Text(
            "Triple {k} is the first to depart, by {error:.2g}.",
            "La terna {k} es la primera que se aparta: difiere en {error:.2g}.",
        ).format(k=k + 1, error=errors[k])
        values = shape.show(due[k : k + 1], sizes), shape.show(found[k : k + 1], sizes)
        return Finding(False, *pair(f"{errors[k]:.2g}", f"≤ {self.tolerance:.2g}"), summary, values)


def outer_rows(attempt: Attempt) -> np.ndarray:
    """Without a first triple that only repeats the start."""
    rows, x0 = attempt.answer, attempt.case["x0"]
    return rows[1:] if len(rows) > 1 and np.array_equal(rows[0, : len(x0)], x0) else rows


@dataclass(frozen=True, kw_only=True)
class OuterCount(Check):
    id = "count"
    title = Text("Number of triples", "Número de ternas")
    fault = Text("The list does not hold `n_outer` triples.", "La lista no tiene `n_outer` ternas.")

    def judge(self, attempt: Attempt) -> Finding:
        found, due = len(outer_rows(attempt)), attempt.case["n_outer"]
        return Finding(found == due, *pair(str(found), str(due)))
