"""Sums of squares, with the oracles `residual` and `jac`."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from grader.api import Array, Objective, show


class SumOfSquares(Objective):
    """½‖r(x)‖²."""

    @abstractmethod
    def residual(self, x: Array) -> Array: ...

    @abstractmethod
    def jac(self, x: Array) -> Array: ...

    def value(self, x: Array) -> float:
        r = self.residual(x)
        return float(0.5 * r @ r)

    def gradient(self, x: Array) -> Array:
        return self.residual(x) @ self.jac(x)


@dataclass(frozen=True)
class Wave(SumOfSquares):
    """Fits a·sin(ωt) to data."""

    t: Array
    y: Array

    size = 2

    def residual(self, x: Array) -> Array:
        return np.array(x[0] * np.sin(x[1] * self.t) - self.y)

    def jac(self, x: Array) -> Array:
        return np.column_stack([np.sin(x[1] * self.t), x[0] * self.t * np.cos(x[1] * self.t)])

    def formula(self) -> str:
        return f"½‖r‖², r = x₁·sin(x₂t) − y, t = {show(self.t)}, y = {show(self.y)}"


@dataclass(frozen=True)
class Bent(SumOfSquares):
    """r = Ax + tanh(Bx) + (Cx)³ − y. The second term makes steps overshoot, and the third fall short."""

    A: Array
    B: Array
    C: Array
    y: Array

    @property
    def size(self) -> int:
        return len(self.A.T)

    def residual(self, x: Array) -> Array:
        return np.array(self.A @ x + np.tanh(self.B @ x) + (self.C @ x) ** 3 - self.y)

    def jac(self, x: Array) -> Array:
        levelling, cubic = 1 - np.tanh(self.B @ x) ** 2, 3 * (self.C @ x) ** 2
        return np.array(self.A + levelling[:, None] * self.B + cubic[:, None] * self.C)

    def formula(self) -> str:
        return f"½‖Ax + tanh(Bx) + (Cx)³ − y‖², with {len(self.y)} residuals"


@dataclass(frozen=True)
class Stacked(SumOfSquares):
    """One function for each residual."""

    rows: tuple[Objective, ...]

    @property
    def size(self) -> int:
        return self.rows[0].size

    def residual(self, x: Array) -> Array:
        return np.array([row.value(x) for row in self.rows])

    def jac(self, x: Array) -> Array:
        return np.array([row.gradient(x) for row in self.rows])

    def formula(self) -> str:
        return f"½‖r‖², r = ({', '.join(row.formula() for row in self.rows)})"
