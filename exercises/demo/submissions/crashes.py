import numpy as np


class Recorrido:
    def __init__(self, inicio, tol, max_iter):
        self.puntos, self.tol, self.max_iter = [inicio], tol, max_iter

    @property
    def x(self):
        return self.puntos[-1]

    def sigue(self, residuo):
        return len(self.puntos) <= self.max_iter and np.linalg.norm(residuo, 2) > self.tol

    def avanza(self, paso):
        self.puntos.append(self.x + paso)


def armijo(f, grad, x, d, s, beta, sigma):
    paso = s
    if f(x + paso * d) > f(x) + sigma * paso * grad(x).T.dot(d):
        paso *= beta
    return paso


def gradient_descent(f, grad, x0, step, tol, max_iter):
    r = Recorrido(x0, tol, max_iter)
    while r.sigue(grad(r.x)):
        r.avanza(-step * grad(r.x))
    return r.puntos


def newton(f, grad, hess, x0, tol, max_iter):
    r = Recorrido(x0, tol, max_iter)
    while r.sigue(grad(r.x)):
        r.avanza(np.linalg.solve(-hess(r.x), grad(r.x)))
    return r.puntos


def bfgs(f, grad, x0, line_search, tol, max_iter):
    r = Recorrido(x0, tol, max_iter)
    H0 = np.eye(len(x0))
    while r.sigue(grad(r.x)):
        direccion = -H @ grad(r.x)
        r.avanza(line_search(r.x, direccion) * direccion)
    return r.puntos


def projected_gradient(f, grad, project, x0, s, alpha, tol, max_iter):
    r = Recorrido(x0, tol, max_iter)
    while r.sigue(direccion := project(r.x - s * grad(r.x)) - r.x):
        r.avanza(alpha * direccion)
    return r.puntos


hand_exact_step = {  # version 68d9a3: keep this comment
    "g": [-2, -3],
    "alpha": 1 / 2,
    "x1": [3, 1 / 2],
    "g1": [3 / 2, -1],
    "t": 4 / 17,
}

slopes = ["x1/50", "2(x2 + 100"]
newton_direction = [-0.1, 1, 2]
curvature = "convex"
example_stationary_not_extremum = {"f": "x^3", "x": 0}
why_descent = r"""
The slope along $-g$ is $-\|g\|^2 < 0$.
"""


def is_descent(g, d):
    return np.dot(g, d) < 0
