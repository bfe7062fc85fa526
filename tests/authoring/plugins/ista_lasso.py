import numpy as np

from grader.api import Exercise, between


def ista_lasso(A, b, lam, x0, step, tol, max_iter):
    xs = [x0]
    while len(xs) <= max_iter and (len(xs) == 1 or np.linalg.norm(xs[-1] - xs[-2]) > tol):
        z = xs[-1] - step * A.T @ (A @ xs[-1] - b)
        xs.append(np.sign(z) * np.maximum(np.abs(z) - step * lam, 0))
    return xs


def draw(rng):
    A, b, x0 = rng.normal(size=(12, 5)), rng.normal(size=12), rng.normal(size=5)
    return dict(A=A, b=b, x0=x0, lam=between(rng, 0.3, 2), step=1 / np.linalg.norm(A, 2) ** 2)


exercise = Exercise(reference=ista_lasso, problems=draw, statement="Resuelve el lasso con ISTA.")
