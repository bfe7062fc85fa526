"""Public problems, small enough to follow by hand."""

import numpy as np

from grader.api import AMBIENT_SEED, OBJECTIVE, Case, Quadratic, Quartic, Rosenbrock, case


def _quadratic(Q: list[list[float]], solution: list[float], x0: list[float]) -> Case:
    matrix = np.array(Q, dtype=float)
    m, *_, M = np.linalg.eigvalsh(matrix)
    return case(Quadratic(matrix, matrix @ solution), x0=x0).knowing(solution=solution, m=m, M=M)


BOWL = _quadratic([[2, 1], [1, 6]], solution=[1, -1], x0=[4, 2])
BOWL_3D = _quadratic([[4, 1, 1], [1, 3, -1], [1, -1, 5]], solution=[1, -1, 2], x0=[-1, 2, 0.5])
QUARTIC = case(
    Quartic(np.array([[2.0, 1], [1, 2]]), np.array([4.0, 5]), np.array([0.25, 0.5])), x0=[3, -2]
).knowing(solution=[1, 1])
VALLEY = case(Rosenbrock(5), x0=[-1.2, 1]).knowing(solution=[1, 1])


def to_the_end(problem: Case, tol: float = 1e-5) -> Case:
    return problem.given(tol=tol, max_iter=200).knowing(converges=True)


def cut_short(problem: Case, max_iter: int = 4) -> Case:
    return problem.given(tol=1e-9, max_iter=max_iter).knowing(capped=True)


def twins(problem: Case) -> list[Case]:
    """With one `rng`, with another, and with the first again where all other chance has changed."""
    return [
        problem.given(rng=seed, **{AMBIENT_SEED: ambient}).knowing(twin=True)
        for seed, ambient in ((1, 0), (2, 0), (1, 1))
    ]


def spelt_out(problem: Case, matrix: str = "Q") -> Case:
    """A quadratic, for a solver that takes its matrix and `b` in place of oracles."""
    return problem.given(**{matrix: problem[OBJECTIVE].Q, "b": problem[OBJECTIVE].b})
