"""Linear and nonlinear least squares."""

from collections.abc import Callable
from itertools import combinations

import numpy as np
from numpy.linalg import norm

from reference.notation import Matrix, Vector, floats

FIRST_ATTEMPT = 150
"""How many of its iterations `fit_exponentials` may spend on the caller's start."""


def least_squares(A: Matrix, b: Vector) -> Vector:
    """The minimiser of ‖Ax − b‖², or the shortest one if there are many.

    QR solves the normal equations without squaring the condition number.
    """
    A, b = floats(A), floats(b)
    if np.linalg.matrix_rank(A) < A.shape[1]:
        return floats(np.linalg.lstsq(A, b, rcond=None)[0])
    Q, R = np.linalg.qr(A)
    return np.linalg.solve(R, Q.T @ b)


def levenberg_marquardt(
    residual: Callable[[Vector], Vector], jacobian: Callable[[Vector], Matrix], x0: Vector, max_iter: int
) -> Vector:
    """Gauss–Newton steps, damped more after each one that fails to lower ‖residual‖."""
    x, damping = np.array(x0, dtype=float), 1.0
    r, identity = residual(x), np.eye(len(x))
    for _ in range(max_iter):
        damped = np.vstack([jacobian(x), np.sqrt(damping) * identity])
        step = np.linalg.lstsq(damped, np.append(-r, np.zeros(len(x))), rcond=None)[0]
        if norm(step) <= 1e-12 * norm(x):
            break
        with np.errstate(over="ignore", invalid="ignore"):  # A trial that overflows is simply refused.
            trial = residual(x + step)
            improves = norm(trial) < norm(r)
        if improves:
            x, r, damping = x + step, trial, damping / 3
        else:
            damping *= 4
    return x


def start_from_grid(t: Vector, y: Vector) -> Vector:
    """The best pair of rates on a coarse grid. Given the rates, the amplitudes are a linear fit."""
    candidates = []
    for slow, fast in combinations(np.geomspace(0.1, 100, 13) / np.abs(t).max(), 2):
        basis = np.exp(-np.outer(t, [fast, slow]))
        amplitudes = np.linalg.lstsq(basis, y, rcond=None)[0]
        candidates.append((norm(basis @ amplitudes - y), [amplitudes[0], fast, amplitudes[1], slow]))
    return floats(min(candidates)[1])


def fit_exponentials(t: Vector, y: Vector, theta0: Vector, *, max_iter: int = 500) -> Vector:
    """Fits θ₁e^{−θ₂t} + θ₃e^{−θ₄t} to y by Levenberg–Marquardt.

    From a poor θ0 the two terms can merge, or one can die out, so a second start has to confirm the fit.
    """
    t, y = floats(t), floats(y)

    def residual(theta: Vector) -> Vector:
        return floats(theta[0] * np.exp(-theta[1] * t) + theta[2] * np.exp(-theta[3] * t) - y)

    def jacobian(theta: Vector) -> Matrix:
        first, second = np.exp(-theta[1] * t), np.exp(-theta[3] * t)
        return np.column_stack([first, -theta[0] * t * first, second, -theta[2] * t * second])

    theta = levenberg_marquardt(residual, jacobian, theta0, min(max_iter, FIRST_ATTEMPT))
    if max_iter <= FIRST_ATTEMPT:
        return theta
    rival = levenberg_marquardt(residual, jacobian, start_from_grid(t, y), max_iter - FIRST_ATTEMPT)
    return rival if norm(residual(rival)) < norm(residual(theta)) - 1e-12 * norm(y) else theta
