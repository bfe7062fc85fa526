"""Gradient methods that also keep part of the last step."""

from collections.abc import Callable

from reference.driver import iterate
from reference.notation import Function, Gradient, Iterates, Vector, floats
from reference.run import Run
from reference.stopping import Tolerance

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
