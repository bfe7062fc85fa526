"""Random functions of one variable."""

import math

from numpy.random import Generator

from exercises.common.runs import Draw
from grader.api import Case, Curve, between, case


def draw_valley(rng: Generator) -> Case:
    """Unimodal and lopsided, lowest at its origin, and above or below zero."""
    origin, growth, speed = (
        rng.uniform(-5, 5),
        between(rng, 0.3, 2),
        rng.choice([-1, 1]) * rng.uniform(0.4, 1),
    )
    curve = Curve((rng.uniform(-9, 9), -growth * speed, between(rng, 0.1, 1)), origin, growth, float(speed))
    return case(curve).knowing(solution=origin)


def draw_root(rng: Generator, scale: float) -> Case:
    """Monotone, with its root at its origin. The sign of `scale` says whether it rises."""
    origin, slope, cubic = rng.uniform(-5, 5), between(rng, 0.5, 2), between(rng, 0.2, 1)
    square = rng.choice([-1, 1]) * rng.uniform(0.5, 1) * math.sqrt(slope * cubic)
    curve = Curve((0.0, scale * slope, float(scale * square), scale * cubic), origin)
    return case(curve).knowing(solution=origin)


def starting(scale: float, distance: float) -> Draw:
    """A root, and an `x0` at one to two times this distance from it."""

    def draw(rng: Generator) -> Case:
        root = draw_root(rng, scale)
        return root.given(
            x0=root.facts["solution"] + rng.choice([-1, 1]) * between(rng, distance, 2 * distance)
        )

    return draw


def bracketed(rng: Generator, problem: Case, left: float = 0, right: float = 0) -> Case:
    """With an interval [a, b] that reaches so far to each side of the solution, or else at random."""
    solution = problem.facts["solution"]
    return problem.given(
        a=solution - (left or between(rng, 0.5, 4)), b=solution + (right or between(rng, 0.5, 4))
    )
