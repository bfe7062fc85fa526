"""Right solutions, in odd styles, to the conjugate-direction methods."""

import numpy as np
from numpy.linalg import norm


def conjugate_directions__cholesky(Q, b, x0, V):
    D = np.linalg.solve(np.linalg.cholesky(V.T @ Q @ V), V.T)
    return x0 + np.cumsum(D * (D @ (b - Q @ x0))[:, None], axis=0)


def conjugate_directions__modified_gram_schmidt(Q, b, x0, V):
    xs = [x0[:, None]]
    for k in range(len(b)):
        d = V[:, [k]] / norm(V[:, k])
        xs.append(xs[-1] + d * (d.T @ (b[:, None] - Q @ xs[-1])) / (d.T @ Q @ d))
        V = V - d @ (d.T @ Q @ V) / (d.T @ Q @ d)
    return xs[-1], xs


def conjugate_gradient__preliminary_form(A, b, x0, tol, max_iter):
    A, b, xs = np.matrix(A), np.matrix(b).T, [np.matrix(x0).T]
    r = A * xs[0] - b
    p = -r
    while norm(r) > tol and len(xs) <= max_iter:
        xs.append(xs[-1] - p * ((r.T * p) / (p.T * A * p)))
        r = A * xs[-1] - b
        p = -r + p * ((r.T * A * p) / (p.T * A * p))
    return xs


def _linear_cg(A, b, x, tol, max_iter, guard):
    r = b - A @ x
    p = r.copy()
    yield x.copy()
    for _ in range(max_iter):
        if norm(r) <= tol:
            return
        old = r @ r
        t = old / (p @ A @ p + guard)
        x += t * p
        r -= t * (A @ p)
        p = r + (r @ r) / (old + guard) * p
        yield x.copy()


def conjugate_gradient__in_place(A, b, x0, max_iter, tol):
    return _linear_cg(A, b, x0, tol, max_iter, 0)


def conjugate_gradient__guarded(A, b, x0, tol, max_iter):
    return list(_linear_cg(A, b, x0, tol, max_iter, 1e-12))


def _nonlinear_cg(grad, x, line_search, tol, max_iter, beta, restart):
    xs, g = [x], grad(x)
    d = -g
    for k in range(max_iter):
        if norm(g) <= tol:
            break
        x = x + line_search(x, d) * d
        xs.append(x)
        g, old = grad(x), g
        d = beta(g, old) * d - g
        if restart(k, g @ d):
            d = -g
    return xs


def fletcher_reeves__restart_every_n(f, grad, x0, line_search, tol, max_iter):
    def beta(g, old):
        return (norm(g) / norm(old)) ** 2

    return _nonlinear_cg(grad, x0, line_search, tol, max_iter, beta, lambda k, _: (k + 1) % len(x0) == 0)


def fletcher_reeves__restart_counted_from_zero(f, grad, x0, line_search, tol, max_iter):
    def beta(g, old):
        return sum(g**2) / sum(old**2)

    return _nonlinear_cg(grad, x0, line_search, tol, max_iter, beta, lambda k, _: k % len(x0) == 0)


def fletcher_reeves__guarded(f, grad, x0, line_search, tol, max_iter):
    def beta(g, old):
        return g @ g / (old @ old + 1e-12)

    return _nonlinear_cg(grad, x0, line_search, tol, max_iter, beta, lambda _, slope: slope >= 0)


def polak_ribiere__plus_with_both_restarts(f, grad, x0, line_search, tol, max_iter):
    def beta(g, old):
        return max(0, (g @ g - g @ old) / (old @ old))

    def restart(k, slope):
        return slope >= 0 or (k + 1) % len(x0) == 0

    return np.array(_nonlinear_cg(grad, x0, line_search, tol, max_iter, beta, restart))


def polak_ribiere__plain(f, grad, x0, line_search, tol, max_iter):
    def beta(g, old):
        return np.vdot(g - old, g) / norm(old) ** 2

    return _nonlinear_cg(grad, x0, line_search, tol, max_iter, beta, lambda *_: False)[1:]


def polak_ribiere__guarded_plus(f, grad, x0, line_search, tol, max_iter):
    def beta(g, old):
        return max(0, g @ (g - old) / max(old @ old, 1e-12))

    return _nonlinear_cg(grad, x0, line_search, tol, max_iter, beta, lambda _, slope: slope > -1e-12)


def fletcher_reeves__restart_every_n_plus_descent(f, grad, x0, line_search, tol, max_iter):
    since = 0

    def restart(_, slope):
        nonlocal since
        since = 0 if slope >= 0 else (since + 1) % len(x0)
        return since == 0

    return _nonlinear_cg(grad, x0, line_search, tol, max_iter, lambda g, old: g @ g / (old @ old), restart)


def preconditioned_cg__split_by_cholesky(A, b, M, x0, tol, max_iter):
    L = np.linalg.cholesky(M)
    W = np.linalg.inv(L)
    C, u, xs = W @ A @ W.T, L.T @ x0, [x0]
    r = d = W @ b - C @ u
    while norm(L @ r) > tol and len(xs) <= max_iter:
        alpha = r @ r / (d @ C @ d)
        u, r, old = u + alpha * d, r - alpha * C @ d, r
        d = r + r @ r / (old @ old) * d
        xs.append(W.T @ u)
    return xs


def preconditioned_cg__other_sign_and_last_point(A, b, M, x0, tol, max_iter):
    inverse, x, r = np.linalg.inv(M), x0, A @ x0 - b
    p = -inverse @ r
    for _ in range(max_iter):
        if norm(r) < tol:
            break
        Ap = A @ p
        alpha = -(r @ p) / (p @ Ap + 1e-20)
        x, r = x + alpha * p, r + alpha * Ap
        y = inverse @ r
        p = -y + (y @ Ap) / (p @ Ap) * p
    return x


def _over_d_y(grad, x, line_search, tol, max_iter, top, period=0, least=-np.inf):
    xs, g = [x], grad(x)
    d = -g
    while len(xs) <= max_iter and norm(g) > tol:
        s = line_search(xs[-1], d) * d
        xs.append(xs[-1] + s)
        y, g = grad(xs[-1]) - g, grad(xs[-1])
        d = max(top(g, y) / (s @ y + 1e-18), least) * s - g
        if g @ d >= 0 or (period and (len(xs) - 1) % period == 0):
            d = -g
    return xs


def hestenes_stiefel__clipped_along_the_step(f, grad, x0, line_search, tol, max_iter):
    return _over_d_y(grad, x0, line_search, tol, max_iter, np.dot, least=0)


def hestenes_stiefel__restart_every_n(f, grad, x0, line_search, tol, max_iter):
    return _over_d_y(grad, x0, line_search, tol, max_iter, np.dot, len(x0))


def dai_yuan__restart_every_n(f, grad, x0, line_search, tol, max_iter):
    return _over_d_y(grad, x0, line_search, tol, max_iter, lambda g, y: norm(g) ** 2, len(x0))


def dai_yuan__by_slopes(f, grad, x0, line_search, tol, max_iter):
    x, d, xs = x0, -grad(x0), []
    while len(xs) < max_iter and norm(grad(x)) >= tol:
        before = grad(x) @ d
        x = x + line_search(x, d) * d
        g = grad(x)
        d = sum(g * g) / (g @ d - before + 1e-14) * d - g
        xs.append(x)
    return xs
