"""The vocabulary of the course."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

Vector = NDArray[np.float64]
Matrix = NDArray[np.float64]
Iterates = list[Vector]
"""[x0, x1, ..., xK], the start included."""

ScalarFunction = Callable[[float], float]
Function = Callable[[Vector], float]
Gradient = Callable[[Vector], Vector]
Hessian = Callable[[Vector], Matrix]
LineSearch = Callable[[Vector, Vector], float]
"""The step to take from x along d."""
Projection = Callable[[Vector], Vector]
LinearMinimiser = Callable[[Vector], Vector]
"""The point of the set that minimises ⟨g, ·⟩."""


def floats(values: ArrayLike) -> Vector:
    """Lists and integer arrays as a float array. A float array is returned as it is, not copied."""
    return np.asarray(values, dtype=np.float64)


class Problem(Protocol):
    """min f subject to h(x) = 0 and g(x) ≤ 0. Jacobians have one row per constraint."""

    def f(self, x: Vector) -> float: ...
    def grad(self, x: Vector) -> Vector: ...
    def h(self, x: Vector) -> Vector: ...
    def jac_h(self, x: Vector) -> Matrix: ...
    def g(self, x: Vector) -> Vector: ...
    def jac_g(self, x: Vector) -> Matrix: ...
    def hess(self, x: Vector, lam: Vector, mu: Vector) -> Matrix:
        """The Hessian in x of L = f + λᵀh + μᵀg."""


class Triple(NamedTuple):
    x: Vector
    lam: Vector
    mu: Vector
