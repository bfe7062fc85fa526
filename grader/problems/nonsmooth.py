"""Convex objectives with kinks. Their `gradient` is a subgradient."""

from dataclasses import dataclass

import numpy as np

from grader.problems.case import Array
from grader.problems.formulas import polynomial, variable
from grader.problems.objective import Objective


@dataclass(frozen=True)
class MaxAffine(Objective):
    """max(Ax + b)."""

    A: Array
    b: Array

    @property
    def size(self) -> int:
        return int(self.A.shape[1])

    def value(self, x: Array) -> float:
        return float((self.A.dot(x) + self.b).max())

    def gradient(self, x: Array) -> Array:
        return np.array(self.A[(self.A.dot(x) + self.b).argmax()])

    def formula(self) -> str:
        names = [*(variable(i) for i in range(self.size)), ""]
        pieces = (polynomial(zip([*a, b], names, strict=True)) for a, b in zip(self.A, self.b, strict=True))
        return f"max({', '.join(pieces)})"


@dataclass(frozen=True)
class Lasso(Objective):
    """½‖Ax − b‖² + lam‖x‖₁."""

    A: Array
    b: Array
    lam: float

    @property
    def size(self) -> int:
        return int(self.A.shape[1])

    def value(self, x: Array) -> float:
        residual = self.A.dot(x) - self.b
        return float(0.5 * residual.dot(residual) + self.lam * np.abs(x).sum())

    def gradient(self, x: Array) -> Array:
        """The shortest subgradient, which is zero just at the minimiser."""
        smooth = (self.A.dot(x) - self.b).dot(self.A)
        at_kink = smooth - np.clip(smooth, -self.lam, self.lam)
        return np.array(np.where(x == 0, at_kink, smooth + self.lam * np.sign(x)))
