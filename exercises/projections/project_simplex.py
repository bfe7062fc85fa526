"""Projection onto the unit simplex."""

from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import endless
from exercises.common.names import PROJECTION
from exercises.common.writing import prose
from exercises.projections.checks import OntoSimplex
from exercises.projections.sets import DRAW_IT
from grader.api import (
    Array,
    Case,
    Exercise,
    Method,
    Mistake,
    Simplex,
    SolutionLeak,
    Text,
    Vector,
    case,
    whole,
)


def _draw(rng: Generator, spread: float, shift: float) -> Case:
    n = whole(rng, 4, 9)
    return case(z=rng.dirichlet(np.full(n, 5.0)) + spread * rng.normal(size=n) + shift)


def _rescaled(z: Array) -> Array:
    return z / float(z.sum()) if z.any() else np.array(endless())


def _draw_cascade(rng: Generator) -> Case:
    """Each round of shifting and clipping drops only some of the entries."""
    return case(z=rng.permutation([1.2, 0.9, 0.5, 0.35, 0.1, -0.6, -3]) + 0.02 * rng.normal(size=7))


def _draw_on_the_plane(rng: Generator) -> Case:
    """Its entries sum to exactly 1, but some are negative."""
    z = np.array([rng.integers(6, 15), -rng.integers(2, 9), rng.integers(1, 8)]) / 8
    return case(z=rng.permutation([*z, 1 - z.sum()]))


exercise = Exercise(
    reference=reference.project_simplex,
    method=Method("project_simplex", names=(f"{PROJECTION} simplex|simplejo",)),
    leaks=[SolutionLeak(Simplex.project, ("Simplex",))],
    title=Text("Projection onto the simplex", "Proyección sobre el símplex"),
    statement=prose(
        r"""
        Return the point nearest to $z$ among those with $x \ge 0$ and $\sum_i x_i = 1$. By the KKT conditions
        it has the form $x_i = \max(z_i - \theta, 0)$ for one number $\theta$.
        """,
        r"""
        Devuelve el punto más cercano a $z$ entre los que cumplen $x \ge 0$ y $\sum_i x_i = 1$. Por las
        condiciones KKT, tiene la forma $x_i = \max(z_i - \theta, 0)$ para cierto número $\theta$.
        """,
    ),
    returns=Vector(),
    public=[case(z=[1, 0.6, -0.5]), case(z=[0.1, 0.2, 0.1]), case(z=[0.25, 0.75])],
    hidden=[
        *(
            partial(_draw, spread=spread, shift=shift)
            for spread, shift in [(0.4, 0), (0.4, 3), (8, 6), (0, -0.02), (0, 0)]
        ),
        _draw_cascade,
        _draw_on_the_plane,
        lambda rng: _draw(rng, 0.3, -4),
    ],
    checks=[OntoSimplex(tolerance=1e-6)],
    hint=DRAW_IT,
    mistakes=[
        Mistake(
            "clips_and_rescales",
            Text(
                "It clips the negative entries and rescales. That point is in the simplex, but is not the "
                "nearest.",
                "Recorta las entradas negativas y reescala. Ese punto está en el símplex, pero no es el más "
                "cercano.",
            ),
            Text(
                "The projection subtracts the same amount from every entry that stays positive.",
                "La proyección resta la misma cantidad a todas las entradas que quedan positivas.",
            ),
            [lambda z: _rescaled(np.maximum(z, 0)), lambda z: _rescaled(np.clip(z, 0, 1))],
        ),
        Mistake(
            "shifts_once",
            Text(
                "It shifts all the entries once and then clips, so they no longer sum to 1.",
                "Desplaza todas las entradas una vez y luego recorta, así que ya no suman 1.",
            ),
            Text(
                "θ depends only on the entries that stay positive.",
                "θ depende solo de las entradas que quedan positivas.",
            ),
            lambda z: np.maximum(z - (z.sum() - 1) / len(z), 0),
        ),
    ],
)
