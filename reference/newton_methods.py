"""Newton's method, and the ways to make it safer or cheaper."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

import numpy as np
from numpy.linalg import LinAlgError, cholesky, solve

from reference.driver import Direction, constant, descend, searched
from reference.notation import Function, Gradient, Hessian, Iterates, LineSearch, Matrix, Vector, floats
from reference.run import Run
from reference.stopping import Tolerance


def newton_direction(hess: Hessian) -> Direction:
    return lambda run: -floats(solve(hess(run.x), run.g))


def newton(f: Function, grad: Gradient, hess: Hessian, x0: Vector, tol: Tolerance, max_iter: int) -> Iterates:
    """Of order 2 near a stationary point with a regular Hessian, be it a minimum or not."""
    return descend(newton_direction(hess), constant(1.0), grad, x0, tol, max_iter)


def damped_newton(
    f: Function,
    grad: Gradient,
    hess: Hessian,
    x0: Vector,
    line_search: LineSearch,
    tol: Tolerance,
    max_iter: int,
) -> Iterates:
    """It keeps order 2 if the line search tries the step 1 first."""
    return descend(newton_direction(hess), searched(line_search), grad, x0, tol, max_iter)


def lazy_newton(
    f: Function, grad: Gradient, hess: Hessian, x0: Vector, period: int, tol: Tolerance, max_iter: int
) -> Iterates:
    """One Hessian serves for `period` steps."""
    hessians: list[Matrix] = []

    def direction(run: Run) -> Vector:
        if run.k % period == 0:
            hessians[:] = [hess(run.x)]
        return -floats(solve(hessians[0], run.g))

    return descend(direction, constant(1.0), grad, x0, tol, max_iter)


def pivots_suffice(L: Matrix, delta: float) -> bool:
    """min L_ii ≥ √δ. This is cheaper than λ_min(LLᵀ) ≥ δ, and does not imply it."""
    return bool(np.diag(L).min() >= np.sqrt(delta))


def shifts(A: Matrix, beta: float) -> Iterator[float]:
    """The values of τ to try, until they overflow or cannot grow."""
    tau = max(0.0, beta - float(np.diag(A).min()))
    while np.isfinite(tau):
        yield tau
        if tau == 0 and beta <= 0:
            return
        tau = max(2 * tau, beta)


def first_safe_factor(candidates: Iterable[Matrix], is_safe: Callable[[Matrix], bool]) -> Matrix:
    for candidate in candidates:
        with suppress(LinAlgError):
            if is_safe(L := floats(cholesky(candidate))):
                return L
    raise LinAlgError("no multiple of the identity makes A definite: is it finite, and beta positive?")


def identity_modification(
    A: Matrix, delta: float, beta: float, *, suffices: Callable[[Matrix, float], bool] = pivots_suffice
) -> Matrix:
    """The lower L with LLᵀ = A + τI, for the first τ tried that makes it safely definite."""
    A = floats(A)
    shifted = (A + tau * np.eye(len(A)) for tau in shifts(A, beta))
    return first_safe_factor(shifted, lambda L: suffices(L, delta))


def modified_newton(
    f: Function,
    grad: Gradient,
    hess: Hessian,
    x0: Vector,
    line_search: LineSearch,
    delta: float,
    beta: float,
    tol: Tolerance,
    max_iter: int,
    *,
    factor: Callable[[Matrix, float, float], Matrix] = identity_modification,
) -> Iterates:
    """LLᵀd = −∇f gives a descent direction even where the Hessian is indefinite."""

    def direction(run: Run) -> Vector:
        L = factor(hess(run.x), delta, beta)
        return solve(L.T, solve(L, -run.g))

    return descend(direction, searched(line_search), grad, x0, tol, max_iter)
