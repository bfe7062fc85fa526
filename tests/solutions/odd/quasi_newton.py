"""Right solutions, in odd styles, to the quasi-Newton exercises."""

import numpy as np
from numpy import outer
from numpy.linalg import inv, norm


def dfp_update__matrix(H, s, y):
    H, s, y = np.matrix(H), np.matrix(s).T, np.matrix(y).T
    return H + s * s.T / (s.T * y) - H * y * y.T * H / (y.T * H * y)


def dfp_update__guarded_in_place(H, s, y):
    if s @ y < 1e-10:
        return H
    u = H @ y
    H += outer(s, s) / (s @ y + 1e-12) - outer(u, u) / (y @ u + 1e-12)
    return H


def bfgs_update__through_b(Hk, sk, yk):
    B = inv(Hk)
    return inv(B + outer(yk, yk) / (yk @ sk) - outer(B @ sk, B @ sk) / (sk @ B @ sk))


def bfgs_update__expanded_lists(s, y, H):
    u, rho, n = H @ y, 1 / (s @ y + 1e-12), range(len(s))
    c = 1 + rho * (y @ u)
    return [[H[i, j] + rho * (c * s[i] * s[j] - s[i] * u[j] - u[i] * s[j]) for j in n] for i in n]


def broyden_update__convex_combination(H, s, y, xi):
    return (1 - xi) * dfp_update__matrix(H, s, y) + xi * bfgs_update__through_b(H, s, y)


def broyden_update__rank_two_block(H, s, y, xi):
    U, a, tau = np.column_stack([s, H @ y]), s @ y, y @ H @ y
    new = H + U @ np.array([[1 / a + xi * tau / a**2, -xi / a], [-xi / a, (xi - 1) / tau]]) @ U.T
    return (new + new.T) / 2


def _quasi_newton(grad, x, line_search, tol, max_iter, update, floor=0.0, rescale=False, restart=False):
    H, xs = np.eye(len(x)), [x]
    while len(xs) <= max_iter and norm(g := grad(x)) > tol:
        d = -H @ g
        s = line_search(x, d) * d
        x = x + s
        xs.append(x)
        y = grad(x) - g
        if s @ y > floor:
            H = np.array(update(H * (s @ y) / (y @ y) if rescale and len(xs) == 2 else H, s, y))
        elif restart:
            H = np.eye(len(x))
    return xs


def dfp__b_form(f, grad, x0, line_search, tol, max_iter):
    B = np.eye(len(x0))
    for _ in range(max_iter):
        if norm(grad(x0)) <= tol:
            return
        d = np.linalg.solve(B, -grad(x0))
        x1 = x0 + line_search(x0, d) * d
        s, y = x1 - x0, grad(x1) - grad(x0)
        W = np.eye(len(s)) - outer(y, s) / (y @ s)
        B, x0 = W @ B @ W.T + outer(y, y) / (y @ s), x1
        yield x0


def dfp__guarded(f, grad, x0, line_search, tol, max_iter):
    return _quasi_newton(grad, x0, line_search, tol, max_iter, dfp_update__guarded_in_place)


def dfp__rescaled(f, grad, x0, line_search, tol, max_iter):
    xs = _quasi_newton(grad, x0, line_search, tol, max_iter, dfp_update__matrix, rescale=True)
    return xs[-1], np.array(xs)


def bfgs__skips_small_curvature(f, grad, x0, line_search, tol, max_iter):
    return _quasi_newton(grad, x0, line_search, tol, max_iter, bfgs_update__through_b, floor=1e-10)


def bfgs__guarded_and_rescaled(f, grad, x0, line_search, tol, max_iter):
    def update(H, s, y):
        return bfgs_update__expanded_lists(s, y, H)

    return _quasi_newton(grad, x0, line_search, tol, max_iter, update, rescale=True)


def bfgs__b_form_with_matrix_returned(f, grad, x0, line_search, tol, max_iter, B0=None):
    B, xs = np.eye(len(x0)) if B0 is None else B0, [x0]
    while len(xs) <= max_iter and norm(g := grad(xs[-1])) > tol:
        d = -inv(B) @ g
        xs.append(xs[-1] + line_search(xs[-1], d) * d)
        y = grad(xs[-1]) - g
        B = B + outer(g, g) / (g @ d) + outer(y, y) / (y @ (xs[-1] - xs[-2]))
    return xs[-1], B, xs


