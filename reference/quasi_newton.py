"""Methods that learn H ≈ (∇²f)⁻¹ from s = x_{k+1} − x_k and y = ∇f(x_{k+1}) − ∇f(x_k).

Each update meets the secant equation Hy = s. Those of rank two keep H positive definite if sᵀy > 0, as Wolfe
steps ensure.
"""

from collections.abc import Callable

import numpy as np
from numpy.linalg import norm

from reference.driver import descend, searched
from reference.notation import Function, Gradient, Iterates, LineSearch, Matrix, Vector, floats
from reference.run import Run
from reference.stopping import Tolerance

SecantUpdate = Callable[[Matrix, Vector, Vector], Matrix]


def dfp_update(H: Matrix, s: Vector, y: Vector) -> Matrix:
    H, s, y = floats(H), floats(s), floats(y)
    Hy = H @ y
    updated: Matrix = H + np.outer(s, s) / (s @ y) - np.outer(Hy, Hy) / (y @ Hy)
    return updated


def bfgs_update(H: Matrix, s: Vector, y: Vector) -> Matrix:
    H, s, y = floats(H), floats(s), floats(y)
    rho = 1 / (s @ y)
    V = np.eye(len(s)) - rho * np.outer(s, y)
    updated: Matrix = V @ H @ V.T + rho * np.outer(s, s)
    return updated


def broyden_update(H: Matrix, s: Vector, y: Vector, xi: float) -> Matrix:
    """From DFP at ξ = 0 to BFGS at ξ = 1."""
    H, s, y = floats(H), floats(s), floats(y)
    tau = y @ H @ y
    v = s / (s @ y) - H @ y / tau
    updated: Matrix = dfp_update(H, s, y) + xi * tau * np.outer(v, v)
    return updated


def is_negligible(v: Vector, y: Vector) -> bool:
    return bool(abs(v @ y) <= 1e-8 * norm(v) * norm(y))


def sr1_update(
    H: Matrix, s: Vector, y: Vector, *, skips: Callable[[Vector, Vector], bool] = is_negligible
) -> Matrix:
    """The only symmetric update of rank one. It may leave H indefinite, and its denominator may vanish."""
    H, s, y = floats(H), floats(s), floats(y)
    v = s - H @ y
    return H.copy() if skips(v, y) else H + np.outer(v, v) / float(v @ y)


class SecantDirection:
    """d = −H∇f, from H_0 = I."""

    H: Matrix

    def __init__(self, update: SecantUpdate) -> None:
        self.update = update

    def __call__(self, run: Run) -> Vector:
        self.H = self.learn(run) if run.k else np.eye(len(run.x))
        return -self.H @ run.g

    def learn(self, run: Run) -> Matrix:
        s, y = run.s, run.y
        return self.update(self.H, s, y) if s @ y > 0 else self.H


def dfp(
    f: Function, grad: Gradient, x0: Vector, line_search: LineSearch, tol: Tolerance, max_iter: int
) -> Iterates:
    """Superlinear with a tight line search; with a loose one it can stall."""
    return descend(SecantDirection(dfp_update), searched(line_search), grad, x0, tol, max_iter)


def bfgs(
    f: Function, grad: Gradient, x0: Vector, line_search: LineSearch, tol: Tolerance, max_iter: int
) -> Iterates:
    """Superlinear if the line search tries the step 1 first (Dennis and Moré)."""
    return descend(SecantDirection(bfgs_update), searched(line_search), grad, x0, tol, max_iter)


def broyden(
    f: Function, grad: Gradient, x0: Vector, line_search: LineSearch, xi: float, tol: Tolerance, max_iter: int
) -> Iterates:
    """With exact steps, every ξ gives the same iterates (Dixon)."""
    direction = SecantDirection(lambda H, s, y: broyden_update(H, s, y, xi))
    return descend(direction, searched(line_search), grad, x0, tol, max_iter)
