"""Methods that move along −∇f. They differ in the step. m and M are the Hessian's extreme eigenvalues."""

from collections.abc import Callable

import numpy as np

from reference.driver import constant, descend, exact_descent, searched, steepest
from reference.notation import Function, Gradient, Hessian, Iterates, LineSearch, Matrix, Vector
from reference.run import Run
from reference.step_sizes import armijo
from reference.stopping import Tolerance


def gradient_descent(
    f: Function, grad: Gradient, x0: Vector, step: float, tol: Tolerance, max_iter: int
) -> Iterates:
    """A fixed step. The error shrinks by max(|1 − step·m|, |1 − step·M|)."""
    return descend(steepest, constant(step), grad, x0, tol, max_iter)


def gradient_descent_diminishing(
    f: Function, grad: Gradient, x0: Vector, step: float, tol: Tolerance, max_iter: int
) -> Iterates:
    """α_k = step/(k+1): the steps vanish, yet their sum is infinite."""
    return descend(steepest, lambda run, d: step / (run.k + 1), grad, x0, tol, max_iter)


def gradient_descent_armijo(
    f: Function,
    grad: Gradient,
    x0: Vector,
    s: float,
    beta: float,
    sigma: float,
    tol: Tolerance,
    max_iter: int,
) -> Iterates:
    return steepest_descent(f, grad, x0, lambda x, d: armijo(f, grad, x, d, s, beta, sigma), tol, max_iter)


def steepest_descent_quadratic(Q: Matrix, b: Vector, x0: Vector, tol: Tolerance, max_iter: int) -> Iterates:
    """Exact steps. By Kantorovich's inequality, f − f* shrinks by ((M−m)/(M+m))² or better."""
    return exact_descent(steepest, Q, b, x0, tol, max_iter)


def steepest_descent(
    f: Function, grad: Gradient, x0: Vector, line_search: LineSearch, tol: Tolerance, max_iter: int
) -> Iterates:
    return descend(steepest, searched(line_search), grad, x0, tol, max_iter)


def diagonal_scaling(
    f: Function,
    grad: Gradient,
    hess: Hessian,
    x0: Vector,
    line_search: LineSearch,
    tol: Tolerance,
    max_iter: int,
) -> Iterates:
    """Newton's method with only the Hessian's diagonal."""

    def scaled(run: Run) -> Vector:
        return -run.g / np.diag(hess(run.x))

    return descend(scaled, searched(line_search), grad, x0, tol, max_iter)


def long_step(run: Run) -> float:
    """sᵀs/sᵀy, the inverse of the mean curvature along the last step."""
    return float(run.s @ run.s / (run.s @ run.y)) if run.y.any() else run.steps[-1]


def short_step(run: Run) -> float:
    """sᵀy/yᵀy, which is never longer than `long_step`."""
    return float(run.s @ run.y / (run.y @ run.y)) if run.y.any() else run.steps[-1]


def barzilai_borwein(
    f: Function,
    grad: Gradient,
    x0: Vector,
    step: float,
    tol: Tolerance,
    max_iter: int,
    *,
    later_step: Callable[[Run], float] = long_step,
) -> Iterates:
    """On a convex quadratic it converges from any start, although f may rise on the way (Raydan)."""
    return descend(steepest, lambda run, d: later_step(run) if run.k else step, grad, x0, tol, max_iter)
