"""Right solutions, in odd styles, to the steps of a trust region."""

import numpy as np
from numpy.linalg import norm


def cauchy_point__best_of_the_candidates(g, B, radius):
    u = -g / norm(g)
    curvature = u @ B @ u
    steps = [radius] + ([norm(g) / curvature] if curvature * radius > norm(g) else [])
    return list(min(steps, key=lambda t: t * (g @ u) + t * t * curvature / 2) * u)


def cauchy_point__guarded_columns(g, B, delta):
    g = g.reshape(-1, 1)
    gBg = (g.T @ B @ g).item()
    tau = 1.0 if gBg <= 1e-14 else min(norm(g) ** 3 / (delta * gBg + 1e-16), 1.0)
    return -tau * delta * g / (norm(g) + 1e-12)


def dogleg__bisecting_the_path(g, B, radius):
    corner, newton = -(g @ g) / (g @ B @ g) * g, -np.linalg.inv(B) @ g

    def path(tau):
        return tau * corner if tau <= 1 else corner + (tau - 1) * (newton - corner)

    low, high = 0, 2
    while high - low > 1e-10:
        middle = (low + high) / 2
        low, high = (middle, high) if norm(path(middle)) <= radius else (low, middle)
    return path(low)


def dogleg__from_the_cauchy_point(g, B, radius):
    p = -min(g @ g / (g @ B @ g), radius / norm(g)) * g
    if norm(p) >= radius * (1 - 1e-12):
        return p, "boundary"
    d = np.linalg.solve(B, -g) - p
    if norm(p + d) <= radius:
        return p + d, "inside"
    return p + max(np.roots([d @ d, 2 * p @ d, p @ p - radius**2])) * d, "boundary"
