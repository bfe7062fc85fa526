"""Right solutions, in odd styles, to the analysis and fitting exercises."""

import enum
import math

import numpy as np


def finite_difference_gradient__central(f, x, h):
    return [(f(x + e) - f(x - e)) / (2 * h) for e in h * np.eye(len(x))]


def finite_difference_gradient__undone_in_place(f, x, h=1e-6):
    g, base = np.empty((len(x), 1)), f(x)
    for i in range(len(x)):
        x[i] += h
        g[i] = (f(x) - base) / h
        x[i] -= h
    return g


def classify_quadratic__spanish(Q):
    w = np.linalg.eigvals(Q).real
    if all(w > 1e-9):
        return "Estrictamente Convexa"
    if all(w < -1e-9):
        return "estrictamente cóncava"
    return "CONVEXA" if all(w >= -1e-9) else "Cóncava" if all(w <= 1e-9) else "ninguna"


def classify_quadratic__spanish_without_accents(matriz):
    signs = tuple(sorted({0 if abs(w) <= 1e-9 else np.sign(w) for w in np.linalg.eigvalsh(matriz)}))
    return {
        (1,): "estrictamente convexo",
        (0, 1): "convexo",
        (0,): "convexo",
        (-1, 0): "concavo",
        (-1,): "estrictamente concavo",
    }.get(signs, "ni convexa ni concava")


def classify_critical_point__spanish(g, H, tol):
    w = np.linalg.eigvalsh(H)
    if np.linalg.norm(g) > tol:
        return "No es punto crítico"
    if w[0] < -tol and w[-1] > tol:
        return "Punto de silla"
    return "Mínimo" if w[0] > tol else "MÁXIMO" if w[-1] < -tol else "no concluyente"


def classify_critical_point__numpy_string(H, g, tol=1e-8):
    w = np.linalg.eigvalsh(H)
    tests = [math.hypot(*g) > tol, all(w > tol), all(w < -tol), any(w > tol) and any(w < -tol), True]
    return np.array(["no critico", "minimo", "maximo", "silla", "inconcluso"])[np.argmax(tests)]


def optimal_parameters__through_beta(m, M):
    beta = (1 - 2 / (math.sqrt(M / m) + 1)) ** 2
    return np.array([1 / np.mean([m, M]), 2 * (1 + beta) / (m + M), beta])


def optimal_parameters__reordered(M, m):
    return [2 / (M + m), (2 / (M**0.5 + m**0.5)) ** 2, ((M**0.5 - m**0.5) / (M**0.5 + m**0.5)) ** 2]


def convergence_order__last_three(errores):
    a, b, c = errores[-3:]
    p = math.log(c / b) / math.log(b / a)
    return p, c / b**p


def convergence_order__regression_on_the_tail(errors):
    logs = np.log([e for e in errors if e > 0][-4:])
    p, intercept = np.polyfit(logs[:-1], logs[1:], 1)
    return [p, np.exp(intercept)]


def least_squares__normal_equations(A, b):
    A = np.matrix(A)
    return (A.T * A).I * A.T * np.matrix(b).T


def least_squares__qr(X, y):
    Q, R = np.linalg.qr(X)
    return np.linalg.solve(R, Q.T @ y).tolist()


def _residual_and_jacobian(theta, t, y):
    u, v = np.exp(-theta[1] * t), np.exp(-theta[3] * t)
    return theta[0] * u + theta[2] * v - y, np.c_[u, -theta[0] * t * u, v, -theta[2] * t * v]


def fit_exponentials__damped_gauss_newton(t, y, theta0):
    for _ in range(200):
        r, J = _residual_and_jacobian(theta0, t, y)
        d = np.linalg.lstsq(J, -r, rcond=None)[0]
        while not np.sum(_residual_and_jacobian(theta0 + d, t, y)[0] ** 2) <= np.sum(r**2):
            d /= 2
        theta0 = theta0 + d
        if np.linalg.norm(d) < 1e-8:
            break
    return theta0[[2, 3, 0, 1]]


def fit_exponentials__marquardt(t, y, theta0):
    damping = 1.0
    for _ in range(300):
        r, J = _residual_and_jacobian(theta0, t, y)
        if np.linalg.norm(J.T @ r) < 1e-6:
            break
        new = theta0 - np.linalg.solve(J.T @ J + damping * np.eye(4), J.T @ r)
        if np.sum(_residual_and_jacobian(new, t, y)[0] ** 2) < r @ r:
            theta0, damping = new, damping / 3
        else:
            damping *= 2
    return tuple(theta0)


def classify_quadratic__spanish_indefinite(Q):
    return classify_quadratic__spanish(Q).replace("ninguna", "Ninguna de las dos")


def classify_critical_point__spanish_phrases(g, H, tol):
    phrases = {"Mínimo": "mínimo local", "MÁXIMO": "máximo local", "no concluyente": "indeterminado"}
    word = classify_critical_point__spanish(g, H, tol)
    return phrases.get(word, word)


def convergence_order__median_of_the_tail(errors):
    steps = np.diff(np.log(errors))
    p = np.median((steps[1:] / steps[:-1])[-3:])
    return p, errors[-1] / errors[-2] ** p


class _Shape(str, enum.Enum):  # noqa: UP042
    BOWL, TROUGH = "strictly convex", "convex"
    DOME, RIDGE, SADDLE = "strictly concave", "concave", "neither"


def classify_quadratic__member_of_an_enum(Q):
    least, most = np.linalg.eigvalsh(Q)[[0, -1]]
    if least >= -1e-9:
        return _Shape.BOWL if least > 1e-9 else _Shape.TROUGH
    return _Shape.DOME if most < -1e-9 else _Shape.RIDGE if most <= 1e-9 else _Shape.SADDLE
