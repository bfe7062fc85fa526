"""Conjugate directions and gradients, each with one mistake."""

import numpy as np
from numpy.linalg import norm


def _directions(Q, b, x0, vectors, metric, against=lambda done: done):
    xs, done = [x0], []
    for v in vectors:
        d = v - sum((v @ metric @ p) / (p @ metric @ p) * p for p in against(done))
        done.append(d)
        xs.append(xs[-1] - (Q @ xs[-1] - b) @ d / (d @ Q @ d) * d)
    return xs


def conjugate_directions__euclidean(Q, b, x0, V):
    return _directions(Q, b, x0, V.T, np.eye(len(b)))


def conjugate_directions__only_last_direction(Q, b, x0, V):
    return _directions(Q, b, x0, V.T, Q, lambda done: done[-1:])


def conjugate_directions__rows_of_v(Q, b, x0, V):
    return _directions(Q, b, x0, V, Q)


def _linear(A, r, x0, go_on, beta=lambda new, old: (new @ new) / (old @ old), step=lambda r, d: r @ r):
    xs, d = [x0], -r
    while go_on(r, len(xs) - 1):
        alpha = step(r, d) / (d @ A @ d)
        xs.append(xs[-1] + alpha * d)
        r, old = r + alpha * A @ d, r
        d = -r + beta(r, old) * d
    return xs


def _until(tol, max_iter):
    return lambda r, k: norm(r) > tol and k < max_iter


def conjugate_gradient__beta_upside_down(A, b, x0, tol, max_iter):
    return _linear(A, A @ x0 - b, x0, _until(tol, max_iter), lambda new, old: (old @ old) / (new @ new))


def conjugate_gradient__beta_unsquared(A, b, x0, tol, max_iter):
    return _linear(A, A @ x0 - b, x0, _until(tol, max_iter), lambda new, old: norm(new) / norm(old))


def conjugate_gradient__beta_unsquared__slope_step(A, b, x0, tol, max_iter):
    return _linear(
        A, A @ x0 - b, x0, _until(tol, max_iter), lambda new, old: norm(new) / norm(old), lambda r, d: -r @ d
    )


def conjugate_gradient__beta_zero(A, b, x0, tol, max_iter):
    return _linear(A, A @ x0 - b, x0, _until(tol, max_iter), lambda new, old: 0)


def conjugate_gradient__assumes_zero_start__residual(A, b, x0, tol, max_iter):
    return _linear(A, -b, x0, _until(tol, max_iter))


def conjugate_gradient__assumes_zero_start__point(A, b, x0, tol, max_iter):
    return _linear(A, -b, np.zeros(len(b)), _until(tol, max_iter))


def conjugate_gradient__step_sign(A, b, x0, tol, max_iter):
    return _linear(A, A @ x0 - b, x0, _until(tol, max_iter), step=lambda r, d: r @ d)


def conjugate_gradient__step_sign__conjugacy_beta(A, b, x0, tol, max_iter):
    xs, r = [x0], A @ x0 - b
    d = -r
    while norm(r) > tol and len(xs) <= max_iter:
        xs.append(xs[-1] + (r @ d) / (d @ A @ d) * d)
        r = A @ xs[-1] - b
        d = -r + (r @ A @ d) / (d @ A @ d) * d
    return xs


def conjugate_gradient__waits_for_zero(A, b, x0, tol, max_iter):
    return _linear(A, A @ x0 - b, x0, lambda r, k: np.any(r != 0) and k < max_iter)


def conjugate_gradient__waits_for_zero__uncapped(A, b, x0, tol, max_iter):
    return _linear(A, A @ x0 - b, x0, lambda r, k: norm(r) != 0)


def conjugate_gradient__waits_for_zero__true_residual(A, b, x0, tol, max_iter):
    xs, r = [x0], A @ x0 - b
    d = -r
    while np.any(r != 0):
        xs.append(xs[-1] - (r @ d) / (d @ A @ d) * d)
        r = A @ xs[-1] - b
        d = -r + (r @ A @ d) / (d @ A @ d) * d
    return xs


def conjugate_gradient__max_iter_ignored(A, b, x0, tol, max_iter):
    return _linear(A, A @ x0 - b, x0, lambda r, k: norm(r) > tol)


def conjugate_gradient__tol_ignored(A, b, x0, tol, max_iter):
    return _linear(A, A @ x0 - b, x0, _until(1e-8, max_iter))


def conjugate_gradient__loop_test_reversed(A, b, x0, tol, max_iter):
    return _linear(A, A @ x0 - b, x0, lambda r, k: norm(r) < tol and k < max_iter)


