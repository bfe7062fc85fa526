"""What the methods that may reject a step share: the ways to list their iterates, and cases that tell."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from numpy.random import Generator

from exercises.common.altering import altered
from exercises.common.runs import Draw
from exercises.common.writing import prose
from grader.api import Array, Case, InProcessRunner, Solver, Variant

_TRIES = 200

REPEATS = prose(
    r"""
        Before each iteration, stop if $\|\nabla f(x_k)\|_2 \le \text{tol}$. Make at most `max_iter`
        iterations. Return the list `[x0, x1, …]` with the start and one point for each iteration, so that a
        rejected step repeats the point. You may also leave the repeats out.
        """,
    r"""
        Antes de cada iteración, detente si $\|\nabla f(x_k)\|_2 \le \text{tol}$. Haz como máximo `max_iter`
        iteraciones. Devuelve la lista `[x0, x1, …]` con el punto inicial y un punto por iteración, de modo
        que un paso rechazado repite el punto. También puedes omitir las repeticiones.
        """,
)


def _moves(result: Sequence[Array]) -> list[Array]:
    return [result[0], *(x for before, x in pairwise(result) if (x != before).any())]


def without_repeats(solver: Solver, prefix: str = "") -> list[Variant]:
    """Only the accepted steps are listed, whether or not the others count towards `max_iter`."""
    retrying = altered(
        solver,
        lambda result, max_iter: _moves(result)[: max_iter + 1],
        max_iter=lambda max_iter: 2 * max_iter + 10,
    )
    return [Variant(f"{prefix}no_repeats", altered(solver, _moves)), Variant(f"{prefix}retries", retrying)]


def in_both_listings(*solvers: Solver) -> list[Solver]:
    """The forms of a mistake, with the repeats and without."""
    return [form for solver in solvers for form in (solver, altered(solver, _moves))]


def telling(draw: Draw, right: Sequence[Solver], wrong: Solver) -> Callable[[Generator], Case | None]:
    """Draws until `wrong` clearly moves to a point that none of the `right` solvers does."""

    def path(solver: Solver, case: Case) -> Array:
        return np.array(
            _moves(InProcessRunner()(solver, case.given(max_iter=min(case["max_iter"], 10))).value)
        )

    def differ(first: Array, second: Array) -> bool:
        return any(np.abs(x - y).max() > 0.01 for x, y in zip(first, second, strict=False))

    def drawer(rng: Generator) -> Case | None:
        for case in (draw(rng) for _ in range(_TRIES)):
            astray = path(wrong, case)
            if all(differ(astray, path(solver, case)) for solver in right):
                return case
        return None

    return drawer
