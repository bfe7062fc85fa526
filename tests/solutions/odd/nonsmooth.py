"""Right solutions, in odd styles, to the non-smooth and derivative-free exercises."""

import numpy as np
from numpy.linalg import norm


def max_affine_subgradient__mean_of_active(A, b, x):
    values = A @ x + b
    return A[values >= values.max() - 1e-9].mean(axis=0)


def max_affine_subgradient__last_row(A, b, x):
    return np.matrix(A)[max(range(len(b)), key=lambda i: (A[i] @ x + b[i], i))]


def subgradient_descent__best_and_history(f, subgrad, x0, step, max_iter):
    xs = [x0]
    for k in range(1, max_iter + 1):
        xs.append(xs[-1] - step * k**-0.5 * subgrad(xs[-1]))
    return min(xs, key=f), xs


def subgradient_descent__stops_at_zero(fun, sub, x, paso, N):
    for k in range(N):
        if not sub(x).any():
            return
        x -= paso * sub(x) / np.sqrt(k + 1)
        yield x.copy()


def lasso_coordinate_descent__gram(A, b, lam, x0, tol, max_iter):
    G, c, xs = A.T @ A, A.T @ b, [x0.copy()]
    for _ in range(max_iter):
        for j in range(len(x0)):
            z = c[j] - G[j] @ x0 + G[j, j] * x0[j]
            x0[j] = (z - np.clip(z, -lam, lam)) / (G[j, j] + 1e-12)
        xs.append(x0.copy())
        if norm(xs[-1] - xs[-2]) <= tol:
            break
    return xs


def lasso_coordinate_descent__largest_move(A, b, lambda_, x0, tol, max_iter):
    r = b - A @ x0
    for _ in range(max_iter):
        moved = 0
        for j, column in enumerate(A.T):
            z = column @ (r + column * x0[j])
            new = np.sign(z) * max(abs(z) - lambda_, 0) / (column @ column)
            r -= column * (new - x0[j])
            moved, x0[j] = max(moved, abs(new - x0[j])), new
        yield list(x0)
        if moved <= tol:
            return


def _nelder_mead(f, simplex, tol, max_iter, expand, contract, shrink, outside=True):
    pairs = sorted(((f(v), v) for v in simplex), key=lambda pair: pair[0])
    yield pairs[0][1]
    for _ in range(max_iter):
        best, worst = pairs[0][1], pairs[-1][1]
        if all(norm(v - best) <= tol for _, v in pairs):
            return
        centre = np.mean([v for _, v in pairs[:-1]], axis=0)
        trial = (f(v := 2 * centre - worst), v)
        if trial[0] < pairs[0][0]:
            far = (f(v := centre + expand * (centre - worst)), v)
            pairs[-1] = far if far[0] < trial[0] else trial
        elif trial[0] < pairs[-2][0]:
            pairs[-1] = trial
        else:
            side = trial if outside and trial[0] < pairs[-1][0] else pairs[-1]
            near = (f(v := centre + contract * (side[1] - centre)), v)
            if near[0] < side[0]:
                pairs[-1] = near
            else:
                pairs[1:] = [(f(w := best + shrink * (v - best)), w) for _, v in pairs[1:]]
        pairs.sort(key=lambda pair: pair[0])
        yield pairs[0][1]


def nelder_mead__adaptive(f, simplex, tol, max_iter):
    n = len(simplex) - 1
    return list(_nelder_mead(f, simplex, tol, max_iter, 1 + 2 / n, 0.75 - 0.5 / n, 1 - 1 / n))


def nelder_mead__inside_contraction_only(f, simplex, tol, max_iter):
    return _nelder_mead(f, simplex, tol, max_iter, 2, 0.5, 0.5, outside=False)


def nelder_mead__without_start(f, simplex, tol, max_iter):
    path = np.array(list(_nelder_mead(f, simplex, tol, max_iter, 2, 0.5, 0.5)))
    return path[-1], path[1:]


def _swarm(f, lower, upper, rng, n, max_iter, inertia, pull, wall):
    X = lower + (upper - lower) * rng.random((n, len(lower)))
    V, P, values = np.zeros_like(X), X.copy(), np.array([f(x) for x in X])
    for w in np.linspace(*inertia, max_iter):
        r1, r2 = rng.random((2, *X.shape))
        V = w * V + pull * (r1 * (P - X) + r2 * (P[values.argmin()] - X))
        X, V = wall(X, V)
        for i, x in enumerate(X):
            if np.all((lower <= x) & (x <= upper)) and (value := f(x)) < values[i]:
                P[i], values[i] = x, value
        yield P[values.argmin()].copy()


def particle_swarm__constriction_reflecting(f, lower, upper, rng, n_particles, max_iter):
    def wall(X, V):
        inside = np.clip(X + V, lower, upper)
        return np.clip(2 * inside - (X + V), lower, upper), np.where(inside == X + V, V, -V)

    return _swarm(f, lower, upper, rng, n_particles, max_iter, (0.7298, 0.7298), 1.49618, wall)


def particle_swarm__falling_inertia_clamped(f, lower, upper, rng, n_particles, max_iter):
    def wall(X, V):
        V = np.clip(V, 0.2 * (lower - upper), 0.2 * (upper - lower))
        return np.clip(X + V, lower, upper), V

    return list(_swarm(f, lower, upper, rng, n_particles, max_iter, (0.9, 0.4), 2, wall))


def particle_swarm__low_inertia_clipped(f, lower, upper, rng, n_particles, max_iter):
    def wall(X, V):
        return np.clip(X + V, lower, upper), V

    return np.array(list(_swarm(f, lower, upper, rng, n_particles, max_iter, (0.5, 0.5), 1.5, wall)))


def particle_swarm__invisible_walls(f, lower, upper, rng, n_particles, max_iter):
    return _swarm(f, lower, upper, rng, n_particles, max_iter, (0.7, 0.7), 1.5, lambda X, V: (X + V, V))


def particle_swarm__lively_periodic(f, lower, upper, rng, n_particles, max_iter):
    def wall(X, V):
        return lower + (X + V - lower) % (upper - lower), V

    return _swarm(f, lower, upper, rng, n_particles, max_iter, (0.7, 0.7), 2, wall)


def particle_swarm__high_inertia_clipped(f, lower, upper, rng, n_particles, max_iter):
    def wall(X, V):
        return np.clip(X + V, lower, upper), V

    return _swarm(f, lower, upper, rng, n_particles, max_iter, (0.9, 0.9), 2, wall)


def particle_swarm__falling_inertia_unclamped(f, lower, upper, rng, n_particles, max_iter):
    def wall(X, V):
        return np.clip(X + V, lower, upper), V

    return _swarm(f, lower, upper, rng, n_particles, max_iter, (0.9, 0.4), 2, wall)


def particle_swarm__weak_pull(f, lower, upper, rng, n_particles, max_iter):
    def wall(X, V):
        return np.clip(X + V, lower, upper), V

    return _swarm(f, lower, upper, rng, n_particles, max_iter, (0.8, 0.8), 0.5, wall)
