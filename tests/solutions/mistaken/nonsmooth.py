"""Non-smooth and derivative-free methods, each with one mistake."""

import numpy as np


def max_affine_subgradient__sums_active_rows(A, b, x):
    values = A @ x + b
    return A[np.isclose(values, values.max())].sum(axis=0)


def max_affine_subgradient__b_ignored(A, b, x):
    return A[np.argmax(A @ x)]


def _subgradient(subgrad, x0, max_iter, size, accept=lambda new, old: True):
    xs = [x0]
    for k in range(max_iter):
        new = xs[-1] - size(k) * subgrad(xs[-1])
        xs.append(new if accept(new, xs[-1]) else xs[-1])
    return xs


def subgradient_descent__constant_step(f, subgrad, x0, step, max_iter):
    return _subgradient(subgrad, x0, max_iter, lambda k: step)


def subgradient_descent__root_missing(f, subgrad, x0, step, max_iter):
    return _subgradient(subgrad, x0, max_iter, lambda k: step / (k + 1))


def subgradient_descent__refuses_uphill(f, subgrad, x0, step, max_iter):
    return _subgradient(
        subgrad, x0, max_iter, lambda k: step / np.sqrt(k + 1), lambda new, old: f(new) < f(old)
    )


def subgradient_descent__refuses_uphill__breaks(f, subgrad, x0, step, max_iter):
    xs = [x0]
    for k in range(max_iter):
        new = xs[-1] - step / np.sqrt(k + 1) * subgrad(xs[-1])
        if f(new) > f(xs[-1]):
            break
        xs.append(new)
    return xs


def subgradient_descent__diverges(f, subgrad, x0, step, max_iter):
    return _subgradient(subgrad, x0, max_iter, lambda k: step / np.sqrt(k))


def _soft(z, lam):
    return np.sign(z) * max(abs(z) - lam, 0)


def _lasso(A, b, x0, tol, max_iter, solve, residual=lambda x, old: x):
    x, xs = x0.copy(), [x0]
    for _ in range(max_iter):
        for j in range(len(x)):
            size = A[:, j] @ A[:, j]
            x[j] = solve(A[:, j] @ (b - A @ residual(x, xs[-1])) + size * x[j], size)
        xs.append(x.copy())
        if np.linalg.norm(xs[-1] - xs[-2]) <= tol:
            break
    return xs


def lasso_coordinate_descent__hard_threshold(A, b, lam, x0, tol, max_iter):
    return _lasso(A, b, x0, tol, max_iter, lambda z, size: z / size if abs(z) > lam else 0)


def lasso_coordinate_descent__column_norm_missing(A, b, lam, x0, tol, max_iter):
    return _lasso(A, b, x0, tol, max_iter, lambda z, size: _soft(z, lam))


def lasso_coordinate_descent__column_norm_missing__in_threshold(A, b, lam, x0, tol, max_iter):
    return _lasso(A, b, x0, tol, max_iter, lambda z, size: _soft(z / size, lam))


def lasso_coordinate_descent__stale_residual(A, b, lam, x0, tol, max_iter):
    return _lasso(A, b, x0, tol, max_iter, lambda z, size: _soft(z, lam) / size, lambda x, old: old)


def lasso_coordinate_descent__stale_residual__from_the_start(A, b, lam, x0, tol, max_iter):
    return _lasso(A, b, x0, tol, max_iter, lambda z, size: _soft(z, lam) / size, lambda x, old: x0)


def _simplex(f, simplex, tol, max_iter, shrinks):
    points = sorted(((f(x), x) for x in simplex), key=lambda pair: pair[0])
    best = [points[0][1]]
    while len(best) <= max_iter and max(np.linalg.norm(x - best[-1]) for _, x in points) > tol:
        centre = np.mean([x for _, x in points[:-1]], axis=0)
        reflected = 2 * centre - points[-1][1]
        value = f(reflected)
        if value < points[0][0]:
            expanded = 2 * reflected - centre
            points[-1] = min((value, reflected), (f(expanded), expanded), key=lambda pair: pair[0])
        elif value < points[-2][0] or not shrinks:
            points[-1] = (value, reflected)
        else:
            points[1:] = [(f((x + best[-1]) / 2), (x + best[-1]) / 2) for _, x in points[1:]]
        points.sort(key=lambda pair: pair[0])
        best.append(points[0][1])
    return best


def nelder_mead__never_contracts(f, simplex, tol, max_iter):
    return _simplex(f, simplex, tol, max_iter, shrinks=False)


def nelder_mead__never_contracts__shrinks_instead(f, simplex, tol, max_iter):
    return _simplex(f, simplex, tol, max_iter, shrinks=True)


def particle_swarm__current_best(f, lower, upper, rng, n_particles, max_iter):
    x = rng.uniform(lower, upper, (n_particles, len(lower)))
    v, own, own_values, history = np.zeros_like(x), x.copy(), np.array([f(p) for p in x]), []
    for _ in range(max_iter):
        leader = own[np.argmin(own_values)]
        v = 0.7 * v + 1.5 * rng.random(x.shape) * (own - x) + 1.5 * rng.random(x.shape) * (leader - x)
        x = np.clip(x + v, lower, upper)
        values = np.array([f(p) for p in x])
        better = values < own_values
        own[better], own_values[better] = x[better], values[better]
        history.append(x[np.argmin(values)])
    return history
