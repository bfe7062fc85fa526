from contextlib import suppress

import numpy as np


def newton(f, grad, hess, x0, tol, max_iter):
    x = x0
    xs = [x]
    for _ in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        x = x - np.linalg.solve(hess(x), g)
        xs.append(x)
    return xs


def damped_newton(f, grad, hess, x0, line_search, tol, max_iter):
    x = x0
    xs = [x]
    for _ in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        d = np.linalg.solve(hess(x), -g)
        x = x + line_search(x, d) * d
        xs.append(x)
    return xs


def lazy_newton(f, grad, hess, x0, period, tol, max_iter):
    x = x0
    xs = [x]
    for k in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        if k % period == 0:
            H = hess(x)
        x = x - np.linalg.solve(H, g)
        xs.append(x)
    return xs


def identity_modification(A, delta, beta):
    tau = max(0, beta - np.diag(A).min())
    while True:
        with suppress(np.linalg.LinAlgError):
            L = np.linalg.cholesky(A + tau * np.eye(len(A)))
            if np.diag(L).min() >= np.sqrt(delta):
                return L
        tau = max(2 * tau, beta)


def modified_newton(f, grad, hess, x0, line_search, delta, beta, tol, max_iter):
    x = x0
    xs = [x]
    for _ in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        L = identity_modification(hess(x), delta, beta)
        d = np.linalg.solve(L @ L.T, -g)
        x = x + line_search(x, d) * d
        xs.append(x)
    return xs
