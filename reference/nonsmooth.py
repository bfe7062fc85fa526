"""Convex functions with kinks."""

import math
from collections.abc import Callable

import numpy as np

from reference.driver import descend, iterate, steepest
from reference.notation import Function, Gradient, Iterates, Matrix, Vector, floats
from reference.run import Run
from reference.stopping import never, steps_below


def max_affine_subgradient(A: Matrix, b: Vector, x: Vector) -> Vector:
    """A subgradient of max(Ax + b). The whole subdifferential is the hull of the active rows."""
    A = floats(A)
    return np.array(A[np.argmax(A @ x + b)], dtype=float)


def subgradient_descent(f: Function, subgrad: Gradient, x0: Vector, step: float, max_iter: int) -> Iterates:
    """α_k = step/√(k+1). Steps may go uphill, but the best value so far is O(log k/√k) from f*."""
    return descend(steepest, lambda run, d: step / math.sqrt(run.k + 1), subgrad, x0, never, max_iter)


def soft_threshold(z: float, lam: float) -> float:
    return math.copysign(max(abs(z) - lam, 0.0), z)


def lasso_coordinate_descent(
    A: Matrix,
    b: Vector,
    lam: float,
    x0: Vector,
    tol: float,
    max_iter: int,
    *,
    threshold: Callable[[float, float], float] = soft_threshold,
) -> Iterates:
    """Sweeps of exact coordinate steps on ½‖Ax − b‖² + lam‖x‖₁."""
    A = floats(A)
    G, c = A.T @ A, A.T @ b

    def sweep(run: Run) -> Vector:
        x = run.x.copy()
        for i in range(len(x)):
            correlation = c[i] - G[i] @ x + G[i, i] * x[i]  # Of column i with what the others leave of b.
            x[i] = threshold(correlation, lam) / G[i, i] if G[i, i] else 0.0
        return x

    return iterate(sweep, lambda x: G @ x - c, x0, steps_below(tol), max_iter)
