"""Coordinate descent in random order."""

from collections.abc import Callable

from numpy.random import Generator

import reference
from exercises.common.names import COORDINATES
from exercises.common.runs import LOOSE, already_there, capped, converging
from exercises.common.samples import BOWL, BOWL_3D, cut_short, spelt_out, twins
from exercises.common.writing import FIRST_DEPARTURE, ITERATES, QUADRATIC, prose
from exercises.gradient_methods.checks import CoordinateSteps, CoordinateStop, RandomOrder
from grader.api import (
    Case,
    Exercise,
    FromGenerator,
    Method,
    Mistake,
    Signs,
    Solution,
    Solver,
    Text,
    between,
    draw_quadratic,
    whole,
)
from reference.coordinates import minimise_coordinate
from reference.driver import iterate, quadratic_gradient


def _draw(rng: Generator) -> Case:
    problem = draw_quadratic(rng, n=whole(rng, 4, 6), condition=between(rng, 3, 6))
    return spelt_out(problem).given(rng=whole(rng, 0, 2**31))


def _choosing(choose: Callable[[int, int, Generator], int]) -> Solver:
    """With another coordinate, from the step's number, the dimension and `rng`."""
    return lambda Q, b, x0, rng, tol, max_iter: iterate(
        lambda run: minimise_coordinate(Q, b, run.x, choose(run.k, len(b), rng)),
        quadratic_gradient(Q, b),
        x0,
        tol,
        min(max_iter, 300),
    )


exercise = Exercise(
    reference=reference.random_coordinate_descent,
    method=Method("random_coordinate_descent", names=(f"{COORDINATES} random|aleatori",)),
    title=Text("Random coordinate descent", "Descenso por coordenadas aleatorias"),
    statement=QUADRATIC
    + prose(
        r"""
        At each step draw one coordinate $i$ with `rng`, a NumPy `Generator` (uniformly, for example), and
        minimise $f$ exactly in it:

        $$x_i \leftarrow x_i - \frac{(Qx - b)_i}{Q_{ii}}$$

        Record one iterate for each coordinate drawn. Before each step, stop if $\|\nabla f(x_k)\|_2 \le
        \text{tol}$.
        """,
        r"""
        En cada paso sortea una coordenada $i$ con `rng`, un `Generator` de NumPy (de manera uniforme, por
        ejemplo), y minimiza $f$ de forma exacta en ella:

        $$x_i \leftarrow x_i - \frac{(Qx - b)_i}{Q_{ii}}$$

        Guarda un iterado por cada coordenada sorteada. Antes de cada paso, detente si $\|\nabla f(x_k)\|_2
        \le \text{tol}$.
        """,
    )
    + ITERATES,
    public=[
        *twins(spelt_out(BOWL_3D).given(tol=1e-8, max_iter=1000)),
        cut_short(spelt_out(BOWL).given(rng=3), 6),
    ],
    hidden=[
        converging(_draw, within=2000),
        converging(_draw, within=2000),
        converging(_draw, LOOSE, within=2000),
        capped(_draw, (8, 20)),
        already_there(_draw),
    ],
    checks=[CoordinateSteps(), RandomOrder(), FromGenerator(), CoordinateStop(), Solution()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "cyclic_order",
            Text(
                "The coordinates come in a fixed cycle, not at random.",
                "Las coordenadas siguen un ciclo fijo, no salen al azar.",
            ),
            Text(
                "Draw each coordinate with the `rng` that you are given.",
                "Sortea cada coordenada con el `rng` que recibes.",
            ),
            _choosing(lambda k, n, rng: k % n),
            Signs(("cyclic", "rng unused")),
        ),
        Mistake(
            "coordinate_never_drawn",
            Text("One of the coordinates is never drawn.", "Una de las coordenadas no sale nunca."),
            Text(
                "Indices start at 0, and `rng.integers` leaves out its upper end.",
                "Los índices empiezan en 0, y `rng.integers` excluye su extremo superior.",
            ),
            _choosing(lambda k, n, rng: int(rng.integers(n - 1))),
            Signs(("left out",), alone=False),
        ),
    ],
)
