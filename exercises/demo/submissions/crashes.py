import numpy as np


def armijo(f, grad, x, d, s, beta, sigma):
    m = 0
    if f(x) - f(x + s * beta**m * d) < -sigma * s * beta**m * np.dot(grad(x), d):
        m += 1
    return s * beta**m


def gradient_descent(f, grad, x0, step, tol, max_iter):
    puntos = [x0.copy()]
    k = 0
    while k < max_iter and np.linalg.norm(grad(puntos[-1])) > tol:
        puntos.append(puntos[-1] - step * grad(puntos[-1]))
        k += 1
    return np.array(puntos), k


def newton(f, grad, hess, x0, tol, max_iter):
    x = np.array(x0, dtype=float)
    puntos = [x.copy()]
    for _ in range(max_iter):
        if np.linalg.norm(grad(x)) < tol:
            break
        x -= np.linalg.inv(hess(x)) @ grad(x)
        puntos.append(x.copy())
    return puntos


def bfgs(f, grad, x0, line_search, tol, max_iter):
    B = np.identity(x0.size)
    puntos = [x0]
    for _ in range(max_iter):
        x = puntos[-1]
        if np.linalg.norm(grad(x)) <= tol:
            break
        p = np.linalg.solve(Bk, -grad(x))
        puntos.append(x + line_search(x, p) * p)
        s, y = puntos[-1] - x, grad(puntos[-1]) - grad(x)
        B = B + np.outer(y, y) / (y @ s) - np.outer(B @ s, B @ s) / (s @ B @ s)
    return puntos


def projected_gradient(f, grad, project, x0, s, alpha, tol, max_iter):
    x = x0
    puntos = [x]
    while len(puntos) <= max_iter:
        barra = project(x - s * grad(x))
        if np.linalg.norm(barra - x) <= tol:
            break
        x = (1 - alpha) * x + alpha * barra
        puntos.append(x)
    return puntos
