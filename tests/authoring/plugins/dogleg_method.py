import numpy as np

from grader.api import Exercise, between, draw_rosenbrock
from reference import cauchy_point, dogleg


def dogleg_method(f, grad, hess, x0, radius, max_radius, eta, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and np.linalg.norm(g := grad(x := xs[-1])) > tol:
        B = hess(x)
        p = (dogleg if np.linalg.eigvalsh(B)[0] > 0 else cauchy_point)(g, B, radius)
        rho = (f(x) - f(x + p)) / -(g @ p + p @ B @ p / 2)
        if rho < 0.25:
            radius /= 4
        elif rho > 0.75 and np.isclose(np.linalg.norm(p), radius):
            radius = min(2 * radius, max_radius)
        xs.append(x + p if rho > eta else x)
    return xs


def draw(rng):
    return draw_rosenbrock(rng).given(radius=between(rng, 0.1, 0.5), max_radius=between(rng, 0.5, 2), eta=0.2)


exercise = Exercise(reference=dogleg_method, problems=draw, statement="A trust region with dogleg steps.")
