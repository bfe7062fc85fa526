import numpy as np


def dfp_update(H, s, y):
    return H + np.outer(s, s) / (s @ y) - np.outer(H @ y, H @ y) / (y @ H @ y)


def bfgs_update(H, s, y):
    rho = 1 / (s @ y)
    V = np.eye(len(s)) - rho * np.outer(s, y)
    return V @ H @ V.T + rho * np.outer(s, s)


def broyden_update(H, s, y, xi):
    tau = y @ H @ y
    v = s / (s @ y) - H @ y / tau
    return dfp_update(H, s, y) + xi * tau * np.outer(v, v)


def dfp(f, grad, x0, line_search, tol, max_iter):
    x = x0
    H = np.eye(len(x))
    xs = [x]
    for _ in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        d = -H @ g
        s = line_search(x, d) * d
        x = x + s
        H = dfp_update(H, s, grad(x) - g)
        xs.append(x)
    return xs


def bfgs(f, grad, x0, line_search, tol, max_iter):
    x = x0
    H = np.eye(len(x))
    xs = [x]
    for _ in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        d = -H @ g
        s = line_search(x, d) * d
        x = x + s
        H = bfgs_update(H, s, grad(x) - g)
        xs.append(x)
    return xs


def broyden(f, grad, x0, line_search, xi, tol, max_iter):
    x = x0
    H = np.eye(len(x))
    xs = [x]
    for _ in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        d = -H @ g
        s = line_search(x, d) * d
        x = x + s
        H = broyden_update(H, s, grad(x) - g, xi)
        xs.append(x)
    return xs
