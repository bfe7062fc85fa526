"""Coordinate descent for the lasso."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.names import COORDINATES
from exercises.common.runs import capped, converging
from exercises.common.samples import cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, ITERATES, prose
from exercises.nonsmooth.checks import ZeroSubgradient
from grader.api import (
    OBJECTIVE,
    Array,
    Case,
    Descent,
    Exercise,
    Iterates,
    Lasso,
    Method,
    Mistake,
    Solver,
    Stop,
    Text,
    Variant,
    between,
    case,
    whole,
)
from reference.driver import iterate
from reference.nonsmooth import soft_threshold
from reference.run import Run
from reference.stopping import steps_below


def _lasso(A: Any, b: Any, lam: float, x0: Any) -> Case:
    drawn = case(A=A, b=b, lam=lam, x0=x0)
    return drawn.given(objective=Lasso(drawn["A"], drawn["b"], lam))


def _draw(rng: Generator, share: tuple[float, float] = (0.05, 0.2)) -> Case:
    """Correlated columns of unequal lengths. `share` places lam below the value that makes every entry 0."""
    n = whole(rng, 5, 8)
    A = (rng.normal(size=(2 * n, n)) + 0.9 * rng.normal(size=(2 * n, 1))) * rng.uniform(0.2, 1, n)
    b = A @ (rng.uniform(1, 3, n) * np.resize([1, -1, 0], n)) + 0.3 * rng.normal(size=2 * n)
    return _lasso(A, b, between(rng, *share) * np.abs(A.T @ b).max(), rng.normal(size=n))


def _sweeping(
    entry: Callable[[float, float, float], float], seen: Callable[[Run, Array], Array] = lambda run, x: x
) -> Solver:
    """With another new entry, from the correlation, lam and the column's squared norm.

    `seen` gives the point whose residual is used.
    """

    def solver(A: Array, b: Array, lam: float, x0: Array, tol: float, max_iter: int) -> list[Array]:
        def sweep(run: Run) -> Array:
            x = run.x.copy()
            for i, column in enumerate(A.T):
                x[i] = entry(column @ (b - A @ seen(run, x) + column * x[i]), lam, column @ column)
            return x

        return iterate(sweep, lambda x: x, x0, steps_below(tol), max_iter)

    return solver


def _measuring(order: float) -> Solver:
    def cut(result: list[Array], tol: float) -> list[Array]:
        return result[
            : next(
                (k + 1 for k in range(1, len(result)) if norm(result[k] - result[k - 1], order) <= tol), None
            )
        ]

    return altered(reference.lasso_coordinate_descent, cut, tol=lambda tol, x0: tol / len(x0))


_SMALL = _lasso([[1, 1], [0, 2], [1, 1]], [3, -1, 3], 1.0, [-1, 2])

exercise = Exercise(
    reference=reference.lasso_coordinate_descent,
    method=Method("lasso_coordinate_descent", names=("lasso", f"lasso {COORDINATES}|descen"), weak_name=True),
    title=Text("Coordinate descent for the lasso", "Descenso por coordenadas para el lasso"),
    statement=prose(
        r"""
        Minimise $\frac{1}{2} \|Ax - b\|^2 + \lambda \|x\|_1$, where $\lambda$ is `lam`. One step is a sweep
        over $i = 0, 1, \ldots, n - 1$, which minimises exactly in each coordinate with the latest values of
        the others. With $a_i$ the column $i$ of $A$:

        $$\rho = a_i^T (b - Ax + a_i x_i), \qquad x_i \leftarrow \frac{\text{sign}(\rho) \max(|\rho| -
        \lambda, 0)}{\|a_i\|^2}$$

        Record one iterate for each sweep. Stop after a sweep that moves $x$ by at most `tol`, in the 1-, 2-
        or maximum norm.
        """,
        r"""
        Minimiza $\frac{1}{2} \|Ax - b\|^2 + \lambda \|x\|_1$, donde $\lambda$ es `lam`. Un paso es un barrido
        por $i = 0, 1, \ldots, n - 1$, que minimiza de forma exacta en cada coordenada con los valores más
        recientes de las demás. Si $a_i$ es la columna $i$ de $A$:

        $$\rho = a_i^T (b - Ax + a_i x_i), \qquad x_i \leftarrow \frac{\text{sign}(\rho) \max(|\rho| -
        \lambda, 0)}{\|a_i\|^2}$$

        Guarda un iterado por barrido. Detente tras un barrido que mueva $x$ como máximo `tol`, en la norma 1,
        la 2 o la del máximo.
        """,
    )
    + ITERATES,
    public=[
        to_the_end(_SMALL).knowing(solution=[2.5, 0]),
        cut_short(_SMALL.given(objective=replace(_SMALL[OBJECTIVE], lam=0.25), lam=0.25), 4),
    ],
    hidden=[
        converging(_draw),
        converging(partial(_draw, share=(0.01, 0.03))),
        converging(partial(_draw, share=(0.4, 0.7))),
        converging(_draw, (0.005, 0.03)),
        capped(_draw, (4, 7)),
    ],
    checks=[Iterates(guard=1e-9), Stop(rule="step"), ZeroSubgradient(), Descent()],
    variants=[Variant("largest_move", _measuring(np.inf)), Variant("total_move", _measuring(1))],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "hard_threshold",
            Text(
                "The threshold is hard: an entry that survives is not shrunk.",
                "El umbral es duro: la entrada que sobrevive no se encoge.",
            ),
            Text(
                "The penalty also pulls on the entries that are not zero.",
                "La penalización también tira de las entradas que no son cero.",
            ),
            [
                _sweeping(lambda rho, lam, size: rho * (abs(rho) > lam) / size),
                _sweeping(lambda rho, lam, size: rho / size * (abs(rho / size) > lam)),
            ],
        ),
        Mistake(
            "column_norm_missing",
            Text(
                "The column's squared norm is missing, or divides only a part.",
                "Falta la norma al cuadrado de la columna, o solo divide a una parte.",
            ),
            Text(
                "The columns do not have length 1. See what ‖a_i‖² divides in the statement.",
                "Las columnas no tienen longitud 1. Mira a qué divide ‖a_i‖² en el enunciado.",
            ),
            [
                _sweeping(lambda rho, lam, size: soft_threshold(rho, lam)),
                _sweeping(lambda rho, lam, size: soft_threshold(rho / size, lam)),
                _sweeping(lambda rho, lam, size: soft_threshold(rho, lam) / math.sqrt(size)),
            ],
        ),
        Mistake(
            "stale_residual",
            Text(
                "The residual is not updated within a sweep.",
                "El residuo no se actualiza dentro del barrido.",
            ),
            Text(
                "Each coordinate must see the changes made just before it.",
                "Cada coordenada debe ver los cambios que se acaban de hacer.",
            ),
            [
                _sweeping(lambda rho, lam, size: soft_threshold(rho, lam) / size, seen)
                for seen in (lambda run, x: run.x, lambda run, x: run.iterates[0])
            ],
        ),
    ],
)
