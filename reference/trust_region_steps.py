"""Steps that lower the model m(p) = gᵀp + ½pᵀBp inside the region ‖p‖ ≤ radius."""

import math
from collections.abc import Callable

from numpy.linalg import norm, solve

from reference.notation import Matrix, Vector, floats


def cauchy_point(g: Vector, B: Matrix, radius: float) -> Vector:
    """The best step along −g. It lowers the model by at least ½‖g‖·min(radius, ‖g‖/‖B‖)."""
    g, B = floats(g), floats(B)
    if not g.any():
        return 0 * g
    to_boundary, curvature = radius / float(norm(g)), float(g @ B @ g)
    return -(min(float(g @ g) / curvature, to_boundary) if curvature > 0 else to_boundary) * g


def boundary_crossing(p: Vector, d: Vector, radius: float) -> float:
    """The t ≥ 0 with ‖p + td‖ = radius, for a p inside the region."""
    a, b, c = float(d @ d), float(p @ d), float(p @ p) - radius**2
    return (-b + math.sqrt(b**2 - a * c)) / a


def dogleg(
    g: Vector,
    B: Matrix,
    radius: float,
    *,
    crossing: Callable[[Vector, Vector, float], float] = boundary_crossing,
) -> Vector:
    """The last point inside the region of the path from 0 to the minimiser along −g, and on to Newton's step.

    For a positive definite B, ‖p‖ grows and m(p) falls all along that path.
    """
    g, B = floats(g), floats(B)
    newton = -floats(solve(B, g))
    if norm(newton) <= radius:
        return newton
    corner = -float(g @ g / (g @ B @ g)) * g
    if norm(corner) >= radius:
        return radius / float(norm(corner)) * corner
    return corner + crossing(corner, newton - corner, radius) * (newton - corner)
