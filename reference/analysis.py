"""Questions about a function or a run."""

import math
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from reference.notation import Function, Matrix, Vector, floats


def finite_difference_gradient(f: Function, x: Vector, h: float) -> Vector:
    """Forward differences, with an error of O(h)."""
    x = floats(x)
    value = f(x)
    return np.array([(f(x + h * e) - value) / h for e in np.eye(len(x))])


def eigenvalue_signs(H: Matrix, tol: float) -> set[int]:
    H = floats(H)
    eigenvalues = np.linalg.eigvalsh((H + H.T) / 2)  # xᵀHx sees only the symmetric part.
    return {0 if abs(value) <= tol else int(np.sign(value)) for value in eigenvalues}


def classify_quadratic(Q: Matrix) -> str:
    """The shape of ½xᵀQx. The zero matrix, which is both, counts as convex."""
    signs = eigenvalue_signs(Q, 1e-9)
    if {1, -1} <= signs:
        return "neither"
    shape = "concave" if -1 in signs else "convex"
    return shape if 0 in signs else f"strictly {shape}"


def classify_critical_point(g: Vector, H: Matrix, tol: float) -> str:
    """The second-order test, from the gradient and the Hessian at a point."""
    if np.linalg.norm(g) > tol:
        return "not critical"
    signs = eigenvalue_signs(H, tol)
    if {1, -1} <= signs:
        return "saddle"
    if 0 in signs:
        return "inconclusive"
    return "minimum" if 1 in signs else "maximum"


def optimal_parameters(m: float, M: float) -> tuple[float, float, float]:
    """For eigenvalues in [m, M]: gradient descent's best step, and heavy ball's best α and β."""
    root_m, root_M = math.sqrt(m), math.sqrt(M)
    return 2 / (M + m), 4 / (root_M + root_m) ** 2, ((root_M - root_m) / (root_M + root_m)) ** 2


def convergence_order(errors: Sequence[float]) -> tuple[float, float]:
    """(p, C) with e_{k+1} = C·e_k^p over the last three errors, skipping zeros and repeats."""
    moving = [error for error, _ in groupby(errors) if error != 0]
    if len(moving) < 3:
        raise ValueError("an order takes three distinct errors that are not zero")
    before, middle, last = moving[-3:]
    p = math.log(last / middle) / math.log(middle / before)
    return p, float(last / middle**p)
