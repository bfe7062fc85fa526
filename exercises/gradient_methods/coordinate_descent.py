"""Cyclic coordinate descent."""

from collections.abc import Callable, Sequence
from typing import Any

from numpy.random import Generator

import reference
from exercises.common.names import COORDINATES
from exercises.common.runs import every_ending, tuned
from exercises.common.samples import BOWL, BOWL_3D, cut_short, spelt_out, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, QUADRATIC, prose
from grader.api import (
    Array,
    Case,
    Descent,
    Exercise,
    Iterates,
    LinearRate,
    Method,
    Mistake,
    Solver,
    Stop,
    Text,
    between,
    draw_quadratic,
    whole,
)
from reference.coordinates import minimise_coordinate
from reference.driver import iterate, quadratic_gradient
from reference.run import Run
from reference.stopping import Tolerance, named_rule


def sweeping(minimise: Callable[[Array, Array, Array, Any], Array], *, stale: bool = False) -> Solver:
    """Sweeps over `blocks`. If `stale`, each block sees only the point at which the sweep began."""

    def solver(
        Q: Array, b: Array, x0: Array, blocks: Sequence[Any], tol: Tolerance, max_iter: int
    ) -> list[Array]:
        def sweep(run: Run) -> Array:
            x = run.x.copy()
            for block in blocks:
                x[block] = minimise(Q, b, run.x if stale else x, block)[block]
            return x

        return iterate(sweep, quadratic_gradient(Q, b), x0, tol, max_iter)

    return solver


def _by_coordinates(solver: Solver) -> Solver:
    return lambda Q, b, x0, tol, max_iter: solver(Q, b, x0, range(len(b)), tol, max_iter)


def draw_coupled(rng: Generator) -> Case:
    """Coupled enough for sweeps to converge slowly."""
    return draw_quadratic(rng, n=whole(rng, 7, 10), condition=between(rng, 20, 35))


JACOBI = Mistake(
    "jacobi",
    Text(
        "Every update in a sweep uses the old point, as in Jacobi's method.",
        "Todas las actualizaciones de un barrido usan el punto antiguo, como en el método de Jacobi.",
    ),
    Text(
        "Each update must see those made just before it, in the same sweep.",
        "Cada actualización debe ver las que se acaban de hacer en el mismo barrido.",
    ),
    _by_coordinates(sweeping(minimise_coordinate, stale=True)),
)
DIAGONAL_KEPT = Mistake(
    "diagonal_not_removed",
    Text(
        "The sum over the other coordinates includes the one being updated.",
        "La suma sobre las demás coordenadas incluye la que se está actualizando.",
    ),
    Text(
        "A whole row of Q times x holds the diagonal term too.",
        "El producto de una fila entera de Q por x incluye también el término diagonal.",
    ),
    _by_coordinates(sweeping(lambda Q, b, x, i: minimise_coordinate(Q, b, x, i) - x)),
)

exercise = Exercise(
    reference=reference.coordinate_descent,
    method=Method("coordinate_descent", names=(COORDINATES,)),
    title=Text("Coordinate descent", "Descenso por coordenadas"),
    statement=QUADRATIC
    + prose(
        r"""
        One step is a sweep over $i = 0, 1, \ldots, n - 1$. It minimises $f$ exactly in each coordinate in
        turn, with the latest values of the others:

        $$x_i \leftarrow \frac{b_i - \sum_{j \ne i} Q_{ij} x_j}{Q_{ii}}$$

        Record one iterate for each sweep.
        """,
        r"""
        Un paso es un barrido por $i = 0, 1, \ldots, n - 1$. En él se minimiza $f$ de forma exacta en cada
        coordenada, con los valores más recientes de las demás:

        $$x_i \leftarrow \frac{b_i - \sum_{j \ne i} Q_{ij} x_j}{Q_{ii}}$$

        Guarda un iterado por barrido.
        """,
    ),
    stop_rule=named_rule,
    public=[to_the_end(spelt_out(BOWL)), cut_short(spelt_out(BOWL_3D))],
    hidden=every_ending(
        tuned(
            lambda rng, problem: spelt_out(problem),
            draw_coupled,
            draw_quadratic,
            draw_quadratic,
            draw_coupled,
        ),
        tol=(1e-5, 1e-3),
    ),
    checks=[Iterates(guard=1e-9), Stop(), LinearRate(), Descent()],
    hint=FIRST_DEPARTURE,
    mistakes=[JACOBI, DIAGONAL_KEPT],
)
