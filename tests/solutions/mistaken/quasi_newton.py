"""Quasi-Newton updates and the methods built on them, each with one mistake."""

import numpy as np


def _dfp(H, s, y, outer=np.outer):
    return H + outer(s, s) / (s @ y) - outer(H @ y, H @ y) / (y @ H @ y)


def _dfp_starred(H, s, y):
    return H + np.outer(s, s) / (s @ y) - H * np.outer(y, y) * H / (y @ H @ y)


def _bfgs(H, s, y, outer=np.outer, times=np.matmul):
    rho, eye = 1 / (s @ y), np.eye(len(s))
    return times(times(eye - rho * outer(s, y), H), eye - rho * outer(y, s)) + rho * outer(s, s)


def _bfgs_factors_swapped(H, s, y):
    rho = 1 / (s @ y)
    V = np.eye(len(s)) - rho * np.outer(y, s)
    return V @ H @ V.T + rho * np.outer(s, s)


def _bfgs_direct(B, s, y):
    return B + np.outer(y, y) / (s @ y) - np.outer(B @ s, B @ s) / (s @ B @ s)


def _broyden(H, s, y, xi, outer=np.outer, dfp=None):
    tau = y @ H @ y
    v = s / (s @ y) - H @ y / tau
    return (dfp(H, s, y) if dfp else _dfp(H, s, y, outer)) + xi * tau * outer(v, v)


def _broyden_without_tau(H, s, y, xi):
    v = s / (s @ y) - H @ y / (y @ H @ y)
    return _dfp(H, s, y) + xi * np.outer(v, v)


def dfp_update__inner_for_outer(H, s, y):
    return _dfp(H, s, y, np.dot)


def dfp_update__inner_for_outer__chained(H, s, y):
    return H + s @ s.T / (s.T @ y) - (H @ y @ y.T) * H / (y.T @ H @ y)


def dfp_update__inner_for_outer__as_printed(H, s, y):
    return H + (s @ s.T) / (s.T @ y) - (H @ y @ y.T @ H) / (y.T @ H @ y)


def dfp_update__elementwise_product(H, s, y):
    return _dfp_starred(H, s, y)


def dfp_update__elementwise_product__vectors(H, s, y):
    return _dfp(H, s, y, np.multiply)


def dfp_update__elementwise_product__everywhere(H, s, y):
    return H + s * s.T / (s.T * y) - H * y * y.T * H / (y.T * H * y)


def dfp_update__bfgs_instead(H, s, y):
    return _bfgs(H, s, y)


def bfgs_update__inner_for_outer(H, s, y):
    return _bfgs(H, s, y, outer=np.dot)


def bfgs_update__inner_for_outer__last_term(H, s, y):
    rho = 1 / (s @ y)
    V = np.eye(len(s)) - rho * np.outer(s, y)
    return V @ H @ V.T + rho * s @ s.T


def bfgs_update__elementwise_product(H, s, y):
    return _bfgs(H, s, y, times=np.multiply)


def bfgs_update__elementwise_product__vectors(H, s, y):
    return _bfgs(H, s, y, outer=np.multiply)


def bfgs_update__dfp_instead(H, s, y):
    return _dfp(H, s, y)


def bfgs_update__factors_swapped(H, s, y):
    return _bfgs_factors_swapped(H, s, y)


def bfgs_update__s_and_y_swapped(H, s, y):
    return _bfgs(H, y, s)


def bfgs_update__b_for_h(H, s, y):
    return _bfgs_direct(H, s, y)


def broyden_update__xi_reversed(H, s, y, xi):
    return (1 - xi) * _bfgs(H, s, y) + xi * _dfp(H, s, y)


def broyden_update__tau_missing(H, s, y, xi):
    return _broyden_without_tau(H, s, y, xi)


def broyden_update__tau_missing__inside_v(H, s, y, xi):
    v = s / (s @ y) - H @ y
    return _dfp(H, s, y) + xi * (y @ H @ y) * np.outer(v, v)


def _run(grad, x0, line_search, tol, max_iter, update, guard=False, s_is_d=False, apply=np.matmul):
    xs, g, H = [x0], grad(x0), np.eye(len(x0))
    while np.linalg.norm(g) > tol and len(xs) <= max_iter:
        d = -apply(H, g)
        xs.append(xs[-1] + line_search(xs[-1], d) * d)
        s = d if s_is_d else xs[-1] - xs[-2]
        y = grad(xs[-1]) - g
        if not guard or s @ y > 1e-12:
            H = update(H, s, y)
        g = grad(xs[-1])
    return xs


def dfp__inner_for_outer(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, lambda H, s, y: _dfp(H, s, y, np.dot))


def dfp__elementwise_product(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, _dfp_starred)


def dfp__elementwise_product__vectors(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, lambda H, s, y: _dfp(H, s, y, np.multiply), guard=True)


def dfp__bfgs_instead(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, _bfgs, guard=True)


def dfp__never_updated(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, lambda H, s, y: H)


def dfp__s_without_step(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, _dfp, s_is_d=True)


def dfp__b_for_h(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, lambda B, s, y: _bfgs(B, y, s))


def dfp__b_for_h__solves_with_h(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, _dfp, apply=np.linalg.solve)


def bfgs__inner_for_outer(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, lambda H, s, y: _bfgs(H, s, y, outer=np.dot))


def bfgs__elementwise_product(f, grad, x0, line_search, tol, max_iter):
    return _run(
        grad, x0, line_search, tol, max_iter, lambda H, s, y: _bfgs(H, s, y, times=np.multiply), guard=True
    )