def broyden__restarts_on_small_curvature(f, grad, x0, line_search, xi, tol, max_iter):
    def update(H, s, y):
        return broyden_update__rank_two_block(H, s, y, xi)

    return _quasi_newton(grad, x0, line_search, tol, max_iter, update, floor=1e-10, restart=True)


def broyden__rescaled_combination(f, grad, x0, line_search, tol, max_iter, xi=0.5):
    def update(H, s, y):
        return broyden_update__convex_combination(H, s, y, xi)

    return {"trayectoria": _quasi_newton(grad, x0, line_search, tol, max_iter, update, rescale=True)}


def bfgs__skips_below_1e_8(f, grad, x0, line_search, tol, max_iter):
    return _quasi_newton(grad, x0, line_search, tol, max_iter, bfgs_update__through_b, floor=1e-8)


def bfgs__guard_of_1e_10(f, grad, x0, line_search, tol, max_iter):
    def update(H, s, y):
        rho = 1 / (y @ s + 1e-10)
        W = np.eye(len(s)) - rho * outer(s, y)
        return W @ H @ W.T + rho * outer(s, s)

    return _quasi_newton(grad, x0, line_search, tol, max_iter, update, floor=-np.inf)


def sr1_update__columns(H, s, y):
    s, y = s.reshape(-1, 1), y.reshape(-1, 1)
    v = s - H @ y
    below = (s.T @ y - y.T @ H @ y).item()
    return H + v @ v.T / below if below**2 > 1e-16 * (v**2).sum() * (y**2).sum() else H.copy()


def sr1_update__other_sign_in_place(H, s, y):
    u = H.dot(y) - s
    if norm(u) < 1e-14 or abs(u @ y) < 1e-8 * norm(u) * norm(y):
        return H
    H -= u[:, None] * u / (u @ y)
    return H


def lbfgs_direction__dense(g, S, Y):
    H = np.eye(len(g)) * (S[-1] @ Y[-1] / norm(Y[-1]) ** 2 if len(S) else 1)
    for s, y in zip(S, Y, strict=True):
        V = np.eye(len(g)) - outer(y, s) / (s @ y)
        H = V.T @ H @ V + outer(s, s) / (s @ y)
    return -H @ g


def lbfgs_direction__recursive(g, S, Y, gamma=None):
    if not S:
        return -(gamma or 1) * g
    s, y = S.pop(), Y.pop()
    a = s @ g / (s @ y + 1e-14)
    d = lbfgs_direction__recursive(g - a * y, S, Y, gamma or s @ y / (y @ y))
    return d - (a + y @ d / (s @ y + 1e-14)) * s


def lbfgs__unscaled_with_a_stack(f, grad, x0, line_search, m, tol, max_iter):
    xs, g, memory = [x0], grad(x0), []
    while norm(g) > tol and len(xs) <= max_iter:
        d, stack = -g, []
        for s, y, rho in memory:
            stack.append(rho * s @ d)
            d -= stack[-1] * y
        for s, y, rho in memory[::-1]:
            d += (stack.pop() - rho * y @ d) * s
        xs.append(xs[-1] + line_search(xs[-1], d) * d)
        s, y, g = xs[-1] - xs[-2], grad(xs[-1]) - g, grad(xs[-1])
        if s @ y > 1e-10:
            memory = [(s, y, 1 / (s @ y)), *memory][:m]
    return xs


def lbfgs__dense_and_last_point(f, grad, x0, line_search, m, tol, max_iter):
    x, S, Y = x0, [], []
    for _ in range(max_iter):
        if norm(g := grad(x)) < tol:
            break
        d = lbfgs_direction__dense(g, S, Y)
        S.append(line_search(x, d) * d)
        x = x + S[-1]
        Y.append(grad(x) - g)
        if len(S) > m:
            del S[0], Y[0]
    return x
