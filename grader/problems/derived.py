"""Objectives that are made from another."""

from dataclasses import dataclass

import numpy as np

from grader.problems.case import Array
from grader.problems.objective import Objective


@dataclass(frozen=True)
class Sliced(Objective):
    """A function of the first variables alone, with the others held at `rest`."""

    base: Objective
    rest: Array

    @property
    def size(self) -> int:
        return self.base.size - len(self.rest)

    def value(self, x: Array) -> float:
        return self.base.value(np.concatenate([x, self.rest]))

    def gradient(self, x: Array) -> Array:
        return self.base.gradient(np.concatenate([x, self.rest]))[: len(x)]

    def hessian(self, x: Array) -> Array:
        return self.base.hessian(np.concatenate([x, self.rest]))[: len(x), : len(x)]

    def formula(self) -> str:
        return f"F(x, c), F = {self.base.formula()}"


@dataclass(frozen=True)
class Scaled(Objective):
    """A multiple of a function."""

    base: Objective
    factor: float

    @property
    def size(self) -> int:
        return self.base.size

    def value(self, x: Array) -> float:
        return self.factor * self.base.value(x)

    def gradient(self, x: Array) -> Array:
        return self.factor * self.base.gradient(x)

    def hessian(self, x: Array) -> Array:
        return self.factor * self.base.hessian(x)
