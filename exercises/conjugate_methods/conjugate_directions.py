"""Exact steps along directions made conjugate by Gram–Schmidt."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.samples import BOWL, BOWL_3D, spelt_out
from exercises.common.writing import FIRST_DEPARTURE, QUADRATIC, prose
from exercises.conjugate_methods.checks import Conjugate
from grader.api import (
    Array,
    Case,
    Count,
    Exercise,
    Iterates,
    Method,
    Mistake,
    Solution,
    Solver,
    Text,
    between,
    draw_quadratic,
    rotation,
)
from reference.conjugate import gram_schmidt
from reference.driver import exact_descent
from reference.stopping import never


def _draw(rng: Generator, n: int) -> Case:
    V = (rotation(rng, n) * rng.uniform(0.5, 2, n)) @ rotation(rng, n)
    return spelt_out(draw_quadratic(rng, n, between(rng, 5, 40))).given(V=V)


def _conjugating(direction: Callable[[Array, Array, list[Array]], Array]) -> Solver:
    """With another direction, from Q, the column and the earlier directions."""
    return lambda Q, b, x0, V: exact_descent(
        lambda run: direction(Q, V[:, run.k], run.directions), Q, b, x0, never, len(b)
    )


exercise = Exercise(
    reference=reference.conjugate_directions,
    method=Method("conjugate_directions", names=("conjug direc",)),
    title=Text("Conjugate directions", "Direcciones conjugadas"),
    statement=QUADRATIC
    + prose(
        r"""
        The columns $v_0, \ldots, v_{n-1}$ of $V$ are independent. Make them $Q$-conjugate in that order, and
        take the exact step along each:

        $$d_k = v_k - \sum_{j < k} \frac{v_k^T Q d_j}{d_j^T Q d_j} d_j, \qquad x_{k+1} = x_k - \frac{\nabla
        f(x_k)^T d_k}{d_k^T Q d_k} d_k$$

        Return the $n + 1$ iterates `[x0, x1, …]`.
        """,
        r"""
        Las columnas $v_0, \ldots, v_{n-1}$ de $V$ son independientes. Hazlas $Q$-conjugadas en ese orden y da
        el paso exacto a lo largo de cada una:

        $$d_k = v_k - \sum_{j < k} \frac{v_k^T Q d_j}{d_j^T Q d_j} d_j, \qquad x_{k+1} = x_k - \frac{\nabla
        f(x_k)^T d_k}{d_k^T Q d_k} d_k$$

        Devuelve los $n + 1$ iterados `[x0, x1, …]`.
        """,
    ),
    public=[
        spelt_out(BOWL).given(V=[[1, 1], [0, 1]]),
        spelt_out(BOWL_3D).given(V=[[1, 1, 0], [0, 1, 1], [0, 0, 1]]),
    ],
    hidden=[partial(_draw, n=n) for n in (3, 4, 5, 7, 9)],
    checks=[Iterates(guard=1e-7), Count(), Conjugate(), Solution(exact=True)],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "euclidean",
            Text(
                "The directions are made orthogonal, not Q-conjugate.",
                "Las direcciones se hacen ortogonales, no Q-conjugadas.",
            ),
            Text(
                "Every inner product in this Gram–Schmidt has Q in the middle.",
                "Todos los productos de este Gram–Schmidt llevan Q en medio.",
            ),
            _conjugating(lambda Q, v, earlier: gram_schmidt(np.eye(len(v)), v, earlier)),
        ),
        Mistake(
            "only_last_direction",
            Text(
                "Each direction is made conjugate only to the one before it.",
                "Cada dirección se conjuga solo con la anterior.",
            ),
            Text(
                "That shortcut belongs to conjugate gradients. Here the sum runs over all the earlier "
                "directions.",
                "Ese atajo es propio del gradiente conjugado. Aquí la suma recorre todas las direcciones "
                "anteriores.",
            ),
            _conjugating(lambda Q, v, earlier: gram_schmidt(Q, v, earlier[-1:])),
        ),
        Mistake(
            "rows_of_v",
            Text(
                "It uses the rows of V instead of its columns.",
                "Usa las filas de V en lugar de sus columnas.",
            ),
            Text("`V[k]` and `for v in V` give rows.", "`V[k]` y `for v in V` dan filas."),
            altered(reference.conjugate_directions, V=lambda V: V.T),
        ),
        Mistake(
            "not_conjugated",
            Text(
                "It steps along the columns of V as they are.",
                "Avanza por las columnas de V sin modificarlas.",
            ),
            Text(
                "See that the conjugated vector is the one that you step along.",
                "Comprueba que avanzas a lo largo del vector ya conjugado.",
            ),
            _conjugating(lambda Q, v, earlier: v),
        ),
    ],
)
