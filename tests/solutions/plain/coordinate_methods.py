import numpy as np


def coordinate_descent(Q, b, x0, tol, max_iter):
    x = x0
    xs = [x]
    for _ in range(max_iter):
        if np.linalg.norm(Q @ x - b) <= tol:
            break
        x = x.copy()
        for i in range(len(x)):
            x[i] -= (Q[i] @ x - b[i]) / Q[i, i]
        xs.append(x)
    return xs


def block_coordinate_descent(Q, b, x0, blocks, tol, max_iter):
    x = x0
    xs = [x]
    for _ in range(max_iter):
        if np.linalg.norm(Q @ x - b) <= tol:
            break
        x = x.copy()
        for block in blocks:
            x[block] -= np.linalg.solve(Q[np.ix_(block, block)], Q[block] @ x - b[block])
        xs.append(x)
    return xs


def random_coordinate_descent(Q, b, x0, rng, tol, max_iter):
    x = x0
    xs = [x]
    for _ in range(max_iter):
        g = Q @ x - b
        if np.linalg.norm(g) <= tol:
            break
        i = rng.integers(len(x))
        x = x.copy()
        x[i] -= g[i] / Q[i, i]
        xs.append(x)
    return xs
