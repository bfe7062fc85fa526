"""Coordinate descent in random order."""

from numpy.random import Generator

import reference
from exercises.common.runs import LOOSE, already_there, capped, converging
from exercises.common.samples import BOWL, BOWL_3D, cut_short, spelt_out
from exercises.common.writing import FIRST_DEPARTURE, ITERATES, QUADRATIC, prose
from grader.api import Array, Case, Exercise, Mistake, Signs, Solution, Text, between, draw_quadratic, whole
from grader.checks.randomised import CoordinateSteps, CoordinateStop, FromGenerator, RandomOrder
from reference.coordinates import minimise_coordinate
from reference.driver import iterate, quadratic_gradient


def _draw(rng: Generator) -> Case:
    problem = draw_quadratic(rng, n=whole(rng, 4, 6), condition=between(rng, 3, 6))
    return spelt_out(problem).given(rng=whole(rng, 0, 2**31))


def _cyclic(Q: Array, b: Array, x0: Array, tol: float, max_iter: int) -> list[Array]:
    return iterate(
        lambda run: minimise_coordinate(Q, b, run.x, run.k % len(b)),
        quadratic_gradient(Q, b),
        x0,
        tol,
        max_iter,
    )


exercise = Exercise(
    reference=reference.random_coordinate_descent,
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
        *(
            spelt_out(BOWL_3D).given(rng=seed, tol=1e-8, max_iter=1000).knowing(twin=True)
            for seed in (1, 2, 1)
        ),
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
            _cyclic,
            Signs(("cyclic", "rng unused")),
        ),
    ],
)
