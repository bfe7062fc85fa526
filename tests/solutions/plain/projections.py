import numpy as np


def project_box(z, lower, upper):
    return np.minimum(np.maximum(z, lower), upper)


def project_ball(z, center, radius):
    distance = np.linalg.norm(z - center)
    if distance <= radius:
        return z
    return center + radius * (z - center) / distance


def project_halfspace(z, a, b):
    return z - max(a @ z - b, 0) / (a @ a) * a


def project_affine(z, A, b):
    return z - A.T @ np.linalg.solve(A @ A.T, A @ z - b)


def project_simplex(z):
    sums = np.cumsum(np.sort(z)[::-1])
    theta = np.max((sums - 1) / np.arange(1, len(z) + 1))
    return np.maximum(z - theta, 0)


def project_psd(Z):
    values, vectors = np.linalg.eigh(Z)
    return vectors @ np.diag(np.maximum(values, 0)) @ vectors.T


def separating_hyperplane(project, z):
    nearest = project(z)
    a = z - nearest
    return a, a @ (z + nearest) / 2
