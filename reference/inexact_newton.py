"""Newton's method without the Hessian's matrix: only its products with vectors."""

import math
from collections.abc import Callable
from functools import partial

from numpy.linalg import norm

from reference.driver import descend, searched
from reference.notation import Function, Gradient, Iterates, LineSearch, Vector, floats
from reference.run import Run
from reference.stopping import Tolerance

Product = Callable[[Vector], Vector]
_MOST_ROUNDS = 20
"""In exact arithmetic, one round of n steps solves the system."""


def forcing_term(g: Vector) -> float:
    """The share of ‖g‖ that the residual may keep. It vanishes with g, so the rate is superlinear."""
    return min(0.5, math.sqrt(norm(g)))


def way_out(step: int, d: Vector, p: Vector) -> Vector | None:
    """The direction when the curvature along p is not positive: d so far, or at first p, which is −g."""
    return d if step else p


def truncated_cg(
    times: Product,
    g: Vector,
    tol: float,
    *,
    way_out: Callable[[int, Vector, Vector], Vector | None] = way_out,
    beta: Callable[[Vector, Vector], float] = lambda r, old: float(r @ r / (old @ old)),
) -> Vector:
    """CG from 0 on Hd = −g, until ‖Hd + g‖ ≤ tol. Each of its iterates is a descent direction."""
    d, r, p = 0 * g, g, -g
    for step in range(_MOST_ROUNDS * len(g)):
        if norm(r) <= tol:
            break
        Hp = floats(times(p))
        if p @ Hp <= 0 and (direction := way_out(step, d, p)) is not None:
            return direction
        alpha = (r @ r) / (p @ Hp)
        d, r, old = d + alpha * p, r + alpha * Hp, r
        p = -r + beta(r, old) * p
    return d


def newton_cg(
    f: Function,
    grad: Gradient,
    hess_vec: Callable[[Vector, Vector], Vector],
    x0: Vector,
    line_search: LineSearch,
    tol: Tolerance,
    max_iter: int,
    *,
    forcing: Callable[[Vector], float] = forcing_term,
    inner: Callable[[Product, Vector, float], Vector] = truncated_cg,
) -> Iterates:
    """Nocedal and Wright's Algorithm 7.1, of order 3/2 near a strict minimiser."""

    def direction(run: Run) -> Vector:
        return inner(partial(hess_vec, run.x), run.g, forcing(run.g) * float(norm(run.g)))

    return descend(direction, searched(line_search), grad, x0, tol, max_iter)
