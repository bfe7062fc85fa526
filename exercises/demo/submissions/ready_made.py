import numpy as np
from scipy.optimize import minimize


def armijo(f, grad, x, d, s, beta, sigma):
    pasos = s * beta ** np.arange(150)
    sirven = np.array([f(x + t * d) for t in pasos]) <= f(x) + sigma * pasos * (grad(x) @ d)
    return pasos[sirven.argmax()]


def gradient_descent(f, grad, x0, step, tol, max_iter):
    tabla = np.atleast_2d(x0)
    while tabla.shape[0] <= max_iter and np.linalg.norm(g := grad(tabla[-1, :])) >= tol:
        tabla = np.vstack((tabla, tabla[-1, :] - step * g))
    return tabla


def newton(f, grad, hess, x0, tol, max_iter):
    tabla = np.atleast_2d(x0)
    while tabla.shape[0] <= max_iter and np.linalg.norm(g := grad(tabla[-1, :])) >= tol:
        tabla = np.vstack((tabla, tabla[-1, :] - np.linalg.lstsq(hess(tabla[-1, :]), g, rcond=None)[0]))
    return tabla


def bfgs(f, grad, x0, line_search, tol, max_iter):
    opciones = {"gtol": tol, "maxiter": max_iter, "return_all": True}
    return minimize(f, x0, jac=grad, method="BFGS", options=opciones).allvecs


def projected_gradient(f, grad, project, x0, s, alpha, tol, max_iter):
    tabla = np.atleast_2d(x0)
    while tabla.shape[0] <= max_iter:
        paso = project(tabla[-1, :] - s * grad(tabla[-1, :])) - tabla[-1, :]
        if np.linalg.norm(paso) < tol:
            return tabla
        tabla = np.vstack((tabla, tabla[-1, :] + alpha * paso))
    return tabla


hand_exact_step = {  # version 68d9a3: keep this comment
    "g": [-2, -3],
    "alpha": 1 / 2,
    "x1": [3, 1 / 2],
    "g1": [3 / 2, -1],
    "t": 4 / 17,
}

slopes = ["x1/50", "2x2 + 200"]
newton_direction = [-0.1, 1, 2]
curvature = "convex"
example_stationary_not_extremum = {"f": "x1^2 - x2^2", "x": [0, 0]}
why_descent = r"""
The slope along $-g$ is $-\|g\|^2 < 0$, so $f(x - t g) = f(x) - t \|g\|^2 + o(t) < f(x)$ for small $t$.
"""


def is_descent(g, d):
    return np.dot(g, d) < 0
