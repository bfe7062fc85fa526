"""The oracle `subproblem`. Students can read it, so it is neither the Cauchy point nor the dogleg step."""

import math
from dataclasses import dataclass

import numpy as np

from grader.api import Array, oracle

_JUST_INSIDE = 1 - 1e-14
"""So that a test of the boundary with no room for round-off fails every time, and not by luck."""


@dataclass(frozen=True)
class ExactSubproblem:
    @oracle("vector", "matrix", "number")
    def subproblem(self, g: Array, B: Array, radius: float) -> Array:
        """The minimiser of the model: (B + λI)p = −g, with the least λ ≥ 0 that is definite and fits."""
        if not radius >= 0:
            raise ValueError(f"subproblem: radius = {radius:.3g}, but it must be positive")
        if radius < 1e-100 or not np.isfinite(g @ B @ g):
            return 0 * g
        curvatures, axes = np.linalg.eigh((B + B.T) / 2)
        slopes = g @ axes
        # From below, Newton's method on 1/‖p(λ)‖ = 1/radius rises to the root (Moré and Sorensen).
        shifted = curvatures - min(curvatures[0] - 1e-12 * (1 + np.abs(curvatures).max()), 0)
        p = -slopes / shifted
        if curvatures[0] > 0 and p @ p <= radius**2:
            return np.array(axes @ p)
        for _ in range(50):
            if (excess := math.sqrt(p @ p) / radius - 1) < 1e-14:
                break
            shifted = shifted + excess * (p @ p) / (p @ (p / shifted))
            p = -slopes / shifted
        if excess < -1e-8:
            # The hard case: g has no part along the axis of least curvature.
            p[0] = math.copysign(math.sqrt(radius**2 - p[1:] @ p[1:]), p[0])
        return np.array(axes @ p * (_JUST_INSIDE * radius / math.sqrt(p @ p)))
