"""Projection onto a ball."""

from dataclasses import replace
from functools import partial

from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.names import PROJECTION
from exercises.common.writing import prose
from exercises.projections.checks import OntoBall
from exercises.projections.sets import DRAW_IT, MOVES_INNER_POINTS
from grader.api import (
    Array,
    Ball,
    Case,
    Exercise,
    Method,
    Mistake,
    SolutionLeak,
    Text,
    Vector,
    case,
    unit_vector,
    whole,
)


def _draw(rng: Generator, radius: float, share: tuple[float, float]) -> Case:
    n, radius = whole(rng, 3, 7), radius * rng.uniform(0.8, 1.2)
    center = 2 * rng.normal(size=n)
    return case(z=center + radius * rng.uniform(*share) * unit_vector(rng, n), center=center, radius=radius)


def _centre_not_added(z: Array, center: Array, radius: float) -> Array:
    return z if norm(z - center) <= radius else reference.project_ball(z, center, radius) - center


exercise = Exercise(
    reference=reference.project_ball,
    method=Method("project_ball", names=(f"{PROJECTION} ball|bola",)),
    leaks=[SolutionLeak(Ball.project, ("Ball",))],
    title=Text("Projection onto a ball", "Proyección sobre una bola"),
    statement=prose(
        r"""
        Return the point nearest to $z$ among those with $\|x - \text{center}\|_2 \le \text{radius}$.
        """,
        r"""
        Devuelve el punto más cercano a $z$ entre los que cumplen $\|x - \text{center}\|_2 \le \text{radius}$.
        """,
    ),
    returns=Vector(),
    public=[case(z=[4, 6], center=[1, 2], radius=2.0), case(z=[1.5, 3], center=[1, 2], radius=2.0)],
    hidden=[
        partial(_draw, radius=radius, share=share)
        for radius in (0.3, 4)
        for share in [(0, 0), (0.6, 0.95), (1.001, 1.004), (1.05, 1.3), (2, 9)]
    ],
    checks=[OntoBall()],
    hint=DRAW_IT,
    mistakes=[
        replace(
            MOVES_INNER_POINTS,
            solvers=lambda z, center, radius: center + radius * (z - center) / norm(z - center),
        ),
        Mistake(
            "centre_ignored",
            Text(
                "In some place it treats the ball as if its centre were the origin.",
                "En algún punto trata la bola como si su centro fuera el origen.",
            ),
            Text(
                "Measure from the centre, and end at a point measured from it.",
                "Mide desde el centro y termina en un punto medido desde él.",
            ),
            [
                altered(reference.project_ball, center=lambda center: 0 * center),
                _centre_not_added,
                altered(reference.project_ball, then=lambda result, center: result - center),
            ],
        ),
    ],
)
