"""Gradient methods that also keep part of the last step."""

from collections.abc import Callable

import numpy as np

from reference.driver import constant, descend, iterate
from reference.notation import Function, Gradient, Iterates, Vector, floats
from reference.run import Run
from reference.stopping import Tolerance, never

Momentum = Callable[[int], float]


def heavy_ball(
    f: Function, grad: Gradient, x0: Vector, alpha: float, beta: float, tol: Tolerance, max_iter: int
) -> Iterates:
    """Polyak's method. With `optimal_parameters`, its rate on a quadratic is (√κ − 1)/(√κ + 1)."""
    return iterate(lambda run: run.x - alpha * run.g + beta * run.s, grad, x0, tol, max_iter)


def nesterov_momentum(k: int) -> float:
    return (k - 1) / (k + 2)


def look_ahead(run: Run, momentum: Momentum = nesterov_momentum) -> Vector:
    """y = x_k + β_k (x_k − x_{k−1})."""
    return run.x + momentum(run.k) * run.s


def nesterov(
    f: Function,
    grad: Gradient,
    x0: Vector,
    alpha: float,
    tol: Tolerance,
    max_iter: int,
    *,
    momentum: Momentum = nesterov_momentum,
) -> Iterates:
    """A gradient step from the look-ahead point. For convex f and α ≤ 1/M, f − f* = O(1/k²)."""

    def update(run: Run) -> Vector:
        y = look_ahead(run, momentum)
        return y - alpha * floats(grad(y))

    return iterate(update, grad, x0, tol, max_iter)


class AdamDirection:
    """d = −m̂/(√v̂ + eps), from running means m of the gradient and v of its square."""

    def __init__(self, beta1: float, beta2: float, eps: float) -> None:
        self.beta1, self.beta2, self.eps = beta1, beta2, eps
        self.m = self.v = np.zeros(1)

    def __call__(self, run: Run) -> Vector:
        self.m = self.beta1 * self.m + (1 - self.beta1) * run.g
        self.v = self.beta2 * self.v + (1 - self.beta2) * self.square(run.g)
        m_hat, v_hat = self.corrected(run.k + 1)
        return -m_hat / self.scale(v_hat)

    def square(self, g: Vector) -> Vector:
        return g * g

    def corrected(self, k: int) -> tuple[Vector, Vector]:
        """The means began at 0, so the weights of their k terms add up to only 1 − βᵏ."""
        return self.m / (1 - self.beta1**k), self.v / (1 - self.beta2**k)

    def scale(self, v_hat: Vector) -> Vector:
        return np.sqrt(v_hat) + self.eps


def adam(
    grad: Gradient,
    x0: Vector,
    step: float,
    beta1: float,
    beta2: float,
    eps: float,
    max_iter: int,
    *,
    direction: type[AdamDirection] = AdamDirection,
) -> Iterates:
    """Kingma and Ba's method. But for eps, its iterates do not depend on the scale of f."""
    return descend(direction(beta1, beta2, eps), constant(step), grad, x0, never, max_iter)
