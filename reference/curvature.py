"""What the Hessian's eigenvalues add to Newton's method: steps that always descend, and ways off a saddle."""

import numpy as np
from numpy.linalg import eigh, norm

from reference.driver import Direction
from reference.notation import Function, Hessian, Vector, floats
from reference.run import Run

FAR = 1e12
"""A run that gets this far from the origin has diverged."""


def reflected_newton(hess: Hessian) -> Direction:
    """Newton's direction with each eigenvalue replaced by its size, and no longer than 1 + ‖x‖."""

    def direction(run: Run) -> Vector:
        eigenvalues, U = eigh(hess(run.x))
        sizes = np.abs(eigenvalues)
        d = -U @ (run.g @ U / np.maximum(sizes, 1e-15 * sizes.max() + 1e-12))
        return floats(d / max(1.0, float(norm(d) / (1 + norm(run.x)))))

    return direction


def stalled_or_diverged(run: Run) -> bool:
    size = norm(run.x)
    stalled = run.k > 0 and norm(run.s) <= 1e-14 * size
    dithering = (
        run.k >= 6
        and norm(run.x - run.iterates[-7]) <= 1e-9 * size
        and norm(run.g) >= norm(run.gradients[-7])
    )
    return bool(stalled or dithering or not (size < FAR and np.isfinite(run.g).all()))


def lower_neighbour(f: Function, hess: Hessian, x: Vector) -> Vector | None:
    """A point below the stationary x, along an eigenvector on which f does not curve up."""
    if not norm(x) < FAR or not np.isfinite(H := hess(x)).all():
        return None
    eigenvalues, U = eigh(H)
    value = f(x)
    for v in U.T[eigenvalues <= 1e-8]:
        for length in 0.25 ** np.arange(1, 8):
            neighbour: Vector = min(x + length * v, x - length * v, key=f)
            if f(neighbour) < value - 1e-10 * (1 + abs(value)):
                return neighbour
    return None
