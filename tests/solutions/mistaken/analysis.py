"""Analysis and fitting, each with one mistake."""

import numpy as np
from scipy.optimize import least_squares as fit


def finite_difference_gradient__perturbation_not_undone(f, x, h):
    base, moved, g = f(x), x.copy(), np.zeros(len(x))
    for i in range(len(x)):
        moved[i] += h
        g[i] = (f(moved) - base) / h
    return g


def finite_difference_gradient__perturbation_not_undone__alias(f, x, h):
    g = np.zeros(len(x))
    for i in range(len(x)):
        moved = x
        moved[i] += h
        g[i] = (f(moved) - f(x)) / h
    return g


def finite_difference_gradient__wrong_divisor__forward(f, x, h):
    return np.array([(f(x + h * e) - f(x)) / (2 * h) for e in np.eye(len(x))])


def finite_difference_gradient__wrong_divisor__central(f, x, h):
    return np.array([(f(x + h * e) - f(x - h * e)) / h for e in np.eye(len(x))])


def finite_difference_gradient__wrong_divisor__precedence(f, x, h):
    return np.array([(f(x + h * e) - f(x - h * e)) / 2 * h for e in np.eye(len(x))])


def _by_signs(values):
    if np.all(values > 1e-9):
        return "strictly convex"
    if np.all(values >= -1e-9):
        return "convex"
    if np.all(values < -1e-9):
        return "strictly concave"
    return "concave" if np.all(values <= 1e-9) else "neither"


def classify_quadratic__reads_diagonal(Q):
    return _by_signs(np.diag(Q))


def classify_quadratic__reads_determinant(Q):
    det = np.linalg.det(Q)
    if det < -1e-9:
        return "neither"
    return ("strictly " if det > 1e-9 else "") + ("convex" if Q[0, 0] > 0 else "concave")


def classify_quadratic__reads_determinant__sign_alone(Q):
    return _by_signs(np.linalg.det(Q))


def classify_critical_point__semidefinite_as_minimum(g, H, tol):
    values = np.linalg.eigvalsh(H)
    if np.linalg.norm(g) > tol:
        return "not critical"
    if np.all(values >= -tol):
        return "minimum"
    return "maximum" if np.all(values <= tol) else "saddle"


def classify_critical_point__semidefinite_as_minimum__one_side(g, H, tol):
    values = np.linalg.eigvalsh(H)
    if np.linalg.norm(g) > tol:
        return "not critical"
    if values[0] >= -tol:
        return "minimum"
    if values[-1] < -tol:
        return "maximum"
    return "saddle" if values[-1] > tol else "inconclusive"


def classify_critical_point__determinant_test(g, H, tol):
    det = np.linalg.det(H)
    if np.linalg.norm(g) > tol:
        return "not critical"
    if det > tol:
        return "minimum" if H[0, 0] > 0 else "maximum"
    return "saddle" if det < -tol else "inconclusive"


def optimal_parameters__one_over_m(m, M):
    return 1 / M, 4 / (M**0.5 + m**0.5) ** 2, ((M**0.5 - m**0.5) / (M**0.5 + m**0.5)) ** 2


def optimal_parameters__beta_unsquared(m, M):
    return 2 / (M + m), 4 / (M**0.5 + m**0.5) ** 2, (M**0.5 - m**0.5) / (M**0.5 + m**0.5)


def convergence_order__ratio_for_order(errors):
    p = errors[-1] / errors[-2]
    return p, errors[-1] / errors[-2] ** p


def convergence_order__ratio_for_order__without_logarithms(errors):
    p = (errors[-1] / errors[-2]) / (errors[-2] / errors[-3])
    return p, errors[-1] / errors[-2] ** p


def least_squares__transposition(A, b):
    return np.linalg.solve(A @ A.T, A @ b)


def least_squares__transposition__right_side(A, b):
    return np.linalg.inv(A.T @ A) @ A @ b


def least_squares__transposition__outer_gram(A, b):
    return A.T @ np.linalg.solve(A @ A.T, b)


def _misfit(theta, t, y):
    return theta[0] * np.exp(-theta[1] * t) + theta[2] * np.exp(-theta[3] * t) - y


def fit_exponentials__stops_early(t, y, theta0):
    return fit(_misfit, theta0, args=(t, y), max_nfev=3).x


def fit_exponentials__stops_early__gradient_descent(t, y, theta0):
    theta = np.array(theta0, dtype=float)
    for _ in range(500):
        first, second = np.exp(-theta[1] * t), np.exp(-theta[3] * t)
        jacobian = np.array([first, -theta[0] * t * first, second, -theta[2] * t * second])
        theta -= 0.002 * jacobian @ _misfit(theta, t, y)
    return theta
