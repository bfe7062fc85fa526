import itertools

import numpy as np


def armijo(f, grad, x, d, s, beta, sigma):
    steps = (s * beta**m for m in itertools.count())
    return next(t for t in steps if f(x + t * d) <= f(x) - sigma * t * np.inner(grad(x), d))


def follow(move, residual, start, tol, max_iter):
    path = [start]
    while len(path) - 1 < max_iter and np.sqrt(np.sum(residual(path[-1]) ** 2)) > tol:
        path += [path[-1] + move(path[-1])]
    return path


def gradient_descent(f, grad, x0, step, tol, max_iter):
    return follow(lambda x: -step * grad(x), grad, x0, tol, max_iter)


def newton(f, grad, hess, x0, tol, max_iter):
    return follow(lambda x: -np.linalg.inv(hess(x)).dot(grad(x)), grad, x0, tol, max_iter)


def bfgs(f, grad, x0, line_search, tol, max_iter):
    state = {"H": np.eye(len(x0))}

    def move(x):
        H = state["H"]
        s = line_search(x, -H @ grad(x)) * (-H @ grad(x))
        y = grad(x + s) - grad(x)
        mixed = np.outer(H @ y, s)
        state["H"] = H + ((1 + y @ H @ y / (s @ y)) * np.outer(s, s) - mixed - mixed.T) / (s @ y)
        return s

    return follow(move, grad, x0, tol, max_iter)


def projected_gradient(f, grad, project, x0, s, alpha, tol, max_iter):
    def gap(x):
        return project(x - s * grad(x)) - x

    return follow(lambda x: alpha * gap(x), gap, x0, tol, max_iter)


hand_exact_step = {  # version 68d9a3: keep this comment
    "g": [24, -5],
    "alpha": 0.19,
    "x1": [-2.55, -0.052],
    "g1": [-25.699, 3.446],
    "t": 2,
}

slopes = ["x1/50", "2x2 + 200"]
newton_direction = [0.1, -1, -2]
curvature = "convex"
example_stationary_not_extremum = {"f": "x^3", "x": 0}
why_descent = r"""
The slope along $-g$ is $-\|g\|^2 < 0$, so $f(x - t g) = f(x) - t \|g\|^2 + o(t) < f(x)$ for small $t$.
"""


def is_descent(g, d):
    return np.dot(g, d) < 0
