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
    print(xs)


def newton(f, grad, hess, x0, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and np.linalg.norm(grad(xs[-1])) > tol:
        x = xs[-1]
        xs.append(x - np.linalg.solve(hess(x), grad(x)))
    return xs


def bfgs(f, grad, x0, line_search, tol, max_iter):
    raise NotImplementedError
