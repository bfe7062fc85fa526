"""What the exercises on convex sets share."""

import numpy as np
from numpy.random import Generator

from grader.api import Array, Ball, Box, FeasibleSet, Mistake, Simplex, Text, between

MOVES_INNER_POINTS = Mistake(
    "moves_inner_points",
    Text(
        "It also moves points that are already in the set.",
        "Mueve también los puntos que ya están en el conjunto.",
    ),
    Text(
        "What is the nearest point of the set to a point inside it?",
        "¿Cuál es el punto del conjunto más cercano a un punto que ya está dentro?",
    ),
    (),
)
DRAW_IT = Text(
    "Draw the public case. Your point must be in the set, and no other point of it may be nearer.",
    "Dibuja el caso público. Tu punto debe estar en el conjunto, y ningún otro de sus puntos puede quedar "
    "más cerca.",
)


def draw_box(rng: Generator, n: int) -> Box:
    middle, half = rng.normal(size=n), rng.uniform(0.3, 1.5, n)
    return Box(middle - half, middle + half)


def draw_ball(rng: Generator, n: int) -> Ball:
    return Ball(rng.normal(size=n), between(rng, 0.5, 2.5))


def draw_simplex(rng: Generator, n: int) -> Simplex:
    return Simplex(n)


def inner_point(rng: Generator, region: FeasibleSet) -> Array:
    """An average of points of the edge."""
    corners = [region.minimise_linear(sign * e) for e in np.eye(region.size) for sign in (1, -1)]
    return rng.dirichlet(np.full(len(corners), 2.0)) @ np.array(corners)
