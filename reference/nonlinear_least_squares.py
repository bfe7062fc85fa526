"""Methods for f = ½‖r(x)‖², which take JᵀJ for its Hessian. The gradient is Jᵀr."""

from collections.abc import Callable

import numpy as np
from numpy.linalg import lstsq, norm, solve

from reference.driver import iterate
from reference.notation import Gradient, Iterates, Matrix, Vector, floats
from reference.run import Run
from reference.stopping import Tolerance

Residual = Callable[[Vector], Vector]
Jacobian = Callable[[Vector], Matrix]
"""One row for each residual."""


def gradient_of(residual: Residual, jac: Jacobian) -> Gradient:
    return lambda x: floats(residual(x)) @ floats(jac(x))


def gauss_newton_step(J: Matrix, r: Vector) -> Vector:
    """The d that minimises ‖r + Jd‖. It solves JᵀJd = −Jᵀr without squaring the condition of J."""
    return floats(lstsq(J, -r, rcond=None)[0])


def gauss_newton(
    residual: Residual,
    jac: Jacobian,
    x0: Vector,
    tol: Tolerance,
    max_iter: int,
    *,
    step: Callable[[Matrix, Vector], Vector] = gauss_newton_step,
) -> Iterates:
    """Of order 2 near a solution with r = 0, and linear near one with a small r."""

    def update(run: Run) -> Vector:
        return run.x + step(floats(jac(run.x)), floats(residual(run.x)))

    return iterate(update, gradient_of(residual, jac), x0, tol, max_iter)


def damped_step(J: Matrix, r: Vector, damping: float) -> Vector:
    """Gauss–Newton's step at λ = 0. As λ grows it shortens, and turns towards −∇f."""
    return floats(solve(J.T @ J + damping * np.eye(J.shape[1]), -J.T @ r))


def levenberg_marquardt(
    residual: Residual,
    jac: Jacobian,
    x0: Vector,
    damping: float,
    tol: Tolerance,
    max_iter: int,
    *,
    step: Callable[[Matrix, Vector, float], Vector] = damped_step,
    adapt: Callable[[float, bool], float] = lambda damping, fell: damping / 10 if fell else damping * 10,
    accepts: Callable[[bool], bool] = lambda fell: fell,
) -> Iterates:
    """‖r‖ never rises: a step that does not lower it is rejected, and the point is repeated."""

    def update(run: Run) -> Vector:
        nonlocal damping
        r = floats(residual(run.x))
        trial = run.x + step(floats(jac(run.x)), r, damping)
        fell = bool(norm(residual(trial)) < norm(r))
        damping = adapt(damping, fell)
        return trial if accepts(fell) else run.x

    return iterate(update, gradient_of(residual, jac), x0, tol, max_iter)