def _nonlinear(grad, x0, line_search, tol, max_iter, beta, restart=False):
    xs, g = [x0], grad(x0)
    d = -g
    while norm(g) > tol and len(xs) <= max_iter:
        xs.append(xs[-1] + line_search(xs[-1], d) * d)
        g, old = grad(xs[-1]), g
        d = -g + beta(g, old, d) * d
        if restart and (g @ d >= 0 or (len(xs) - 1) % len(x0) == 0):
            d = -g
    return xs


def fletcher_reeves__polak_ribiere_instead(f, grad, x0, line_search, tol, max_iter):
    return _nonlinear(grad, x0, line_search, tol, max_iter, lambda g, old, d: g @ (g - old) / (old @ old))


def fletcher_reeves__polak_ribiere_instead__clipped(f, grad, x0, line_search, tol, max_iter):
    return _nonlinear(
        grad,
        x0,
        line_search,
        tol,
        max_iter,
        lambda g, old, d: max(0, g @ (g - old) / (old @ old)),
        restart=True,
    )


def fletcher_reeves__beta_unsquared(f, grad, x0, line_search, tol, max_iter):
    return _nonlinear(grad, x0, line_search, tol, max_iter, lambda g, old, d: norm(g) / norm(old))


def fletcher_reeves__beta_unsquared__restarts(f, grad, x0, line_search, tol, max_iter):
    return _nonlinear(
        grad, x0, line_search, tol, max_iter, lambda g, old, d: norm(g) / norm(old), restart=True
    )


def polak_ribiere__fletcher_reeves_instead(f, grad, x0, line_search, tol, max_iter):
    return _nonlinear(grad, x0, line_search, tol, max_iter, lambda g, old, d: g @ g / (old @ old))


def polak_ribiere__hestenes_stiefel_instead(f, grad, x0, line_search, tol, max_iter):
    return _nonlinear(grad, x0, line_search, tol, max_iter, lambda g, old, d: g @ (g - old) / (d @ (g - old)))


def polak_ribiere__hestenes_stiefel_instead__clipped(f, grad, x0, line_search, tol, max_iter):
    return _nonlinear(
        grad,
        x0,
        line_search,
        tol,
        max_iter,
        lambda g, old, d: max(0, g @ (g - old) / (d @ (g - old))),
        restart=True,
    )


def hestenes_stiefel__polak_ribiere_instead(f, grad, x0, line_search, tol, max_iter):
    return _nonlinear(grad, x0, line_search, tol, max_iter, lambda g, old, d: g @ (g - old) / (old @ old))


def hestenes_stiefel__dai_yuan_instead(f, grad, x0, line_search, tol, max_iter):
    return _nonlinear(grad, x0, line_search, tol, max_iter, lambda g, old, d: g @ g / (d @ (g - old)), True)


def dai_yuan__fletcher_reeves_instead(f, grad, x0, line_search, tol, max_iter):
    return _nonlinear(grad, x0, line_search, tol, max_iter, lambda g, old, d: g @ g / (old @ old))


def dai_yuan__hestenes_stiefel_instead(f, grad, x0, line_search, tol, max_iter):
    return _nonlinear(grad, x0, line_search, tol, max_iter, lambda g, old, d: g @ (g - old) / (d @ (g - old)))


def _preconditioned(A, b, x, tol, max_iter, apply, product=np.dot, first=lambda r, z: z):
    r = b - A @ x
    z = apply(r)
    d, xs = first(r, z), [x]
    while norm(r) > tol and len(xs) <= max_iter:
        old = product(r, z)
        alpha = old / (d @ A @ d)
        xs.append(xs[-1] + alpha * d)
        r = r - alpha * A @ d
        z = apply(r)
        d = z + product(r, z) / old * d
    return xs


def preconditioned_cg__multiplies_by_m(A, b, M, x0, tol, max_iter):
    return _preconditioned(A, b, x0, tol, max_iter, lambda r: M @ r)


def preconditioned_cg__r_for_z(A, b, M, x0, tol, max_iter):
    return _preconditioned(A, b, x0, tol, max_iter, lambda r: np.linalg.solve(M, r), lambda r, z: r @ r)


def preconditioned_cg__first_direction_plain(A, b, M, x0, tol, max_iter):
    return _preconditioned(A, b, x0, tol, max_iter, lambda r: np.linalg.solve(M, r), first=lambda r, z: r)


def preconditioned_cg__diagonal_only(A, b, M, x0, tol, max_iter):
    return _preconditioned(A, b, x0, tol, max_iter, lambda r: r / np.diag(M))
