"""A hyperplane between a point and a convex set."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.writing import prose
from exercises.projections.checks import Separates
from exercises.projections.sets import draw_ball, draw_box, draw_simplex, inner_point
from grader.api import (
    Ball,
    Box,
    Case,
    Exercise,
    FeasibleSet,
    Mistake,
    Parts,
    Signs,
    Text,
    case,
    unit_vector,
    whole,
)


def _draw(rng: Generator, draw_region: Callable[[Generator, int], FeasibleSet], distance: float) -> Case:
    region = draw_region(rng, n := whole(rng, 3, 6))
    outside = inner_point(rng, region) + 9 * unit_vector(rng, n)
    nearest = region.project(outside)
    return case(
        region=region,
        z=nearest + distance * rng.uniform(0.7, 1.4) * (outside - nearest) / norm(outside - nearest),
    )


_BETWEEN = Text(
    "Both inequalities are strict, so the hyperplane must pass between z and its projection.",
    "Las dos desigualdades son estrictas, así que el hiperplano debe pasar entre z y su proyección.",
)

exercise = Exercise(
    reference=reference.separating_hyperplane,
    title=Text("A separating hyperplane", "Hiperplano separador"),
    statement=prose(
        r"""
        `project(v)` is the projection onto a closed convex set $C$ that does not contain $z$. Return any pair
        `(a, c)`, a vector and a number, such that

        $$a^T x < c < a^T z \quad \text{for all } x \in C$$
        """,
        r"""
        `project(v)` es la proyección sobre un conjunto convexo y cerrado $C$ que no contiene a $z$. Devuelve
        cualquier par `(a, c)`, un vector y un número, tal que

        $$a^T x < c < a^T z \quad \text{para todo } x \in C$$
        """,
    ),
    returns=Parts(("a", "c")),
    public=[
        case(region=Box(np.zeros(2), np.ones(2)), z=[3, 2]),
        case(region=Ball(np.array([2.0, 0]), 1.0), z=[0.5, 0]),
    ],
    hidden=[
        partial(_draw, draw_region=region, distance=distance)
        for region in (draw_box, draw_ball, draw_simplex)
        for distance in (0.02, 5)
    ],
    checks=[Separates()],
    hint=_BETWEEN,
    mistakes=[
        Mistake(
            "touches_the_set",
            Text(
                "The hyperplane touches the set: it supports it, but does not separate strictly.",
                "El hiperplano toca el conjunto: lo soporta, pero no separa estrictamente.",
            ),
            _BETWEEN,
            lambda project, z: (z - project(z), (z - project(z)) @ project(z)),
            Signs(("touches",)),
        ),
        Mistake(
            "wrong_side",
            Text(
                "The set and z are on each other's side of the hyperplane.",
                "El conjunto y z tienen cambiados los lados del hiperplano.",
            ),
            Text(
                "aᵀx must grow from the set towards z. Which way does your a point?",
                "aᵀx debe crecer desde el conjunto hacia z. ¿Hacia dónde apunta tu a?",
            ),
            altered(reference.separating_hyperplane, then=lambda result: (-result[0], -result[1])),
            Signs(("wrong side", "crosses")),
        ),
    ],
)
