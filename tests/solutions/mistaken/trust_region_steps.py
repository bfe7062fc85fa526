"""The steps of a trust region, each with one mistake."""

import math

import numpy as np
from numpy.linalg import norm


def cauchy_point__always_boundary(g, B, radius):
    return -radius * g / norm(g)


def cauchy_point__curvature_not_tested(g, B, radius):
    return -min(1, norm(g) ** 3 / (radius * g @ B @ g)) * radius * g / norm(g)


def cauchy_point__curvature_not_tested__with_floats(g, B, radius):
    return -min(float(g @ g) / float(g @ B @ g), radius / norm(g)) * g


def cauchy_point__wrong_power(g, B, radius):
    tau = 1 if g @ B @ g <= 0 else min(1, norm(g) ** 2 / (radius * g @ B @ g))
    return -tau * radius * g / norm(g)


def _dogleg(g, B, radius, sign=1, has_first_leg=True, root=np.sqrt):
    newton, corner = -np.linalg.solve(B, g), -(g @ g) / (g @ B @ g) * g
    if norm(newton) <= radius:
        return newton
    if has_first_leg and norm(corner) >= radius:
        return -radius * g / norm(g)
    d = newton - corner
    a, b, c = d @ d, 2 * corner @ d, corner @ corner - radius**2
    return corner + (-b + sign * root(b * b - 4 * a * c)) / (2 * a) * d


def dogleg__newton_scaled(g, B, radius):
    p = -np.linalg.solve(B, g)
    return min(1, radius / norm(p)) * p


def dogleg__wrong_root(g, B, radius):
    return _dogleg(g, B, radius, sign=-1)


def dogleg__first_leg_missing(g, B, radius):
    return _dogleg(g, B, radius, has_first_leg=False)


def dogleg__first_leg_missing__raises(g, B, radius):
    return _dogleg(g, B, radius, has_first_leg=False, root=math.sqrt)


def dogleg__first_leg_missing__guarded(g, B, radius):
    return _dogleg(g, B, radius, has_first_leg=False, root=lambda square: math.sqrt(max(square, 0)))
