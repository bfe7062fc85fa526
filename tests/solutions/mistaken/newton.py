"""Newton's method and its safeguards, each with one mistake."""

import numpy as np
from numpy.linalg import solve
from scipy.linalg import cholesky, solve_triangular


def _run(update, grad, x0, tol, max_iter):
    xs = [np.array(x0, dtype=float)]
    for k in range(max_iter):
        if np.linalg.norm(grad(xs[-1])) <= tol:
            break
        xs.append(update(xs[-1], k))
    return xs


def _searched(direction, line_search):
    def update(x, k):
        d = direction(x)
        return x + line_search(x, d) * d

    return update


def newton__not_inverted(f, grad, hess, x0, tol, max_iter):
    return _run(lambda x, k: x - hess(x) @ grad(x), grad, x0, tol, max_iter)


def newton__elementwise_division(f, grad, hess, x0, tol, max_iter):
    return _run(lambda x, k: x - grad(x) / hess(x), grad, x0, tol, max_iter)


def newton__elementwise_division__reciprocal(f, grad, hess, x0, tol, max_iter):
    return _run(lambda x, k: x - (1 / hess(x)) @ grad(x), grad, x0, tol, max_iter)


def newton__elementwise_division__diagonal(f, grad, hess, x0, tol, max_iter):
    return _run(lambda x, k: x - grad(x) / np.diag(hess(x)), grad, x0, tol, max_iter)


def newton__hessian_frozen(f, grad, hess, x0, tol, max_iter):
    inverse = np.linalg.inv(hess(x0))
    return _run(lambda x, k: x - inverse @ grad(x), grad, x0, tol, max_iter)


def damped_newton__step_ignored(f, grad, hess, x0, line_search, tol, max_iter):
    def update(x, k):
        d = -solve(hess(x), grad(x))
        line_search(x, d)
        return x + d

    return _run(update, grad, x0, tol, max_iter)


def damped_newton__direction_normalised(f, grad, hess, x0, line_search, tol, max_iter):
    def direction(x):
        d = -solve(hess(x), grad(x))
        return d / np.linalg.norm(d)

    return _run(_searched(direction, line_search), grad, x0, tol, max_iter)


def lazy_newton__renewed_always(f, grad, hess, x0, period, tol, max_iter):
    return _run(lambda x, k: x - solve(hess(x), grad(x)), grad, x0, tol, max_iter)


def lazy_newton__renewed_never(f, grad, hess, x0, period, tol, max_iter):
    H = hess(x0)
    return _run(lambda x, k: x - solve(H, grad(x)), grad, x0, tol, max_iter)


def _factor(
    A, delta, beta, shift=lambda A, tau: A + tau * np.eye(len(A)), cumulative=False, factor=np.linalg.cholesky
):
    tau = max(0, beta - min(np.diag(A)))
    while True:
        shifted = shift(A, tau)
        if cumulative:
            A = shifted
        try:
            L = factor(shifted)
            if min(np.diag(L)) >= np.sqrt(delta):
                return L
        except np.linalg.LinAlgError:
            pass
        tau = max(2 * tau, beta)


def identity_modification__upper_factor(A, delta, beta):
    return _factor(A, delta, beta, factor=cholesky)


def identity_modification__added_everywhere(A, delta, beta):
    return _factor(A, delta, beta, shift=lambda A, tau: A + tau)


def identity_modification__added_everywhere__capped(A, delta, beta):
    tau = max(0, beta - min(np.diag(A)))
    for _ in range(100):
        if min(np.linalg.eigvalsh(A + tau)) >= delta:
            break
        tau = max(2 * tau, beta)
    return np.linalg.cholesky(A + tau)


def identity_modification__added_cumulatively(A, delta, beta):
    return _factor(A, delta, beta, cumulative=True)


def identity_modification__delta_ignored(A, delta, beta):
    return _factor(A, 0, beta)


def _modified(grad, hess, x0, line_search, delta, beta, tol, max_iter, apply):
    return _run(
        _searched(lambda x: apply(_factor(hess(x), delta, beta), -grad(x)), line_search),
        grad,
        x0,
        tol,
        max_iter,
    )


def modified_newton__no_modification(f, grad, hess, x0, line_search, delta, beta, tol, max_iter):
    return _run(_searched(lambda x: -solve(hess(x), grad(x)), line_search), grad, x0, tol, max_iter)


def modified_newton__no_modification__cholesky(f, grad, hess, x0, line_search, delta, beta, tol, max_iter):
    def direction(x):
        L = np.linalg.cholesky(hess(x))
        return solve(L.T, solve(L, -grad(x)))

    return _run(_searched(direction, line_search), grad, x0, tol, max_iter)


def modified_newton__one_solve(f, grad, hess, x0, line_search, delta, beta, tol, max_iter):
    return _modified(grad, hess, x0, line_search, delta, beta, tol, max_iter, solve)


def modified_newton__one_solve__upper(f, grad, hess, x0, line_search, delta, beta, tol, max_iter):
    return _modified(grad, hess, x0, line_search, delta, beta, tol, max_iter, lambda L, r: solve(L.T, r))


def modified_newton__solves_swapped(f, grad, hess, x0, line_search, delta, beta, tol, max_iter):
    return _modified(
        grad, hess, x0, line_search, delta, beta, tol, max_iter, lambda L, r: solve(L, solve(L.T, r))
    )


def modified_newton__transpose_missing(f, grad, hess, x0, line_search, delta, beta, tol, max_iter):
    return _modified(grad, hess, x0, line_search, delta, beta, tol, max_iter, lambda L, r: solve(L @ L, r))


def modified_newton__transpose_missing__triangular(
    f, grad, hess, x0, line_search, delta, beta, tol, max_iter
):
    def apply(L, r):
        return solve_triangular(L, solve_triangular(L, r, lower=True), lower=True)

    return _modified(grad, hess, x0, line_search, delta, beta, tol, max_iter, apply)


def modified_newton__direction_normalised(f, grad, hess, x0, line_search, delta, beta, tol, max_iter):
    def apply(L, r):
        d = solve(L.T, solve(L, r))
        return d / np.linalg.norm(d)

    return _modified(grad, hess, x0, line_search, delta, beta, tol, max_iter, apply)
