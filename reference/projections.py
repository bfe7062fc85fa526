"""The nearest point P(z) of a closed convex set: ⟨z − P(z), x − P(z)⟩ ≤ 0 for every x in it."""

import numpy as np

from reference.notation import Matrix, Projection, Vector, floats


def project_box(z: Vector, lower: Vector, upper: Vector) -> Vector:
    return np.clip(floats(z), lower, upper)


def project_ball(z: Vector, center: Vector, radius: float) -> Vector:
    z, center = floats(z), floats(center)
    distance = float(np.linalg.norm(z - center))
    return z.copy() if distance <= radius else center + radius / distance * (z - center)


def project_halfspace(z: Vector, a: Vector, b: float) -> Vector:
    """Onto aᵀx ≤ b."""
    z, a = floats(z), floats(a)
    excess = float(a @ z) - b
    return z.copy() if excess <= 0 else z - excess / float(a @ a) * a


def project_affine(z: Vector, A: Matrix, b: Vector) -> Vector:
    """Onto Ax = b. For independent rows the pseudo-inverse is Aᵀ(AAᵀ)⁻¹."""
    z, A = floats(z), floats(A)
    return z - floats(np.linalg.pinv(A, 1e-13)) @ (A @ z - b)


def project_simplex(z: Vector) -> Vector:
    """Onto x ≥ 0, Σx = 1. By KKT, x = max(z − θ, 0) for the θ that makes the sum 1."""
    z = floats(z)
    theta = np.max((np.cumsum(np.sort(z)[::-1]) - 1) / np.arange(1, len(z) + 1))
    return np.maximum(z - float(theta), 0)


def project_psd(Z: Matrix) -> Matrix:
    """A symmetric Z onto the semidefinite cone, in the Frobenius norm."""
    eigenvalues, U = np.linalg.eigh(Z)
    return floats((U * np.maximum(eigenvalues, 0)) @ U.T)


def separating_hyperplane(project: Projection, z: Vector) -> tuple[Vector, float]:
    """(a, c) with aᵀx < c < aᵀz on the set: the bisector of z and its projection."""
    z = floats(z)
    nearest = project(z)
    a = z - nearest
    if not a.any():
        raise ValueError("z lies in the set, so nothing separates them")
    return a, float(a @ (z + nearest) / 2)