def bfgs__elementwise_product__vectors(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, lambda H, s, y: _bfgs(H, s, y, outer=np.multiply))


def bfgs__dfp_instead(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, _dfp, guard=True)


def bfgs__factors_swapped(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, _bfgs_factors_swapped)


def bfgs__s_and_y_swapped(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, lambda H, s, y: _bfgs(H, y, s))


def bfgs__never_updated(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, lambda H, s, y: H)


def bfgs__s_without_step(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, _bfgs, guard=True, s_is_d=True)


def bfgs__b_for_h(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, _bfgs_direct)


def bfgs__b_for_h__solves_with_h(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, _bfgs, apply=np.linalg.solve)


def bfgs__max_iter_ignored(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, np.inf, _bfgs)


def bfgs__tol_ignored(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, 1e-6, max_iter, _bfgs)


def bfgs__values_for_points(f, grad, x0, line_search, tol, max_iter):
    return [f(x) for x in _run(grad, x0, line_search, tol, max_iter, _bfgs)]


def broyden__xi_reversed(f, grad, x0, line_search, xi, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, lambda H, s, y: _broyden(H, s, y, 1 - xi))


def broyden__tau_missing(f, grad, x0, line_search, xi, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, lambda H, s, y: _broyden_without_tau(H, s, y, xi))


def broyden__inner_for_outer(f, grad, x0, line_search, xi, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, lambda H, s, y: _broyden(H, s, y, xi, np.dot))


def broyden__elementwise_product(f, grad, x0, line_search, xi, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, lambda H, s, y: _broyden(H, s, y, xi, dfp=_dfp_starred))


def broyden__never_updated(f, grad, x0, line_search, xi, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, lambda H, s, y: H)


def broyden__s_without_step(f, grad, x0, line_search, xi, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, lambda H, s, y: _broyden(H, s, y, xi), s_is_d=True)


def broyden__b_for_h(f, grad, x0, line_search, xi, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, lambda B, s, y: _broyden(B, y, s, 1 - xi))


def broyden__b_for_h__solves_with_h(f, grad, x0, line_search, xi, tol, max_iter):
    return _run(
        grad, x0, line_search, tol, max_iter, lambda H, s, y: _broyden(H, s, y, xi), apply=np.linalg.solve
    )


def bfgs__direction_normalised(f, grad, x0, line_search, tol, max_iter):
    return _run(grad, x0, line_search, tol, max_iter, _bfgs, apply=lambda H, g: H @ g / np.linalg.norm(H @ g))


def _rank_one(H, s, y, least=1e-8, outer=np.outer):
    v = s - H @ y
    return H if abs(v @ y) <= least * np.linalg.norm(v) * np.linalg.norm(y) else H + outer(v, v) / (v @ y)


def sr1_update__b_for_h(H, s, y):
    return _rank_one(H, y, s)


def sr1_update__inner_for_outer(H, s, y):
    return _rank_one(H, s, y, outer=np.dot)


def sr1_update__no_skip(H, s, y):
    return H + np.outer(s - H @ y, s - H @ y) / ((s - H @ y) @ y)


def sr1_update__wrong_skip(H, s, y):
    v = s - H @ y
    return H if abs(v @ y) < 1e-8 else H + np.outer(v, v) / (v @ y)


def _two_loops(g, S, Y, down=reversed, up=list, scaled_by=-1):
    q, a = g, {}
    for i in down(range(len(S))):
        a[i] = S[i] @ q / (S[i] @ Y[i])
        q = q - a[i] * Y[i]
    if S and scaled_by is not None:
        q = q * (S[scaled_by] @ Y[scaled_by]) / (Y[scaled_by] @ Y[scaled_by])
    for i in up(range(len(S))):
        q = q + (a[i] - Y[i] @ q / (S[i] @ Y[i])) * S[i]
    return -q


def lbfgs_direction__loops_order(g, S, Y):
    return _two_loops(g, S, Y, list, reversed)


def lbfgs_direction__loops_order__both_backwards(g, S, Y):
    return _two_loops(g, S, Y, up=reversed)


def lbfgs_direction__no_scaling(g, S, Y):
    return _two_loops(g, S, Y, scaled_by=None)


def lbfgs_direction__oldest_scaling(g, S, Y):
    return _two_loops(g, S, Y, scaled_by=0)


def _limited(grad, x, line_search, m, tol, max_iter, drop=0, **loops):
    xs, S, Y = [x], [], []
    while np.linalg.norm(g := grad(xs[-1])) > tol and len(xs) <= max_iter:
        d = _two_loops(g, S, Y, **loops)
        S.append(line_search(xs[-1], d) * d)
        xs.append(xs[-1] + S[-1])
        Y.append(grad(xs[-1]) - g)
        if len(S) > m:
            del S[drop], Y[drop]
    return xs


def lbfgs__m_ignored(f, grad, x0, line_search, m, tol, max_iter):
    return _limited(grad, x0, line_search, max_iter, tol, max_iter)


def lbfgs__newest_dropped(f, grad, x0, line_search, m, tol, max_iter):
    return _limited(grad, x0, line_search, m, tol, max_iter, drop=-1)


def lbfgs__loops_order(f, grad, x0, line_search, m, tol, max_iter):
    return _limited(grad, x0, line_search, m, tol, max_iter, down=list, up=reversed)


def lbfgs__oldest_scaling(f, grad, x0, line_search, m, tol, max_iter):
    return _limited(grad, x0, line_search, m, tol, max_iter, scaled_by=0)
