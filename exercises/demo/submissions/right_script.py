import numpy as np


def armijo(f, grad, x, d, s, beta, sigma):
    alpha = s
    slope = grad(x) @ d
    while f(x + alpha * d) > f(x) + sigma * alpha * slope:
        alpha = alpha * beta
    return alpha


def gradient_descent(f, grad, x0, step, tol, max_iter):
    x = x0
    xs = [x]
    for _ in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        x = x - step * g
        xs.append(x)
    return xs


def newton(f, grad, hess, x0, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and np.linalg.norm(grad(xs[-1])) > tol:
        x = xs[-1]
        xs.append(x - np.linalg.solve(hess(x), grad(x)))
    return xs


def bfgs(f, grad, x0, line_search, tol, max_iter):
    x, g, H = x0, grad(x0), np.eye(len(x0))
    xs = [x]
    while len(xs) <= max_iter and np.linalg.norm(g) > tol:
        d = -H @ g
        s = line_search(x, d) * d
        x = x + s
        y = grad(x) - g
        g = g + y
        V = np.eye(len(x)) - np.outer(s, y) / (s @ y)
        H = V @ H @ V.T + np.outer(s, s) / (s @ y)
        xs.append(x)
    return xs


def projected_gradient(f, grad, project, x0, s, alpha, tol, max_iter):
    xs = [x0]
    for _ in range(max_iter):
        x = xs[-1]
        target = project(x - s * grad(x))
        if np.linalg.norm(target - x) <= tol:
            break
        xs.append(x + alpha * (target - x))
    return xs


hand_exact_step = {  # version 68d9a3: keep this comment
    "g": [-2, -3],
    "alpha": 1 / 2,
    "x1": [3, 1 / 2],
    "g1": [3 / 2, -1],
    "t": 4 / 17,
}

slopes = ["x1/50", "2x2 + 200"]
newton_direction = [-0.1, 1, 2]
curvature = "convex"
example_stationary_not_extremum = {"f": "x^3", "x": 0}
why_descent = r"""
The slope along $-g$ is $-\|g\|^2 < 0$, so $f(x - t g) = f(x) - t \|g\|^2 + o(t) < f(x)$ for small $t$.
"""


def is_descent(g, d):
    return np.dot(g, d) < 0
