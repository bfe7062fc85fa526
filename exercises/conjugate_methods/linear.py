"""What the linear conjugate-gradient exercises share."""

import math

import numpy as np

from exercises.common.altering import altered
from exercises.common.samples import spelt_out
from grader.api import Case, FiniteEnd, Iterates, LinearRate, Mistake, Quadratic, Solver, Stop, Text, case

SEVEN = case(Quadratic(np.diag(np.arange(1.0, 8)), np.ones(7)), x0=np.arange(7) + 2)
LINEAR_CHECKS = [Iterates(guard=1e-7), Stop(margin=3), LinearRate(of_value=True, factor=4), FiniteEnd()]


def with_rate(problem: Case, condition: float) -> Case:
    root = math.sqrt(condition)
    return spelt_out(problem, "A").knowing(rate=((root - 1) / (root + 1)) ** 2)


def from_zero(solver: Solver) -> Mistake:
    at_zero = altered(solver, x0=lambda x0: 0 * x0)
    return Mistake(
        "assumes_zero_start",
        Text("It takes for granted that x0 is zero.", "Da por supuesto que x0 es cero."),
        Text(
            "Look at your first point, and at your first residual.",
            "Revisa tu primer punto y tu primer residuo.",
        ),
        [
            at_zero,
            altered(at_zero, then=lambda result, x0: [x0, *result[1:]]),
            altered(at_zero, then=lambda result, x0: [x0 + x for x in result]),
        ],
    )
