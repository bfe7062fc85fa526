import numpy as np


def cauchy_point(g, B, radius):
    size = np.linalg.norm(g)
    curvature = g @ B @ g
    tau = 1 if curvature <= 0 else min(1, size**3 / (radius * curvature))
    return -tau * radius / size * g


def dogleg(g, B, radius):
    pB = -np.linalg.solve(B, g)
    if np.linalg.norm(pB) <= radius:
        return pB
    pU = -(g @ g) / (g @ B @ g) * g
    if np.linalg.norm(pU) >= radius:
        return radius * pU / np.linalg.norm(pU)
    d = pB - pU
    a, b, c = d @ d, 2 * pU @ d, pU @ pU - radius**2
    return pU + (-b + np.sqrt(b**2 - 4 * a * c)) / (2 * a) * d
