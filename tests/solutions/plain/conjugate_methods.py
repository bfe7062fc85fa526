import numpy as np


def conjugate_directions(Q, b, x0, V):
    x = x0
    xs = [x]
    directions = []
    for v in V.T:
        d = v - sum((v @ Q @ u) / (u @ Q @ u) * u for u in directions)
        directions.append(d)
        x = x - ((Q @ x - b) @ d) / (d @ Q @ d) * d
        xs.append(x)
    return xs


def conjugate_gradient(A, b, x0, tol, max_iter):
    x = x0
    g = A @ x - b
    d = -g
    xs = [x]
    for _ in range(max_iter):
        if np.linalg.norm(g) <= tol:
            break
        x = x - (g @ d) / (d @ A @ d) * d
        g, old = A @ x - b, g
        d = -g + (g @ g) / (old @ old) * d
        xs.append(x)
    return xs


def fletcher_reeves(f, grad, x0, line_search, tol, max_iter):
    x = x0
    g = grad(x)
    d = -g
    xs = [x]
    for _ in range(max_iter):
        if np.linalg.norm(g) <= tol:
            break
        x = x + line_search(x, d) * d
        g, old = grad(x), g
        d = -g + (g @ g) / (old @ old) * d
        xs.append(x)
    return xs


def polak_ribiere(f, grad, x0, line_search, tol, max_iter):
    x = x0
    g = grad(x)
    d = -g
    xs = [x]
    for _ in range(max_iter):
        if np.linalg.norm(g) <= tol:
            break
        x = x + line_search(x, d) * d
        g, old = grad(x), g
        d = -g + g @ (g - old) / (old @ old) * d
        xs.append(x)
    return xs


def preconditioned_cg(A, b, M, x0, tol, max_iter):
    x = x0
    r = b - A @ x
    d = z = np.linalg.solve(M, r)
    xs = [x]
    for _ in range(max_iter):
        if np.linalg.norm(r) <= tol:
            break
        product = r @ z
        x = x + product / (d @ A @ d) * d
        r = b - A @ x
        z = np.linalg.solve(M, r)
        d = z + (r @ z) / product * d
        xs.append(x)
    return xs


def hestenes_stiefel(f, grad, x0, line_search, tol, max_iter):
    x = x0
    g = grad(x)
    d = -g
    xs = [x]
    for _ in range(max_iter):
        if np.linalg.norm(g) <= tol:
            break
        x = x + line_search(x, d) * d
        old, g = g, grad(x)
        d = -g + (g @ (g - old)) / (d @ (g - old)) * d
        xs.append(x)
    return xs


def dai_yuan(f, grad, x0, line_search, tol, max_iter):
    x = x0
    g = grad(x)
    d = -g
    xs = [x]
    for _ in range(max_iter):
        if np.linalg.norm(g) <= tol:
            break
        x = x + line_search(x, d) * d
        old, g = g, grad(x)
        d = -g + (g @ g) / (d @ (g - old)) * d
        xs.append(x)
    return xs
