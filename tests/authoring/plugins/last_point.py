import numpy as np

from grader.api import Exercise, between


def last_point(grad, x0, step, tol=1e-6, max_iter=100):
    x = x0
    for _ in range(max_iter):
        if np.linalg.norm(grad(x)) <= tol:
            break
        x = x - step * grad(x)
    return x


def draw(rng):
    return dict(f=f"{between(rng, 1, 3)} * x1^2 + x1*x2 + x2^2 + exp(x2 / 4)", x0=rng.normal(size=2))


exercise = Exercise(reference=last_point, problems=draw, statement="Return the last iterate.")
