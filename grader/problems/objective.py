"""The interface of a function to minimise."""

from abc import ABC, abstractmethod

import numpy as np

from grader.problems.case import Array
from grader.problems.declaring import oracle


class Objective(ABC):
    """Subclass it as a frozen dataclass whose fields are numbers, arrays or other objectives."""

    @property
    @abstractmethod
    def size(self) -> int:
        """The number of variables."""

    @abstractmethod
    @oracle("vector", names="f g")
    def value(self, x: Array) -> float: ...

    @abstractmethod
    @oracle("vector", names="grad subgrad dg")
    def gradient(self, x: Array) -> Array: ...

    @oracle("vector", names="hess")
    def hessian(self, x: Array) -> Array:
        """Central differences of the gradient, unless a subclass knows better."""
        h = 1e-5
        rows = np.array([self.gradient(x + e) - self.gradient(x - e) for e in h * np.eye(self.size)])
        return (rows + rows.T) / (4 * h)

    @oracle("vector", "vector")
    def hess_vec(self, x: Array, v: Array) -> Array:
        return self.hessian(x) @ v

    def formula(self) -> str:
        """How a report writes the function, in plain text."""
        return type(self).__name__
