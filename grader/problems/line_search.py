"""The line search that is handed to students, so that a wrong step rule is not punished twice."""

import math

from grader.problems.objective import Objective
from grader.problems.portable import Array

C1 = 1e-4
MAX_TRIALS = 80
# Near a minimiser the decrease drowns in round-off, and only the slope can tell a good step.
ROUND_OFF = 1e-13


class NotDescentError(ValueError):
    """The line search was given a direction along which f does not decrease."""


def strong_wolfe_step(objective: Objective, x: Array, d: Array, c2: float) -> float:
    """Try 1, then double or bisect. Not interpolating keeps it inexact even on a quadratic."""
    value, slope = objective.value(x), float(objective.gradient(x).dot(d))
    if not slope < 0:
        if not d.any():
            return 1.0
        raise NotDescentError(f"line_search: grad(x) @ d = {slope:.3g}, but it must be negative")
    ceiling = value + ROUND_OFF * (1 + abs(value))
    short, long, alpha = 0.0, math.inf, 1.0
    for _ in range(MAX_TRIALS):
        trial = x + alpha * d
        if not objective.value(trial) <= ceiling + C1 * alpha * slope:
            long = alpha
        else:
            trial_slope = float(objective.gradient(trial).dot(d))
            if abs(trial_slope) <= -c2 * slope:
                break
            short, long = (alpha, long) if trial_slope < 0 else (short, alpha)
        alpha = 2 * alpha if long == math.inf else (short + long) / 2
    return alpha
