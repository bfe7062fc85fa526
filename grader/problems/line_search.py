"""The line search that is handed to students, so that a wrong step rule is not punished twice."""

import math
from dataclasses import dataclass
from typing import Any

from grader.problems.case import Array
from grader.problems.declaring import oracle
from grader.problems.objective import Objective

C1, DEFAULT_C2 = 1e-4, 0.9
MAX_TRIALS = 80
# Near a minimiser the decrease drowns in round-off, and only the slope can tell a good step.
ROUND_OFF = 1e-13


class NotDescentError(ValueError):
    """The line search was given a direction along which f does not decrease."""


@dataclass(frozen=True)
class LineSearch:
    """The oracle `line_search` of any objective."""

    objective: Objective

    @property
    def size(self) -> int:
        return self.objective.size

    @oracle("vector", "vector")
    def line_search(self, x: Array, d: Array, *, search_c2: float = DEFAULT_C2) -> float:
        return strong_wolfe_step(self.objective, x, d, search_c2)


class Remembering:
    """A search ends where the solver asks for the gradient, and where the next search begins."""

    def __init__(self, objective: Objective) -> None:
        self.__wrapped__ = objective
        self._value: tuple[bytes, float] | None = None
        self._gradient: tuple[bytes, Array] | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self.__wrapped__, name)

    def value(self, x: Array) -> float:
        point = x.tobytes()
        if self._value is None or self._value[0] != point:
            self._value = point, self.__wrapped__.value(x)
        return self._value[1]

    def gradient(self, x: Array) -> Array:
        point = x.tobytes()
        if self._gradient is None or self._gradient[0] != point:
            self._gradient = point, self.__wrapped__.gradient(x)
        return self._gradient[1].copy()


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
