"""Smooth objectives built from data. `b` tilts each of them by −bᵀx, which moves the minimiser at will."""

from dataclasses import dataclass

import numpy as np

from grader.problems.case import Array
from grader.problems.formulas import polynomial, quadratic_terms, show, variable
from grader.problems.objective import Objective


class _Tilted(Objective):
    b: Array

    @property
    def size(self) -> int:
        return len(self.b)


@dataclass(frozen=True)
class Quadratic(_Tilted):
    """½xᵀQx − bᵀx."""

    Q: Array
    b: Array

    def value(self, x: Array) -> float:
        return float(x.dot(0.5 * self.Q.dot(x) - self.b))

    def gradient(self, x: Array) -> Array:
        gradient: Array = self.Q.dot(x) - self.b
        return gradient

    def hessian(self, x: Array) -> Array:
        return self.Q.copy()

    def formula(self) -> str:
        if self.size <= 3:
            return polynomial(quadratic_terms(self.Q, -self.b))
        return f"½xᵀQx − bᵀx, Q = {show(self.Q, 3)}, b = {show(self.b, 3)}"


@dataclass(frozen=True)
class Quartic(Quadratic):
    """½xᵀQx − bᵀx + Σ c_i x_i⁴. With an indefinite Q it has several wells."""

    c: Array

    def value(self, x: Array) -> float:
        squares = x * x
        return super().value(x) + float(self.c.dot(squares * squares))

    def gradient(self, x: Array) -> Array:
        return super().gradient(x) + 4 * self.c * x * x * x

    def hessian(self, x: Array) -> Array:
        return self.Q + np.diag(12 * self.c * x * x)

    def formula(self) -> str:
        if self.size > 3:
            return f"Σ c_i x_i⁴ + {super().formula()}, c = {show(self.c, 3)}"
        fourth_powers = [(c, f"{variable(i)}⁴") for i, c in enumerate(self.c)]
        return polynomial([*fourth_powers, *quadratic_terms(self.Q, -self.b)])


@dataclass(frozen=True)
class LeastSquares(_Tilted):
    """½‖Ax − y‖² − bᵀx."""

    A: Array
    y: Array
    b: Array

    def value(self, x: Array) -> float:
        residual = self.A.dot(x) - self.y
        return float(0.5 * residual.dot(residual) - self.b.dot(x))

    def gradient(self, x: Array) -> Array:
        gradient: Array = (self.A.dot(x) - self.y).dot(self.A) - self.b
        return gradient

    def hessian(self, x: Array) -> Array:
        return self.A.T @ self.A

    def formula(self) -> str:
        return Quadratic(self.A.T @ self.A, self.A.T @ self.y + self.b).formula() + " + const"


@dataclass(frozen=True)
class Logistic(_Tilted):
    """Σ log(1 + exp(a_iᵀx)) + ½ridge‖x‖² − bᵀx, the labels being folded into the rows of A."""

    A: Array
    ridge: float
    b: Array

    def value(self, x: Array) -> float:
        return float(np.logaddexp(0, self.A.dot(x)).sum() + x.dot(0.5 * self.ridge * x - self.b))

    def gradient(self, x: Array) -> Array:
        gradient: Array = self._probabilities(x).dot(self.A) + self.ridge * x - self.b
        return gradient

    def hessian(self, x: Array) -> Array:
        p = self._probabilities(x)
        hessian: Array = (self.A.T * (p * (1 - p))) @ self.A + self.ridge * np.eye(self.size)
        return hessian

    def formula(self) -> str:
        return f"Σ log(1 + exp(a_iᵀx)) + {self.ridge / 2:.3g}‖x‖² − bᵀx, n = {self.size}"

    def _probabilities(self, x: Array) -> Array:
        p: Array = 0.5 + 0.5 * np.tanh(0.5 * self.A.dot(x))
        return p


@dataclass(frozen=True)
class LogSumExp(_Tilted):
    """log Σ exp(a_iᵀx + c_i) + ½ridge‖x‖² − bᵀx."""

    A: Array
    c: Array
    ridge: float
    b: Array

    def value(self, x: Array) -> float:
        return float(np.logaddexp.reduce(self.A.dot(x) + self.c) + x.dot(0.5 * self.ridge * x - self.b))

    def gradient(self, x: Array) -> Array:
        gradient: Array = self._weights(x).dot(self.A) + self.ridge * x - self.b
        return gradient

    def hessian(self, x: Array) -> Array:
        weights = self._weights(x)
        centred = self.A - weights.dot(self.A)
        hessian: Array = (centred.T * weights) @ centred + self.ridge * np.eye(self.size)
        return hessian

    def formula(self) -> str:
        return f"log Σ exp(a_iᵀx + c_i) + {self.ridge / 2:.3g}‖x‖² − bᵀx, n = {self.size}"

    def _weights(self, x: Array) -> Array:
        z = self.A.dot(x) + self.c
        weights: Array = np.exp(z - np.logaddexp.reduce(z))
        return weights
