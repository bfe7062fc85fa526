"""Hidden cases for every way in which a run can end."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.linalg import norm, solve
from numpy.random import Generator

from grader.api import (
    OBJECTIVE,
    WITH_OUR_SEARCH,
    Case,
    Quadratic,
    between,
    draw_log_sum_exp,
    draw_quadratic,
    spectrum,
    tilted,
    whole,
)

Draw = Callable[[Generator], Case]
Tune = Callable[[Generator, Case], Case]
"""Adds a method's own parameters to a problem."""

FINE, LOOSE = (1e-6, 1e-4), (0.01, 0.2)
DOZENS, HUNDREDS = (20, 22), (120, 130)


def tuned(tune: Tune, *problems: Draw) -> list[Draw]:
    return [partial(_tuned, tune, problem) for problem in problems]


def _tuned(tune: Tune, problem: Draw, rng: Generator) -> Case:
    return tune(rng, problem(rng))


def converging(problem: Draw, tol: tuple[float, float] = FINE, within: int = 150) -> Draw:
    return lambda rng: (
        problem(rng)
        .given(tol=between(rng, *tol), max_iter=whole(rng, within, 2 * within))
        .knowing(converges=True)
    )


def capped(problem: Draw, steps: tuple[int, int] = (5, 9)) -> Draw:
    return lambda rng: (
        problem(rng).given(tol=between(rng, 1e-9, 1e-8), max_iter=whole(rng, *steps)).knowing(capped=True)
    )


def already_there(problem: Draw) -> Draw:
    """The start meets the stop. It is not the solution itself, so that one step too many can be taken."""

    def draw(rng: Generator) -> Case:
        drawn = problem(rng)
        solution = drawn.facts["solution"]
        return drawn.given(
            x0=solution + 1e-4 * (drawn["x0"] - solution), tol=between(rng, 0.05, 0.1), max_iter=20
        )

    return draw


def every_ending(
    problems: Sequence[Draw], tol: tuple[float, float] = FINE, steps: tuple[int, int] = (5, 9)
) -> list[Draw]:
    """Each problem but the last is solved, and the first again loosely. `max_iter` cuts the last short."""
    first, *others, last = problems
    return [
        *(converging(problem, tol) for problem in (first, *others)),
        converging(first, LOOSE),
        capped(last, steps),
        already_there(first),
    ]


def from_afar(problem: Draw, factor: float) -> Draw:
    def draw(rng: Generator) -> Case:
        drawn = problem(rng)
        return drawn.given(x0=drawn.facts["solution"] + factor * (drawn["x0"] - drawn.facts["solution"]))

    return draw


def from_below(rng: Generator, drawn: Case) -> Case:
    """With a start that fools a stop without a norm: ∇f is negative, and on a quadratic 0 in one entry."""
    objective, solution = drawn[OBJECTIVE], drawn.facts["solution"]
    slope = -rng.uniform(0.3, 1, objective.size)
    slope[0] *= type(objective) is not Quadratic
    away = solve(objective.hessian(solution), slope)
    return drawn.given(x0=solution + away * norm(drawn["x0"] - solution) / norm(away))


def draw_slow_quadratic(rng: Generator) -> Case:
    """Its slowest mode is spread over many coordinates, so that the stop shows which norm it measures."""
    return from_below(rng, draw_quadratic(rng, n=whole(rng, 9, 12), condition=between(rng, 6, 9)))


def draw_wide(rng: Generator) -> Case:
    """Even a fast method takes dozens of steps on it, so that a slip in the late ones shows."""
    n = whole(rng, 22, 26)
    return from_afar(partial(draw_quadratic, eigenvalues=np.geomspace(0.03, 1.5, n)), 30)(rng)


def draw_slow(rng: Generator) -> Case:
    """Conjugate directions grow much longer than its gradients, so that a stop shows which it measures."""
    return draw_quadratic(rng, eigenvalues=np.linspace(0.05, 1, 36) ** 2 * between(rng, 20, 40))


def draw_narrow(rng: Generator) -> Case:
    """A method of fixed steps is still far from its minimiser after hundreds of them."""
    return draw_quadratic(rng, n=4, condition=between(rng, 2000, 5000))


def draw_flat(rng: Generator) -> Case:
    """Its steps are longer than its gradients."""
    return draw_quadratic(rng, eigenvalues=0.01 * spectrum(rng, 4, 5))


def draw_gentle(rng: Generator) -> Case:
    """Along the gradient, the line search has to go beyond 1."""
    return draw_quadratic(rng, eigenvalues=rng.uniform(0.04, 0.09, 4)).knowing(**{WITH_OUR_SEARCH: True})


def draw_sharp(rng: Generator) -> Case:
    """Convex but nearly flat away from its minimiser, so that whole Newton steps overshoot."""
    drawn = draw_log_sum_exp(rng)
    smooth = drawn[OBJECTIVE]
    sharp = replace(smooth, A=2 * smooth.A, ridge=between(rng, 0.1, 0.3))
    return drawn.given(objective=tilted(sharp, drawn.facts["solution"]))
