import numpy as np


def armijo(f, grad, x, d, s, beta, sigma):
    for i in range(200):
        t = s * pow(beta, i)
        left = f(x + t * d)
        right = f(x) + sigma * t * sum(grad(x) * d)
        if left <= right:
            break
    return t


def gradient_descent(f, grad, x0, step, tol, max_iter):
    X = np.zeros((max_iter + 1, len(x0)))
    X[0] = x0
    for i in range(max_iter):
        if sum(grad(X[i]) ** 2) <= tol**2:
            return X[: i + 1]
        X[i + 1] = X[i] - step * grad(X[i])
    return X


def newton(f, grad, hess, x0, tol, max_iter):
    X = np.zeros((max_iter + 1, len(x0)))
    X[0] = x0
    for i in range(max_iter):
        if sum(grad(X[i]) ** 2) <= tol**2:
            return X[: i + 1]
        X[i + 1] = X[i] - grad(X[i]) / hess(X[i]).diagonal()
    return X


def bfgs(f, grad, x0, line_search, tol, max_iter):
    X = np.zeros((max_iter + 1, len(x0)))
    X[0] = x0
    H = Id = np.eye(len(x0))
    for i in range(max_iter):
        if sum(grad(X[i]) ** 2) <= tol**2:
            return X[: i + 1]
        p = -np.matmul(H, grad(X[i]))
        X[i + 1] = X[i] + line_search(X[i], p) * p
        s, y = X[i + 1] - X[i], grad(X[i + 1]) - grad(X[i])
        rho = 1 / sum(s * y)
        H = (Id - rho * np.outer(s, y)) * H * (Id - rho * np.outer(y, s)) + rho * np.outer(s, s)
    return X


def projected_gradient(f, grad, project, x0, s, alpha, tol, max_iter):
    X = np.zeros((max_iter + 1, len(x0)))
    X[0] = x0
    for i in range(max_iter):
        p = project(X[i] - s * grad(X[i])) - X[i]
        if sum(p**2) <= tol**2:
            return X[: i + 1]
        X[i + 1] = X[i] + alpha * p
    return X


hand_exact_step = {  # version 68d9a3: keep this comment
    "g": [-2, -3],
    "alpha": 2,
    "x1": [6, 5],
    "g1": [12, 5],
    "t": 4 / 17,
}

slopes = ["x1/50", "2x2 + 200"]
newton_direction = [-0.1, 1, 2]
curvature = "convex"
example_stationary_not_extremum = {"f": "x^4", "x": 0}
why_descent = r"""
The slope along $-g$ is $-\|g\|^2 < 0$, so $f(x - t g) = f(x) - t \|g\|^2 + o(t) < f(x)$ for small $t$.
"""


def is_descent(g, d):
    return np.dot(g, d) < 0
