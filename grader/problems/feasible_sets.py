"""The closed convex sets behind the oracles `project` and `lmo`."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from grader.problems.case import Array
from grader.problems.declaring import oracle
from grader.problems.formulas import show


class FeasibleSet(ABC):
    """A closed convex set."""

    @property
    @abstractmethod
    def size(self) -> int: ...

    @abstractmethod
    @oracle("vector")
    def project(self, z: Array) -> Array: ...

    @abstractmethod
    @oracle("vector", names="lmo")
    def minimise_linear(self, g: Array) -> Array:
        """A point of the set that minimises ⟨g, ·⟩."""

    @abstractmethod
    def formula(self) -> str: ...

    def excess(self, x: Array) -> float:
        """Positive outside the set and negative inside, so that a plot can trace its edge."""
        return float(np.linalg.norm(x - self.project(x))) - 1e-9


@dataclass(frozen=True)
class Box(FeasibleSet):
    lower: Array
    upper: Array

    @property
    def size(self) -> int:
        return len(self.lower)

    def project(self, z: Array) -> Array:
        return np.minimum(np.maximum(z, self.lower), self.upper)

    def minimise_linear(self, g: Array) -> Array:
        return np.where(g > 0, self.lower, self.upper)

    def excess(self, x: Array) -> float:
        return float(np.maximum(self.lower - x, x - self.upper).max())

    def formula(self) -> str:
        return f"{show(self.lower, 4)} ≤ x ≤ {show(self.upper, 4)}"


@dataclass(frozen=True)
class Ball(FeasibleSet):
    center: Array
    radius: float

    @property
    def size(self) -> int:
        return len(self.center)

    def project(self, z: Array) -> Array:
        offset = z - self.center
        distance = float(offset.dot(offset)) ** 0.5
        return z.copy() if distance <= self.radius else self.center + self.radius / distance * offset

    def minimise_linear(self, g: Array) -> Array:
        length = float(g.dot(g)) ** 0.5
        return self.center - (self.radius / length if length else 0.0) * g

    def excess(self, x: Array) -> float:
        return float(np.linalg.norm(x - self.center)) - self.radius

    def formula(self) -> str:
        return f"‖x − {show(self.center, 4)}‖ ≤ {self.radius:.4g}"


@dataclass(frozen=True)
class Simplex(FeasibleSet):
    variables: int

    @property
    def size(self) -> int:
        return self.variables

    def project(self, z: Array) -> Array:
        thresholds = (np.sort(z)[::-1].cumsum() - 1) / np.arange(1, len(z) + 1)
        return np.maximum(z - float(thresholds.max()), 0)

    def minimise_linear(self, g: Array) -> Array:
        vertex = np.zeros(self.variables)
        vertex[g.argmin()] = 1
        return vertex

    def formula(self) -> str:
        return "x ≥ 0, Σx = 1"
