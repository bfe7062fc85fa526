"""Minimising ½xᵀQx − bᵀx exactly in a few coordinates at a time."""

from collections.abc import Sequence

import numpy as np

from reference.driver import iterate, quadratic_gradient
from reference.notation import Iterates, Matrix, Vector, floats
from reference.run import Run
from reference.stopping import Tolerance


def minimise_coordinate(Q: Matrix, b: Vector, x: Vector, i: int) -> Vector:
    x = x.copy()
    x[i] -= (Q[i] @ x - b[i]) / Q[i, i]
    return x


def minimise_block(Q: Matrix, b: Vector, x: Vector, block: Sequence[int]) -> Vector:
    x, rows = x.copy(), list(block)
    x[rows] -= np.linalg.solve(Q[rows][:, rows], Q[rows] @ x - b[rows])
    return x


def coordinate_descent(Q: Matrix, b: Vector, x0: Vector, tol: Tolerance, max_iter: int) -> Iterates:
    """One iterate a sweep. This is Gauss–Seidel on Qx = b."""
    Q, b = floats(Q), floats(b)

    def sweep(run: Run) -> Vector:
        x = run.x
        for i in range(len(x)):
            x = minimise_coordinate(Q, b, x, i)
        return x

    return iterate(sweep, quadratic_gradient(Q, b), x0, tol, max_iter)


def block_coordinate_descent(
    Q: Matrix, b: Vector, x0: Vector, blocks: Sequence[Sequence[int]], tol: Tolerance, max_iter: int
) -> Iterates:
    """One iterate a sweep over the blocks, which are lists of indices."""
    Q, b = floats(Q), floats(b)

    def sweep(run: Run) -> Vector:
        x = run.x
        for block in blocks:
            x = minimise_block(Q, b, x, block)
        return x

    return iterate(sweep, quadratic_gradient(Q, b), x0, tol, max_iter)


def random_coordinate_descent(
    Q: Matrix, b: Vector, x0: Vector, rng: np.random.Generator, tol: Tolerance, max_iter: int
) -> Iterates:
    """One iterate for each coordinate drawn."""
    Q, b = floats(Q), floats(b)

    def update(run: Run) -> Vector:
        return minimise_coordinate(Q, b, run.x, int(rng.integers(len(b))))

    return iterate(update, quadratic_gradient(Q, b), x0, tol, max_iter)
