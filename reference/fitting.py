"""Linear and nonlinear least squares."""

import numpy as np

from reference.notation import Matrix, Vector


def least_squares(A: Matrix, b: Vector) -> Vector:
    """The minimiser of ‖Ax − b‖². QR solves the normal equations without squaring the condition number."""
    Q, R = np.linalg.qr(A)
    return np.linalg.solve(R, Q.T @ b)


def fit_exponentials(t: Vector, y: Vector, theta0: Vector, *, max_iter: int = 500) -> Vector:
    """Fits θ₁e^{−θ₂t} + θ₃e^{−θ₄t} to y by Levenberg–Marquardt."""

    def residual(theta: Vector) -> Vector:
        misfit: Vector = theta[0] * np.exp(-theta[1] * t) + theta[2] * np.exp(-theta[3] * t) - y
        return misfit

    def jacobian(theta: Vector) -> Matrix:
        first, second = np.exp(-theta[1] * t), np.exp(-theta[3] * t)
        return np.column_stack([first, -theta[0] * t * first, second, -theta[2] * t * second])

    theta, damping = np.array(theta0, dtype=float), 1.0
    for _ in range(max_iter):
        r, J = residual(theta), jacobian(theta)
        step = -np.linalg.solve(J.T @ J + damping * np.eye(4), J.T @ r)
        if np.linalg.norm(step) <= 1e-11:
            break
        if np.linalg.norm(residual(theta + step)) < np.linalg.norm(r):
            theta, damping = theta + step, damping / 3
        else:
            damping *= 4
    return theta
