"""Right solutions, in odd styles, to the gradient methods."""

import math

import numpy as np
from numpy.linalg import norm


def gradient_descent__lists(funcion, gradiente, inicio, paso, tolerancia, iteraciones):
    puntos = [list(inicio)]
    for _ in range(iteraciones):
        g = gradiente(np.array(puntos[-1]))
        if math.sqrt(sum(v * v for v in g)) <= tolerancia:
            break
        puntos.append([u - paso * v for u, v in zip(puntos[-1], g, strict=True)])
    return puntos


def gradient_descent__do_while(x0, f, grad, max_iter=1000, tol=1e-6, step=0.1, verbose=True):
    xs, fs = [], []
    while True:
        g = grad(x0)
        x0 -= step * g
        xs.append(x0.copy())
        fs.append(f(x0))
        if verbose:
            print(len(xs), x0, fs[-1])
        if norm(g) < tol or len(xs) >= max_iter:
            return x0, fs, xs


def gradient_descent__with_gradient_history(f, grad, x0, step, tol, max_iter):
    xs, gs = [x0], [grad(x0)]
    while norm(gs[-1]) > tol and len(xs) <= max_iter:
        xs.append(xs[-1] - step * gs[-1])
        gs.append(grad(xs[-1]))
    return {"gradientes": gs, "puntos": xs, "convergio": norm(gs[-1]) <= tol}


def gradient_descent_diminishing__preallocated(f, grad, x0, step, tol, max_iter):
    X = np.zeros((max_iter + 1, len(x0)))
    X[0], k = x0, 0
    while k < max_iter and norm(grad(X[k])) > tol:
        k += 1
        X[k] = X[k - 1] - grad(X[k - 1]) * step / k
    return X[: k + 1]


def gradient_descent_diminishing__telescoped(f, grad, x0, step, tol, max_iter):
    for k in range(1, max_iter + 1):
        yield x0
        if norm(grad(x0)) < tol:
            return
        x0 = x0 - step * grad(x0)
        step *= k / (k + 1)


def gradient_descent_armijo__capped(f, grad, x0, s, beta, sigma, tol, max_iter):
    path = (x0,)
    while len(path) <= max_iter and norm(g := grad(x0)) > tol:
        for m in range(50):
            if f(x0 - s * beta**m * g) <= f(x0) - sigma * s * beta**m * norm(g) ** 2:
                break
        x0 = x0 - s * beta**m * g
        path += (x0,)
    return path


def gradient_descent_armijo__floor_and_late_test(f, grad, x0, s, beta, sigma, tol, max_iter):
    path = [x0.reshape(-1, 1)]
    for _ in range(max_iter):
        d, t = -grad(x0), s
        while f(x0) - f(x0 + t * d) < sigma * t * (d @ d) and t > 1e-12:
            t *= beta
        x0 = x0 + t * d
        path.append(x0.reshape(-1, 1))
        if norm(grad(x0)) <= tol:
            break
    return path


def steepest_descent_quadratic__matrix(Q, b, x0, tol, max_iter):
    Q, b, xs = np.matrix(Q), np.matrix(b).T, [np.matrix(x0).T]
    while len(xs) <= max_iter and norm(g := Q * xs[-1] - b) > tol:
        xs.append(xs[-1] - g * ((g.T * g) / (g.T * Q * g)))
    return xs


def steepest_descent_quadratic__recurred_residual(A, b, x, eps, N):
    r, X = b - A @ x, np.array([x])
    while r @ r > eps**2 and len(X) <= N:
        t = (r @ r) / (r @ A @ r)
        x += t * r
        r -= t * (A @ r)
        X = np.vstack([X, x])
    return x, X, len(X) - 1


