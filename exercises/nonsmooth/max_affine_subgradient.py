"""A subgradient of a maximum of affine functions."""

from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.writing import prose
from exercises.nonsmooth.checks import InActiveHull
from grader.api import (
    Case,
    Exercise,
    MaxAffine,
    Mistake,
    SolutionLeak,
    Text,
    Vector,
    case,
    whole,
)


def _draw(rng: Generator, active: int, height: float, gap: float = 0.5) -> Case | None:
    """Quarters and whole numbers add up exactly, so the ties are exact."""
    n, m = whole(rng, 3, 5), whole(rng, 5, 7)
    A, x = rng.integers(-9, 10, (m, n)) / 2, rng.integers(-8, 9, n) / 4
    below = rng.permutation(
        np.append(np.zeros(active), gap + rng.integers(0, 12, m - active) / 4 * np.arange(m - active))
    )
    # A running maximum that starts at 0 stays with the first row.
    return None if height < 0 and not below[0] else case(A=A, b=height - below - A @ x, x=x)


exercise = Exercise(
    reference=reference.max_affine_subgradient,
    leaks=[SolutionLeak(MaxAffine.gradient, ("MaxAffine",))],
    title=Text("A subgradient of a maximum", "Subgradiente de un máximo"),
    statement=prose(
        r"""
        Let $f(x) = \max_i (a_i^T x + b_i)$, where the $a_i$ are the rows of $A$. Return any subgradient of
        $f$ at $x$. The subdifferential is the convex hull of the rows that attain the maximum, and there may
        be several.
        """,
        r"""
        Sea $f(x) = \max_i (a_i^T x + b_i)$, donde los $a_i$ son las filas de $A$. Devuelve cualquier
        subgradiente de $f$ en $x$. El subdiferencial es la envolvente convexa de las filas que alcanzan el
        máximo, que pueden ser varias.
        """,
    ),
    returns=Vector(),
    public=[
        case(A=[[1, 0], [0, 2], [-1, -1]], b=[0, 3, 0], x=[2, 0.25]),
        case(A=[[1, 0], [0, 2], [-1, -1]], b=[0, 1, 0], x=[2, 0.5]),
    ],
    hidden=[
        partial(_draw, active=1, height=3),
        partial(_draw, active=1, height=-20),
        partial(_draw, active=2, height=1),
        partial(_draw, active=3, height=-2),
        partial(_draw, active=1, height=0.5, gap=2.0**-9),
    ],
    checks=[InActiveHull()],
    hint=Text(
        "Print Ax + b, and see which rows attain its maximum.",
        "Imprime Ax + b y mira qué filas alcanzan su máximo.",
    ),
    mistakes=[
        Mistake(
            "sums_active_rows",
            Text("It adds up the active rows.", "Suma las filas activas."),
            Text(
                "In a convex combination the weights add up to 1.",
                "En una combinación convexa, los pesos suman 1.",
            ),
            lambda A, b, x: A[A @ x + b == max(A @ x + b)].sum(axis=0),
        ),
        Mistake(
            "b_ignored",
            Text("It chooses the row by Ax alone, without b.", "Elige la fila solo por Ax, sin b."),
            Text(
                "b is not part of the subgradient, but it does decide which row is active.",
                "b no forma parte del subgradiente, pero sí decide qué fila está activa.",
            ),
            [
                altered(reference.max_affine_subgradient, b=lambda b: 0 * b),
                lambda A, x: A[A @ x == max(A @ x)].mean(axis=0),
            ],
        ),
    ],
)
