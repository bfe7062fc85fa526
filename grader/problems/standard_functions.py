"""The classic test functions, and the change of coordinates that keeps their answers from being memorised."""

from dataclasses import dataclass

import numpy as np

from grader.problems.case import Array
from grader.problems.objective import Objective


@dataclass(frozen=True)
class Rosenbrock(Objective):
    """A curved valley, lowest at (1, 1)."""

    steepness: float = 100.0

    @property
    def size(self) -> int:
        return 2

    def value(self, x: Array) -> float:
        u, v = x
        return float(self.steepness * (v - u * u) ** 2 + (1 - u) ** 2)

    def gradient(self, x: Array) -> Array:
        u, v = x
        across = 2 * self.steepness * (v - u * u)
        return np.array([-2 * u * across - 2 * (1 - u), across])

    def hessian(self, x: Array) -> Array:
        (u, v), s = x, self.steepness
        return np.array([[12 * s * u * u - 4 * s * v + 2, -4 * s * u], [-4 * s * u, 2 * s]])

    def formula(self) -> str:
        return f"{self.steepness:.4g}(x₂ − x₁²)² + (1 − x₁)²"


@dataclass(frozen=True)
class Himmelblau(Objective):
    """Four minima, one of them at (3, 2)."""

    @property
    def size(self) -> int:
        return 2

    def value(self, x: Array) -> float:
        u, v = x
        return float((u * u + v - 11) ** 2 + (u + v * v - 7) ** 2)

    def gradient(self, x: Array) -> Array:
        u, v = x
        first, second = u * u + v - 11, u + v * v - 7
        return np.array([4 * u * first + 2 * second, 2 * first + 4 * v * second])

    def hessian(self, x: Array) -> Array:
        u, v = x
        return np.array([[12 * u * u + 4 * v - 42, 4 * (u + v)], [4 * (u + v), 12 * v * v + 4 * u - 26]])

    def formula(self) -> str:
        return "(x₁² + x₂ − 11)² + (x₁ + x₂² − 7)²"


@dataclass(frozen=True)
class Rastrigin(Objective):
    """A bowl with a local minimum near every point of the integer grid. The lowest is the origin."""

    variables: int
    ripple: float = 10.0

    @property
    def size(self) -> int:
        return self.variables

    def value(self, x: Array) -> float:
        return float(x.dot(x) + self.ripple * (self.variables - np.cos(2 * np.pi * x).sum()))

    def gradient(self, x: Array) -> Array:
        return 2 * x + 2 * np.pi * self.ripple * np.sin(2 * np.pi * x)

    def hessian(self, x: Array) -> Array:
        return np.diag(2 + 4 * np.pi**2 * self.ripple * np.cos(2 * np.pi * x))

    def formula(self) -> str:
        return f"Σ (x_i² + {self.ripple:.3g}(1 − cos 2πx_i))"


@dataclass(frozen=True)
class Moved(Objective):
    """base(R(x − origin))."""

    base: Objective
    R: Array
    origin: Array

    @property
    def size(self) -> int:
        return len(self.origin)

    def value(self, x: Array) -> float:
        return self.base.value(self.R.dot(x - self.origin))

    def gradient(self, x: Array) -> Array:
        gradient: Array = self.base.gradient(self.R.dot(x - self.origin)).dot(self.R)
        return gradient

    def hessian(self, x: Array) -> Array:
        return self.R.T @ self.base.hessian(self.R.dot(x - self.origin)) @ self.R

    def formula(self) -> str:
        return f"F(R(x − c)), F = {self.base.formula()}"
