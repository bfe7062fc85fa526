"""Block coordinate descent."""

from dataclasses import replace
from itertools import chain

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.names import COORDINATES
from exercises.common.runs import every_ending, tuned
from exercises.common.samples import BOWL, BOWL_3D, cut_short, spelt_out, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, QUADRATIC, prose
from exercises.gradient_methods.coordinate_descent import DIAGONAL_KEPT, JACOBI, draw_coupled, sweeping
from grader.api import (
    Case,
    Descent,
    Exercise,
    Iterates,
    LinearRate,
    Method,
    Mistake,
    Stop,
    Text,
    draw_quadratic,
)
from reference.coordinates import minimise_block, minimise_coordinate
from reference.stopping import named_rule


def _tune(rng: Generator, problem: Case) -> Case:
    """Blocks of unequal sizes, neither contiguous nor in order."""
    n = len(problem["x0"])
    cuts = np.sort(rng.choice(np.arange(1, n), min(n - 2, 3), replace=False))
    blocks = tuple(tuple(block.tolist()) for block in np.split(rng.permutation(n), cuts))
    return spelt_out(problem).given(blocks=blocks)


exercise = Exercise(
    reference=reference.block_coordinate_descent,
    method=Method("block_coordinate_descent", names=(f"{COORDINATES} block|bloque",)),
    title=Text("Block coordinate descent", "Descenso por bloques de coordenadas"),
    statement=QUADRATIC
    + prose(
        r"""
        `blocks` is a list of lists of indices, such as `[[0, 2], [1]]`. One step is a sweep over the blocks,
        in that order. For each block $B$, with $R$ the other indices at their latest values, minimise $f$
        exactly by solving

        $$Q_{BB} x_B = b_B - Q_{BR} x_R$$

        Record one iterate for each sweep.
        """,
        r"""
        `blocks` es una lista de listas de índices, como `[[0, 2], [1]]`. Un paso es un barrido por los
        bloques, en ese orden. Para cada bloque $B$, con los demás índices $R$ en sus valores más recientes,
        minimiza $f$ de forma exacta resolviendo

        $$Q_{BB} x_B = b_B - Q_{BR} x_R$$

        Guarda un iterado por barrido.
        """,
    ),
    stop_rule=named_rule,
    public=[
        to_the_end(spelt_out(BOWL_3D).given(blocks=((0, 2), (1,)))),
        cut_short(spelt_out(BOWL).given(blocks=((1,), (0,))), 3),
    ],
    hidden=every_ending(
        tuned(_tune, draw_coupled, draw_quadratic, draw_quadratic, draw_coupled), tol=(1e-5, 1e-3)
    ),
    checks=[Iterates(guard=1e-9), Stop(), LinearRate(), Descent()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        replace(JACOBI, solvers=sweeping(minimise_block, stale=True)),
        replace(DIAGONAL_KEPT, solvers=sweeping(lambda Q, b, x, block: minimise_block(Q, b, x, block) - x)),
        Mistake(
            "single_coordinates",
            Text(
                "It updates one coordinate at a time, not a whole block at once.",
                "Actualiza las coordenadas de una en una, no cada bloque a la vez.",
            ),
            Text(
                "The coordinates of a block are coupled, so each block needs a small linear system. `Q[B, "
                "B]` is only its diagonal: see `np.ix_`.",
                "Las coordenadas de un bloque están acopladas, así que cada bloque requiere un pequeño "
                "sistema lineal. `Q[B, B]` es solo su diagonal: consulta `np.ix_`.",
            ),
            [
                altered(sweeping(minimise_coordinate), blocks=lambda blocks: list(chain(*blocks))),
                reference.coordinate_descent,
                sweeping(lambda Q, b, x, block: x - (Q @ x - b) / np.diag(Q)),
            ],
        ),
    ],
)
