"""Projections, each with one mistake."""

import numpy as np
from numpy.linalg import norm


def project_box__one_bound_only__lower(z, lower, upper):
    return np.maximum(z, lower)


def project_box__one_bound_only__upper(z, lower, upper):
    return np.minimum(z, upper)


def project_box__fixed_dimension(z, lower, upper):
    return np.array([min(max(z[i], lower[i]), upper[i]) for i in range(2)])


def project_box__integer_array(z, lower, upper):
    x = np.array([0] * len(z))
    for i in range(len(z)):
        x[i] = min(max(z[i], lower[i]), upper[i])
    return x


def project_ball__moves_inner_points(z, center, radius):
    return center + radius * (z - center) / norm(z - center)


def project_ball__centre_ignored(z, center, radius):
    return z if norm(z) <= radius else radius * z / norm(z)


def project_ball__centre_ignored__not_added_back(z, center, radius):
    return z if norm(z - center) <= radius else radius * (z - center) / norm(z - center)


def project_halfspace__moves_inner_points(z, a, b):
    return z - (a @ z - b) / (a @ a) * a


def project_halfspace__norm_unsquared(z, a, b):
    return z - max(0, a @ z - b) / norm(a) * a


def project_affine__assumes_orthonormal(z, A, b):
    return z - A.T @ (A @ z - b)


def project_affine__assumes_orthonormal__row_by_row(z, A, b):
    for row, value in zip(A, b, strict=True):
        z = z - (row @ z - value) / (row @ row) * row
    return z


def project_affine__broadcast(z, A, b):
    return z - A.T @ np.linalg.solve(A @ A.T, A @ z.reshape(-1, 1) - b.reshape(-1, 1))


def project_simplex__clips_and_rescales(z):
    x = np.maximum(z, 0)
    return x / x.sum()


def project_simplex__clips_and_rescales__guarded(z):
    x = np.clip(z, 0, 1)
    return x / x.sum() if x.sum() > 0 else np.ones(len(z)) / len(z)


def project_psd__clips_entries(Z):
    return np.maximum(Z, 0)


def project_psd__absolute_eigenvalues(Z):
    values, V = np.linalg.eigh(Z)
    return V @ np.diag(abs(values)) @ V.T


def separating_hyperplane__touches_the_set(project, z):
    a = z - project(z)
    return a, a @ project(z)


def separating_hyperplane__wrong_side(project, z):
    a = project(z) - z
    return a, a @ (z + project(z)) / 2
