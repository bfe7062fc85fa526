"""Values of the constraints at one point."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from numpy.random import Generator

from exercises.common.altering import altered
from exercises.common.runs import Draw
from exercises.common.writing import prose
from grader.api import Array, Case, Mistake, Solver, Text, between, case

AT_A_POINT = prose(
    r"""
        The problem is $\min f$ subject to $h(x) = 0$ and $g(x) \le 0$, with $L = f + \lambda^T h + \mu^T g$.
        The arguments are values at one point. The Jacobians $\nabla h$ and $\nabla g$ are `jac_h` and
        `jac_g`. Each has one row for each constraint, and no rows if there is none.
        """,
    r"""
        El problema es $\min f$ sujeto a $h(x) = 0$ y $g(x) \le 0$, con $L = f + \lambda^T h + \mu^T g$. Los
        argumentos son valores en un punto. Las jacobianas $\nabla h$ y $\nabla g$ son `jac_h` y `jac_g`. Cada
        una tiene una fila por restricción, y ninguna si no las hay.
        """,
)
ACTIVE_SET = prose(
    r"""
        Inequality $j$ is active when $g_j \ge -10^{-8}$.
        """,
    r"""
        La desigualdad $j$ está activa cuando $g_j \ge -10^{-8}$.
        """,
)
WHICH_ACTIVE = Text(
    "Print which inequalities you take as active, and the matrix that you build from them.",
    "Imprime qué desigualdades consideras activas y la matriz que formas con ellas.",
)
INACTIVE_COUNTED = Mistake(
    "inactive_counted",
    Text("Inactive inequalities are counted too.", "Se cuentan también las desigualdades inactivas."),
    Text(
        "A constraint that holds with room to spare restricts nothing near the point. Use `g` to choose the "
        "rows.",
        "Una restricción que se cumple con holgura no limita nada cerca del punto. Usa `g` para elegir las "
        "filas.",
    ),
    (),
)
EQUALITIES_FORGOTTEN = Mistake(
    "equalities_forgotten",
    Text("The equalities are left out.", "Se olvidan las igualdades."),
    Text("An equality is always active.", "Una igualdad siempre está activa."),
    (),
)

Rows = Sequence[Any] | Array


def constraints(n: int, equal: Rows = (), active: Rows = (), inactive: Rows = ()) -> Case:
    """From the gradients of each kind."""
    g = [0.0] * len(active) + [-1.0] * len(inactive)
    return case(jac_h=np.reshape(equal, (-1, n)), g=g, jac_g=np.reshape([*active, *inactive], (-1, n)))


def disguised(rng: Generator, point: Case) -> Case:
    """With the inequalities shuffled, and their values close to the threshold or far from it."""
    order = rng.permutation(len(point["g"]))
    slack = cycle([rng.uniform(1.2e-8, 1.8e-8), between(rng, 0.1, 3)])
    binding = cycle([0, rng.uniform(2e-9, 8e-9)])
    g = [-next(slack if value else binding) for value in point["g"]]
    return point.given(g=np.array(g)[order], jac_g=point["jac_g"][order])


def combining(equal: Rows = (), active: Rows = (), inactive: Rows = (), spare: int = 1) -> Draw:
    """Gradients that are these combinations of a random basis. Its entries are whole, so ranks are exact."""
    size = max(len(row) for row in (*equal, *active, *inactive))

    def draw(rng: Generator) -> Case:
        n = max(size + spare, 2)
        while np.linalg.svd(basis := rng.integers(-4, 5, (size, n)), compute_uv=False)[-1] < 1:
            pass
        return disguised(
            rng, constraints(n, *(np.reshape(rows, (-1, size)) @ basis for rows in (equal, active, inactive)))
        )

    return draw


def all_active(solver: Solver) -> Solver:
    return altered(solver, g=lambda g: 0 * g)


def without_equalities(solver: Solver) -> Solver:
    return altered(solver, jac_h=lambda jac_h: jac_h[:0])