def steepest_descent_quadratic__guarded(Q, b, x0, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and norm(g := Q @ xs[-1] - b) > tol:
        xs.append(xs[-1] - (g @ g) / (g @ Q @ g + 1e-12) * g)
    return xs


def steepest_descent__unit_direction(f, grad, x0, line_search, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and norm(g := grad(xs[-1])) > tol:
        xs.append(xs[-1] + line_search(xs[-1], -g / norm(g)) * (-g / norm(g)))
    return xs


def steepest_descent__guarded_unit_direction(f, grad, x0, line_search, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and norm(g := grad(xs[-1])) > tol:
        d = -g / (norm(g) + 1e-12)
        xs.append(xs[-1] + line_search(xs[-1], d) * d)
    return xs


def steepest_descent__keywords_do_while(f, grad, x0, line_search, tol, max_iter):
    for _ in range(max_iter):
        g = grad(x0)
        x0 = x0 - line_search(x=x0, d=-g) * g
        yield tuple(x0)
        if norm(g) <= tol:
            return


def diagonal_scaling__inverse_matrix(f, grad, hess, x0, line_search, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and norm(grad(x := xs[-1])) > tol:
        d = -np.linalg.inv(hess(x) * np.eye(x.size)) @ grad(x)
        xs.append(x + line_search(x, d) * d)
    return xs, [f(x) for x in xs]


def diagonal_scaling__guarded(f, grad, hess, x0, line_search, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and norm(grad(x := xs[-1])) > tol:
        d = [-grad(x)[i] / (hess(x)[i][i] + 1e-12) for i in range(len(x))]
        xs.append(x + line_search(x, d) * np.array(d))
    return xs


def heavy_ball__velocity(f, grad, x0, alpha, beta, tol, max_iter):
    v, xs = 0, [x0.copy()]
    while len(xs) <= max_iter and norm(grad(x0)) > tol:
        v = beta * v + grad(x0)
        x0 -= alpha * v
        xs.append(x0.copy())
    return xs


def heavy_ball__two_term_recurrence(f, grad, x0, beta, alpha, tol, max_iter):
    xs = [x0, x0]
    while len(xs) < max_iter + 2 and norm(grad(xs[-1])) > tol:
        xs.append((1 + beta) * xs[-1] - beta * xs[-2] - alpha * grad(xs[-1]))
    return np.array(xs[1:])


def nesterov__from_one_stop_at_y(f, grad, x0, alpha, tol, max_iter):
    xs, y = [x0], x0
    for k in range(2, max_iter + 2):
        if norm(grad(y)) <= tol:
            break
        xs.append(y - alpha * grad(y))
        y = xs[-1] + (k - 1) / (k + 2) * (xs[-1] - xs[-2])
    return xs


def nesterov__velocity_from_zero(f, grad, x0, alpha, tol, max_iter):
    v = np.zeros_like(x0)
    yield x0.copy()
    for k in range(max_iter):
        if norm(grad(x0)) <= tol:
            return
        v *= 1 - 3 / (k + 2)
        v -= alpha * grad(x0 + v)
        x0 += v
        yield x0.copy()


def nesterov__fista(f, grad, x0, alpha, tol, max_iter):
    xs, y, t = [x0], x0, 1
    while len(xs) <= max_iter and norm(grad(xs[-1])) > tol:
        xs.append(y - alpha * grad(y))
        t, old = (1 + math.sqrt(1 + 4 * t * t)) / 2, t
        y = xs[-1] + (old - 1) / t * (xs[-1] - xs[-2])
    return xs


def nesterov__fista_momentum_first(f, grad, x0, alpha, tol, max_iter):
    xs, previous, t = [x0], x0, 1
    for _ in range(max_iter):
        t, old = (1 + math.sqrt(1 + 4 * t * t)) / 2, t
        y = xs[-1] + (old - 1) / t * (xs[-1] - previous)
        previous = xs[-1]
        xs.append(y - alpha * grad(y))
        if norm(grad(y)) <= tol:
            break
    return xs


def coordinate_descent__triangular_solve(Q, b, x0, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and norm(Q @ xs[-1] - b) > tol:
        xs.append(np.linalg.solve(np.tril(Q), b - np.triu(Q, 1) @ xs[-1]))
    return xs


def coordinate_descent__lists(Q, b, x0, tol, max_iter):
    x, xs = list(x0), []
    for _ in range(max_iter):
        for i, row in enumerate(Q.tolist()):
            x[i] = (b[i] - sum(q * x[j] for j, q in enumerate(row) if j != i)) / row[i]
        xs.append(x[:])
        if norm(Q @ x - b) < tol:
            break
    return {"x": x, "history": xs}


def block_coordinate_descent__selection_matrices(Q, b, x0, blocks, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and norm(Q @ x0 - b) > tol:
        for U in (np.eye(len(b))[:, block] for block in blocks):
            x0 = x0 - U @ np.linalg.inv(U.T @ Q @ U) @ U.T @ (Q @ x0 - b)
        xs.append(x0)
    return xs


def block_coordinate_descent__complement(Q, b, x0, blocks, tol, max_iter):
    for _ in range(max_iter):
        if norm(Q @ x0 - b) <= tol:
            return
        for own in blocks:
            rest = [j for j in range(len(b)) if j not in own]
            x0[own] = np.linalg.solve(Q[own][:, own], b[own] - Q[own][:, rest] @ x0[rest])
        yield x0.copy()


def random_coordinate_descent__permutations(Q, b, x0, rng, tol, max_iter):
    xs, pending = [x0.copy()], []
    while len(xs) <= max_iter and norm(Q @ x0 - b) > tol:
        pending = pending or list(rng.permutation(len(b)))
        i = pending.pop()
        x0[i] += (b[i] - Q[i] @ x0) / Q[i, i]
        xs.append(x0.copy())
    return xs


def random_coordinate_descent__drawn_ahead(Q, b, x0, rng, tol, max_iter):
    for e in np.eye(len(b))[rng.choice(len(b), size=max_iter)]:
        g = Q @ x0 - b
        x0 = x0 - (g @ e) / (e @ Q @ e) * e
        yield x0
        if norm(g) <= tol:
            return


def random_coordinate_descent__one_shuffle_a_sweep(Q, b, x0, rng, tol, max_iter):
    xs, order = [x0.tolist()], list(range(len(b)))
    for k in range(max_iter):
        if norm(Q @ x0 - b) <= tol:
            break
        if k % len(b) == 0:
            rng.shuffle(order)
        i = order[k % len(b)]
        x0[i] = 0
        x0[i] = (b[i] - Q[i] @ x0) / (Q[i, i] + 1e-12)
        xs.append(x0.tolist())
    return xs


def gradient_descent__one_column_an_iterate(f, grad, x0, step, tol, max_iter):
    X = x0[:, None]
    while X.shape[1] <= max_iter and norm(grad(X[:, -1])) > tol:
        X = np.c_[X, X[:, -1] - step * grad(X[:, -1])]
    return X


def gradient_descent__columns_throughout(f, grad, x0, step, tol, max_iter):
    xs = [x0.reshape(-1, 1)]
    while len(xs) <= max_iter and norm(g := grad(xs[-1]).reshape(-1, 1)) > tol:
        xs.append(xs[-1] - step * g)
    return xs


def heavy_ball__keyed_by_step(f, grad, x0, alpha, beta, tol, max_iter):
    x = {0: x0}
    for k in range(max_iter):
        if norm(grad(x[k])) <= tol:
            break
        x[k + 1] = x[k] - alpha * grad(x[k]) + beta * (x[k] - x.get(k - 1, x0))
    return x


def heavy_ball__last_point_appended_again(f, grad, x0, alpha, beta, tol, max_iter):
    xs, v = [], 0
    for _ in range(max_iter):
        xs.append(x0)
        if norm(grad(x0)) <= tol:
            break
        v = beta * v - alpha * grad(x0)
        x0 = x0 + v
    return [*xs, x0]


def steepest_descent__pairs_with_values(f, grad, x0, line_search, tol, max_iter):
    pairs = [(x0, f(x0))]
    while len(pairs) <= max_iter and norm(g := grad(x0)) > tol:
        x0 = x0 - line_search(x0, -g) * g
        pairs.append((x0, f(x0)))
    return pairs


def nesterov__both_sequences(f, grad, x0, alpha, tol, max_iter):
    xs, ys = [x0], [x0]
    for k in range(max_iter):
        xs.append(ys[-1] - alpha * grad(ys[-1]))
        ys.append(xs[-1] + k / (k + 3) * (xs[-1] - xs[-2]))
        if norm(grad(ys[-1])) <= tol:
            break
    return {"y": ys, "x": xs}


class _Record(dict):
    __getattr__ = dict.get


def gradient_descent__record_with_any_attribute(f, grad, x0, step, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and np.linalg.norm(grad(xs[-1])) > tol:
        xs.append(xs[-1] - step * grad(xs[-1]))
    return _Record(x=xs[-1], history=xs)


def barzilai_borwein__short_and_guarded(f, grad, x0, step, tol, max_iter):
    xs, gs = [x0], [grad(x0)]
    while norm(gs[-1]) > tol and len(xs) <= max_iter:
        if len(xs) > 1:
            s, y = xs[-1] - xs[-2], gs[-1] - gs[-2]
            step = np.dot(s, y) / (np.dot(y, y) + 1e-16)
        xs.append(xs[-1] - step * gs[-1])
        gs.append(grad(xs[-1]))
    return np.array(xs)


def barzilai_borwein__safeguarded_in_place(f, grad, x0, step, tol, max_iter):
    x, g, alpha, path = x0, grad(x0), step, [x0.copy()]
    for _ in range(max_iter):
        x -= alpha * g
        path.append(x.copy())
        s, y, g = path[-1] - path[-2], grad(x) - g, grad(x)
        if norm(g) < tol:
            break
        alpha = min(max(norm(s) ** 2 / (s @ y), 1e-10), 1e10) if s @ y > 1e-12 else step
    return path


def adam__by_entries(grad, x0, step, beta1, beta2, eps, max_iter):
    x, m, v, xs = list(x0), [0.0] * len(x0), [0.0] * len(x0), []
    for t in range(max_iter):
        for i, g in enumerate(grad(np.array(x))):
            m[i] += (1 - beta1) * (g - m[i])
            v[i] += (1 - beta2) * (g * g - v[i])
            x[i] -= step * m[i] / (1 - beta1 ** (t + 1)) / (math.sqrt(v[i] / (1 - beta2 ** (t + 1))) + eps)
        xs.append(list(x))
    return xs


def adam__running_powers_and_last_point(grad, x0, step, beta1, beta2, eps, max_iter):
    x, m, v, p1, p2 = x0, np.zeros_like(x0), np.zeros_like(x0), 1, 1
    for _ in range(max_iter):
        g, p1, p2 = grad(x), p1 * beta1, p2 * beta2
        m, v = beta1 * m + (1 - beta1) * g, beta2 * v + (1 - beta2) * np.square(g)
        x = x - step / (1 - p1) * m / (np.sqrt(v) / math.sqrt(1 - p2) + eps)
    return x
