import numpy as np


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


def gradient_descent_diminishing(f, grad, x0, step, tol, max_iter):
    x = x0
    xs = [x]
    for k in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        x = x - step / (k + 1) * g
        xs.append(x)
    return xs


def gradient_descent_armijo(f, grad, x0, s, beta, sigma, tol, max_iter):
    x = x0
    xs = [x]
    for _ in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        alpha = s
        while f(x - alpha * g) > f(x) - sigma * alpha * (g @ g):
            alpha = beta * alpha
        x = x - alpha * g
        xs.append(x)
    return xs


def steepest_descent_quadratic(Q, b, x0, tol, max_iter):
    x = x0
    xs = [x]
    for _ in range(max_iter):
        g = Q @ x - b
        if np.linalg.norm(g) <= tol:
            break
        x = x - (g @ g) / (g @ Q @ g) * g
        xs.append(x)
    return xs


def steepest_descent(f, grad, x0, line_search, tol, max_iter):
    x = x0
    xs = [x]
    for _ in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        d = -g
        x = x + line_search(x, d) * d
        xs.append(x)
    return xs


def diagonal_scaling(f, grad, hess, x0, line_search, tol, max_iter):
    x = x0
    xs = [x]
    for _ in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        d = -g / np.diag(hess(x))
        x = x + line_search(x, d) * d
        xs.append(x)
    return xs


def heavy_ball(f, grad, x0, alpha, beta, tol, max_iter):
    x = previous = x0
    xs = [x]
    for _ in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        x, previous = x - alpha * g + beta * (x - previous), x
        xs.append(x)
    return xs


def nesterov(f, grad, x0, alpha, tol, max_iter):
    x = previous = x0
    xs = [x]
    for k in range(max_iter):
        if np.linalg.norm(grad(x)) <= tol:
            break
        y = x + (k - 1) / (k + 2) * (x - previous)
        x, previous = y - alpha * grad(y), x
        xs.append(x)
    return xs


def barzilai_borwein(f, grad, x0, step, tol, max_iter):
    x = x0
    xs = [x]
    for _ in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        s = -step * g
        x = x + s
        y = grad(x) - g
        step = (s @ s) / (s @ y)
        xs.append(x)
    return xs


def adam(grad, x0, step, beta1, beta2, eps, max_iter):
    x, m, v = x0, 0, 0
    xs = [x]
    for k in range(1, max_iter + 1):
        g = grad(x)
        m = beta1 * m + (1 - beta1) * g
        v = beta2 * v + (1 - beta2) * g**2
        x = x - step * (m / (1 - beta1**k)) / (np.sqrt(v / (1 - beta2**k)) + eps)
        xs.append(x)
    return xs
