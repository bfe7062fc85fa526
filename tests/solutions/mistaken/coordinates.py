"""Coordinate methods, each with one mistake."""

import numpy as np


def _sweeps(Q, b, x0, tol, max_iter, parts, solve):
    x, xs = x0.copy(), [x0.copy()]
    while np.linalg.norm(Q @ x - b) > tol and len(xs) <= max_iter:
        for part in parts:
            x[part] = solve(part, x, xs[-1])
        xs.append(x.copy())
    return xs


def coordinate_descent__jacobi(Q, b, x0, tol, max_iter):
    return _sweeps(
        Q,
        b,
        x0,
        tol,
        max_iter,
        range(len(b)),
        lambda i, x, old: (b[i] - Q[i] @ old + Q[i, i] * old[i]) / Q[i, i],
    )


def coordinate_descent__diagonal_not_removed(Q, b, x0, tol, max_iter):
    return _sweeps(Q, b, x0, tol, max_iter, range(len(b)), lambda i, x, old: (b[i] - Q[i] @ x) / Q[i, i])


def coordinate_descent__fixed_dimension(Q, b, x0, tol, max_iter):
    return _sweeps(Q, b, x0, tol, max_iter, range(2), lambda i, x, old: x[i] + (b[i] - Q[i] @ x) / Q[i, i])


def coordinate_descent__aliased_iterates(Q, b, x0, tol, max_iter):
    x, xs = x0.copy(), [x0]
    while np.linalg.norm(Q @ x - b) > tol and len(xs) <= max_iter:
        for i in range(len(b)):
            x[i] += (b[i] - Q[i] @ x) / Q[i, i]
        xs.append(x)
    return xs


def coordinate_descent__integer_array(Q, b, x0, tol, max_iter):
    xs = [x0]
    while np.linalg.norm(Q @ xs[-1] - b) > tol and len(xs) <= max_iter:
        old, new = xs[-1], np.array([0] * len(b))
        for i in range(len(b)):
            new[i] = (b[i] - Q[i, :i] @ new[:i] - Q[i, i + 1 :] @ old[i + 1 :]) / Q[i, i]
        xs.append(new)
    return xs


def block_coordinate_descent__jacobi(Q, b, x0, blocks, tol, max_iter):
    def solve(block, x, old):
        return old[block] + np.linalg.solve(Q[np.ix_(block, block)], (b - Q @ old)[block])

    return _sweeps(Q, b, x0, tol, max_iter, blocks, solve)


def block_coordinate_descent__single_coordinates(Q, b, x0, blocks, tol, max_iter):
    order = [i for block in blocks for i in block]
    return _sweeps(Q, b, x0, tol, max_iter, order, lambda i, x, old: x[i] + (b[i] - Q[i] @ x) / Q[i, i])


def block_coordinate_descent__single_coordinates__blocks_unread(Q, b, x0, blocks, tol, max_iter):
    return _sweeps(
        Q, b, x0, tol, max_iter, range(len(b)), lambda i, x, old: x[i] + (b[i] - Q[i] @ x) / Q[i, i]
    )


def random_coordinate_descent__cyclic_order(Q, b, x0, rng, tol, max_iter):
    x, xs = x0.copy(), [x0]
    for k in range(max_iter):
        if np.linalg.norm(Q @ x - b) <= tol:
            break
        i = k % len(b)
        x[i] += (b[i] - Q[i] @ x) / Q[i, i]
        xs.append(x.copy())
    return xs


def random_coordinate_descent__cyclic_order__shuffled_once(Q, b, x0, rng, tol, max_iter):
    x, xs, order = x0.copy(), [x0], rng.permutation(len(b))
    for k in range(max_iter):
        if np.linalg.norm(Q @ x - b) <= tol:
            break
        i = order[k % len(b)]
        x[i] += (b[i] - Q[i] @ x) / Q[i, i]
        xs.append(x.copy())
    return xs


def random_coordinate_descent__coordinate_never_drawn(Q, b, x0, rng, tol, max_iter):
    x, xs = x0.copy(), [x0]
    while len(xs) <= max_iter and np.linalg.norm(Q @ x - b) > tol:
        i = rng.integers(1, len(b))
        x[i] += (b[i] - Q[i] @ x) / Q[i, i]
        xs.append(x.copy())
    return xs
