"""The state of an iterative method, as its direction, step rule and stop see it."""

from dataclasses import dataclass, field

from reference.notation import Iterates, Vector


@dataclass
class Run:
    iterates: Iterates
    gradients: list[Vector]
    directions: list[Vector] = field(default_factory=list)
    steps: list[float] = field(default_factory=list)

    @property
    def k(self) -> int:
        return len(self.iterates) - 1

    @property
    def x(self) -> Vector:
        return self.iterates[-1]

    @property
    def g(self) -> Vector:
        return self.gradients[-1]

    @property
    def s(self) -> Vector:
        """x_k − x_{k−1}, with x_{−1} = x_0."""
        return self.x - self.iterates[max(self.k - 1, 0)]

    @property
    def y(self) -> Vector:
        """∇f(x_k) − ∇f(x_{k−1}), with x_{−1} = x_0."""
        return self.g - self.gradients[max(self.k - 1, 0)]
