import numpy as np


def finite_difference_gradient(f, x, h):
    return np.array([(f(x + h * e) - f(x)) / h for e in np.eye(len(x))])


def classify_quadratic(Q):
    values = np.linalg.eigvalsh(Q)
    if values.min() > 1e-9:
        return "strictly convex"
    if values.max() < -1e-9:
        return "strictly concave"
    if values.min() >= -1e-9:
        return "convex"
    if values.max() <= 1e-9:
        return "concave"
    return "neither"


def classify_critical_point(g, H, tol):
    if np.linalg.norm(g) > tol:
        return "not critical"
    values = np.linalg.eigvalsh(H)
    if values.min() > tol:
        return "minimum"
    if values.max() < -tol:
        return "maximum"
    if values.min() < -tol and values.max() > tol:
        return "saddle"
    return "inconclusive"


def optimal_parameters(m, M):
    root = np.sqrt(M / m)
    return 2 / (M + m), 4 / (np.sqrt(M) + np.sqrt(m)) ** 2, ((root - 1) / (root + 1)) ** 2


def convergence_order(errors):
    p = np.log(errors[-1] / errors[-2]) / np.log(errors[-2] / errors[-3])
    return p, errors[-1] / errors[-2] ** p
