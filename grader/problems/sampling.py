"""Random problems whose solution is known by construction.

Each `draw_…` gives a case with an objective, a start `x0`, and the facts `solution`, `m` and `M`: the
minimiser, and bounds on the Hessian's eigenvalues (exact for a quadratic, else for choosing a step).
"""

import dataclasses
from typing import Any, TypeVar

import numpy as np
from numpy.random import Generator

from grader.problems.case import OBJECTIVE, Array, Case, case
from grader.problems.objective import Objective
from grader.problems.smooth import LeastSquares, Logistic, LogSumExp, Quadratic, Quartic
from grader.problems.standard_functions import Himmelblau, Moved, Rosenbrock

Tiltable = TypeVar("Tiltable", bound=Quadratic | LeastSquares | Logistic | LogSumExp)


def between(rng: Generator, low: float, high: float) -> float:
    """Uniform in the logarithm, as suits tolerances and condition numbers."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def whole(rng: Generator, low: int, high: int) -> int:
    """A random integer, both ends included."""
    return int(rng.integers(low, high + 1))


def unit_vector(rng: Generator, n: int) -> Array:
    v = rng.normal(size=n)
    return v / float(np.linalg.norm(v))


def rotation(rng: Generator, n: int) -> Array:
    Q, R = np.linalg.qr(rng.normal(size=(n, n)))
    return np.array(Q * np.sign(np.diag(R)))  # The signs make it the same with every LAPACK.


def with_spectrum(rng: Generator, eigenvalues: Any) -> Array:
    """A dense symmetric matrix with these eigenvalues."""
    U = rotation(rng, len(eigenvalues))
    A: Array = (U * eigenvalues) @ U.T
    return (A + A.T) / 2


def spectrum(rng: Generator, n: int, condition: float) -> Array:
    spread = np.concatenate([[0, 1], rng.uniform(size=max(n - 2, 0))])[:n]
    return np.sort(between(rng, 0.5, 3) * condition**spread)


def tilted(objective: Tiltable, x: Array, gradient: Array | float = 0.0) -> Tiltable:
    """The objective, tilted so that it has this gradient at x."""
    return dataclasses.replace(objective, b=objective.b + objective.gradient(x) - gradient)


def draw_quadratic(rng: Generator, n: int = 0, condition: float = 0, eigenvalues: Any = None) -> Case:
    if eigenvalues is None:
        eigenvalues = spectrum(rng, n or whole(rng, 3, 7), condition or between(rng, 3, 12))
    objective = Quadratic(with_spectrum(rng, eigenvalues), np.zeros(len(eigenvalues)))
    return _around_minimiser(rng, objective, min(eigenvalues), max(eigenvalues))


def draw_least_squares(rng: Generator, n: int = 0) -> Case:
    n = n or whole(rng, 3, 6)
    A = rng.normal(size=(4 * n, n)) / np.sqrt(n)
    m, *_, M = np.linalg.eigvalsh(A.T @ A)
    return _around_minimiser(rng, LeastSquares(A, rng.normal(size=4 * n), np.zeros(n)), m, M)


def draw_logistic(rng: Generator, n: int = 0) -> Case:
    n = n or whole(rng, 3, 6)
    A, ridge = rng.normal(size=(3 * n, n)) * rng.uniform(0.4, 1.2, n), between(rng, 0.4, 1.0)
    M = ridge + np.linalg.norm(A, 2) ** 2 / 4
    return _around_minimiser(rng, Logistic(A, ridge, np.zeros(n)), ridge, M)


def draw_log_sum_exp(rng: Generator, n: int = 0) -> Case:
    n = n or whole(rng, 3, 6)
    A, ridge = rng.normal(size=(2 * n, n)), between(rng, 0.4, 1.0)
    M = ridge + np.linalg.norm(A, 2) ** 2 / 4
    return _around_minimiser(rng, LogSumExp(A, rng.normal(size=2 * n), ridge, np.zeros(n)), ridge, M)


def draw_quartic(rng: Generator, n: int = 0) -> Case:
    """Convex, with a Hessian that changes fast."""
    n = n or whole(rng, 3, 5)
    eigenvalues, c = spectrum(rng, n, between(rng, 2, 6)), rng.uniform(0.05, 0.4, n)
    drawn = _around_minimiser(
        rng, Quartic(with_spectrum(rng, eigenvalues), np.zeros(n), c), eigenvalues[0], 0
    )
    farthest = np.maximum(np.abs(drawn["x0"]), np.abs(drawn.facts["solution"]))
    return drawn.knowing(M=np.linalg.eigvalsh(drawn[OBJECTIVE].hessian(farthest))[-1])


def draw_rosenbrock(rng: Generator) -> Case:
    start = np.array([rng.uniform(-1.3, 0.2), rng.uniform(-0.5, 1.2)])
    return moved(rng, Rosenbrock(between(rng, 3, 20)), start, np.ones(2))


def draw_himmelblau(rng: Generator) -> Case:
    solution = np.array([3.0, 2.0])
    return moved(rng, Himmelblau(), solution + rng.uniform(-0.3, 0.9, 2), solution)


def moved(rng: Generator, base: Objective, start: Array, solution: Array) -> Case:
    """A classic, shifted and rotated."""
    R, origin = rotation(rng, base.size), rng.normal(size=base.size)
    m, M = np.linalg.eigvalsh([base.hessian(solution), base.hessian(start)]).T[[0, -1]]
    drawn = case(Moved(base, R, origin), x0=origin + start @ R)
    return drawn.knowing(solution=origin + solution @ R, m=m[0], M=M.max())


def _around_minimiser(rng: Generator, objective: Tiltable, m: Any, M: Any) -> Case:
    solution = rng.uniform(-1, 1, objective.size)
    x0 = solution + between(rng, 1, 3) * unit_vector(rng, objective.size)
    return case(tilted(objective, solution), x0=x0).knowing(solution=solution, m=float(m), M=float(M))
