"""Methods for f + h, where f is smooth and the convex h has kinks."""

from collections.abc import Callable

import numpy as np
from numpy.linalg import solve

from reference.driver import iterate
from reference.momentum import Momentum, look_ahead, nesterov_momentum
from reference.notation import Function, Gradient, Iterates, Matrix, Vector, floats
from reference.run import Run
from reference.stopping import Tolerance, steps_below

Prox = Callable[[Vector, float], Vector]
"""From z and t, the minimiser of t·h(x) + ½‖x − z‖²."""


def shrink(z: Vector, t: float) -> Vector:
    """Soft thresholding, which is the `Prox` of ‖x‖₁."""
    return floats(np.sign(z) * np.maximum(np.abs(z) - t, 0))


def proximal_gradient(
    f: Function, grad: Gradient, prox: Prox, x0: Vector, step: float, tol: Tolerance, max_iter: int
) -> Iterates:
    """For a convex f and step ≤ 1/M, f + h is within ‖x_0 − x*‖²/(2·step·k) of its minimum."""
    stop = tol if callable(tol) else steps_below(tol)
    return iterate(lambda run: floats(prox(run.x - step * run.g, step)), grad, x0, stop, max_iter)


def fista(
    f: Function,
    grad: Gradient,
    prox: Prox,
    x0: Vector,
    step: float,
    tol: Tolerance,
    max_iter: int,
    *,
    momentum: Momentum = nesterov_momentum,
) -> Iterates:
    """The same step from the look-ahead point, which turns O(1/k) into O(1/k²)."""

    def update(run: Run) -> Vector:
        y = look_ahead(run, momentum)
        return floats(prox(y - step * floats(grad(y)), step))

    return iterate(update, grad, x0, tol if callable(tol) else steps_below(tol), max_iter)


def ridge_step(A: Matrix, b: Vector, rho: float, z: Vector, u: Vector) -> Vector:
    """The minimiser of ½‖Ax − b‖² + ½ρ‖x − z + u‖²."""
    return floats(solve(A.T @ A + rho * np.eye(len(z)), A.T @ b + rho * (z - u)))


def admm_lasso(
    A: Matrix,
    b: Vector,
    lam: float,
    rho: float,
    max_iter: int,
    *,
    x_update: Callable[[Matrix, Vector, float, Vector, Vector], Vector] = ridge_step,
    z_update: Callable[[Vector, Vector, float], Vector] = lambda x, u, t: shrink(x + u, t),
    u_update: Callable[[Vector, Vector, Iterates], Vector] = lambda u, x, zs: u + x - zs[-1],
) -> Iterates:
    """ADMM on ½‖Ax − b‖² + lam‖z‖₁ with x = z, whose multiplier is ρu. It converges for every ρ > 0."""
    A, b = floats(A), floats(b)
    zs, u = [np.zeros(A.shape[1])], np.zeros(A.shape[1])
    for _ in range(max_iter):
        x = x_update(A, b, rho, zs[-1], u)
        zs.append(z_update(x, u, lam / rho))
        u = u_update(u, x, zs)
    return zs
