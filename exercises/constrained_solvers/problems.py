"""Constrained problems whose KKT point is known by construction."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from exercises.common.runs import Draw
from exercises.common.writing import prose
from grader.api import (
    OBJECTIVE,
    Case,
    Constrained,
    Constraints,
    Objective,
    Quadratic,
    case,
    draw_quadratic,
    rotation,
    tilted,
    unit_vector,
)

THE_PROBLEM = prose(
    r"""
        `p` is the problem $\min f$ subject to $h(x) = 0$ and $g(x) \le 0$, with $L = f + \lambda^T h + \mu^T
        g$. It offers `p.f(x)`, `p.grad(x)`, `p.h(x)`, `p.jac_h(x)`, `p.g(x)`, `p.jac_g(x)` and `p.hess(x,
        lam, mu)`, the Hessian of $L$ in $x$. A Jacobian has one row for each constraint, and no rows if there
        is none.
        """,
    r"""
        `p` es el problema $\min f$ sujeto a $h(x) = 0$ y $g(x) \le 0$, con $L = f + \lambda^T h + \mu^T g$.
        Ofrece `p.f(x)`, `p.grad(x)`, `p.h(x)`, `p.jac_h(x)`, `p.g(x)`, `p.jac_g(x)` y `p.hess(x, lam, mu)`,
        la hessiana de $L$ respecto de $x$. Cada jacobiana tiene una fila por restricción, y ninguna si no las
        hay.
        """,
)
RESIDUALS = prose(
    r"""
        The four KKT residuals are the largest absolute entries of $\nabla_x L$, of $h$ and $\max(g, 0)$, of
        $\min(\mu, 0)$, and of the products $\mu_j g_j$.
        """,
    r"""
        Los cuatro residuos KKT son los mayores valores absolutos de las entradas de $\nabla_x L$, de $h$ y
        $\max(g, 0)$, de $\min(\mu, 0)$ y de los productos $\mu_j g_j$.
        """,
)

Row = tuple[float, Any, Any]
"""w‖x‖² + aᵀx + c."""


def constrained(objective: Objective, equal: Sequence[Row], at_most: Sequence[Row], x0: Any) -> Case:
    n = objective.size
    return case(problem=Constrained(objective, Constraints.of(n, *equal), Constraints.of(n, *at_most)), x0=x0)


_ROUND = Quadratic(2 * np.eye(2), np.array([4.0, 2]))
IN_A_DISC = constrained(_ROUND, [], [(1, [0, 0], -1.25), (0, [0, -1], -1)], [-0.5, 0.25]).knowing(
    solution=[1, 0.5]
)
ON_A_LINE = constrained(_ROUND, [(0, [1, 1], -1)], [(0, [1, 0], -0.5), (0, [0, 1], -3)], [-1, -0.5]).knowing(
    solution=[0.5, 0.5]
)


def draw_convex(
    rng: Generator,
    equalities: int,
    active: int,
    inactive: int,
    problem: Callable[[Generator, int], Case] = draw_quadratic,
) -> Case:
    """Linear equalities, and inequalities that are in turn linear and round. They hold strictly at x0."""
    n = max(equalities + active + 1, 3)
    objective, solution = problem(rng, n)[OBJECTIVE], rng.uniform(-1, 1, n)
    inwards, *across = rotation(rng, n)
    normals = [v - inwards for v in across[:active]] + [unit_vector(rng, n) for _ in range(inactive)]
    slacks = [0.0] * active + [rng.uniform(1.3, 2) for _ in range(inactive)]
    weights = np.resize([0, rng.uniform(0.1, 0.3)], active + inactive)
    at_most = [
        (w, a - 2 * w * solution, w * solution @ solution - a @ solution - slack)
        for w, a, slack in zip(weights, normals, slacks, strict=True)
    ]
    # Tilted only a little towards x0, so that the equalities can be met well inside the inequalities.
    planes = [rng.uniform(0.8, 2) * (v + 0.3 * inwards) for v in across[active : active + equalities]]
    lam, mu = (
        rng.uniform(0.4, 1.5, equalities) * np.resize([-1, 1], equalities),
        rng.uniform(0.4, 1.2, active),
    )
    gradient = -lam @ np.reshape(planes, (-1, n)) - mu @ np.reshape(normals[:active], (-1, n))
    shuffled = [at_most[j] for j in rng.permutation(len(at_most))]
    drawn = constrained(
        tilted(objective, solution, gradient),
        [(0, a, -a @ solution) for a in planes],
        shuffled,
        solution + rng.uniform(0.6, 0.9) * inwards,
    )
    return drawn.knowing(solution=solution)


def convex(
    equalities: int, active: int, inactive: int, problem: Callable[[Generator, int], Case] = draw_quadratic
) -> Draw:
    return partial(draw_convex, equalities=equalities, active=active, inactive=inactive, problem=problem)
