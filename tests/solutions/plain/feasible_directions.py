import numpy as np


def projected_gradient(f, grad, project, x0, s, alpha, tol, max_iter):
    x = x0
    xs = [x]
    for _ in range(max_iter):
        d = project(x - s * grad(x)) - x
        if np.linalg.norm(d) <= tol:
            break
        x = x + alpha * d
        xs.append(x)
    return xs


def accelerated_projected_gradient(f, grad, project, x0, s, tol, max_iter):
    x = previous = x0
    xs = [x]
    for k in range(max_iter):
        if np.linalg.norm(project(x - s * grad(x)) - x) <= tol:
            break
        y = x + (k - 1) / (k + 2) * (x - previous)
        x, previous = project(y - s * grad(y)), x
        xs.append(x)
    return xs


def frank_wolfe(f, grad, lmo, x0, tol, max_iter):
    x = x0
    xs = [x]
    for k in range(max_iter):
        g = grad(x)
        d = lmo(g) - x
        if -g @ d <= tol:
            break
        x = x + 2 / (k + 2) * d
        xs.append(x)
    return xs


def frank_wolfe_armijo(f, grad, lmo, x0, beta, sigma, tol, max_iter):
    x = x0
    xs = [x]
    for _ in range(max_iter):
        g = grad(x)
        d = lmo(g) - x
        if -g @ d <= tol:
            break
        alpha = 1
        while f(x + alpha * d) > f(x) + sigma * alpha * (g @ d):
            alpha = beta * alpha
        x = x + alpha * d
        xs.append(x)
    return xs
