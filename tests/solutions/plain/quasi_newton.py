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


def sr1_update(H, s, y):
    v = s - H @ y
    if abs(v @ y) <= 1e-8 * np.linalg.norm(v) * np.linalg.norm(y):
        return H
    return H + np.outer(v, v) / (v @ y)


def lbfgs_direction(g, S, Y):
    q = g
    a = np.zeros(len(S))
    for i in reversed(range(len(S))):
        a[i] = (S[i] @ q) / (S[i] @ Y[i])
        q = q - a[i] * Y[i]
    r = (S[-1] @ Y[-1]) / (Y[-1] @ Y[-1]) * q if S else q
    for i in range(len(S)):
        r = r + (a[i] - (Y[i] @ r) / (S[i] @ Y[i])) * S[i]
    return -r


def lbfgs(f, grad, x0, line_search, m, tol, max_iter):
    x = x0
    S, Y = [], []
    xs = [x]
    for _ in range(max_iter):
        g = grad(x)
        if np.linalg.norm(g) <= tol:
            break
        d = lbfgs_direction(g, S[-m:], Y[-m:])
        s = line_search(x, d) * d
        x = x + s
        S.append(s)
        Y.append(grad(x) - g)
        xs.append(x)
    return xs
