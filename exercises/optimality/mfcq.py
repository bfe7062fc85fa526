"""The Mangasarian–Fromovitz constraint qualification."""

from dataclasses import replace

import numpy as np

import reference
from exercises.common.writing import ANY_LIBRARY, prose
from exercises.optimality.points import (
    ACTIVE_SET,
    AT_A_POINT,
    EQUALITIES_FORGOTTEN,
    INACTIVE_COUNTED,
    all_active,
    combining,
    constraints,
    without_equalities,
)
from grader.api import (
    Array,
    Exercise,
    Method,
    Mistake,
    Text,
    Truth,
    Value,
)
from reference.optimality import ACTIVE, has_inward_direction


def _rank_not_tested(jac_h: Array, g: Array, jac_g: Array) -> bool:
    active = jac_g[g >= ACTIVE]
    return not len(active) or has_inward_direction(jac_h, active)


exercise = Exercise(
    reference=reference.mfcq,
    method=Method("mfcq", roles={"g": ""}),
    title=Text("The Mangasarian–Fromovitz condition", "Condición de Mangasarian–Fromovitz"),
    statement=AT_A_POINT
    + ACTIVE_SET
    + prose(
        r"""
        Return `True` if both of these hold, and `False` otherwise:

        - the gradients of the equalities are linearly independent;
        - some $d$ has $\nabla h \, d = 0$ and $\nabla g_j^T d < 0$ for every active $j$.

        You may use any library; the second is a linear program.
        """,
        r"""
        Devuelve `True` si se cumplen estas dos condiciones, y `False` si no:

        - los gradientes de las igualdades son linealmente independientes;
        - existe $d$ con $\nabla h \, d = 0$ y $\nabla g_j^T d < 0$ para toda $j$ activa.

        Puedes usar cualquier biblioteca; la segunda es un programa lineal.
        """,
    ),
    returns=Truth(),
    public=[
        constraints(2, active=[[1, 0], [0, 1], [1, 1]]),
        constraints(2, active=[[0, 1], [0, -1]]),
        constraints(3, [[1, 0, 0], [2, 0, 0]], [[0, 1, 0]]),
        constraints(2, [[1, 1]], inactive=[[1, 0]]),
    ],
    hidden=[
        combining([[1, 0, 0]], [[0, 1, 0], [0, 0, 1]]),
        combining([[1, 0, 0]], [[1, 1, 0], [0, 0, 1], [-1, 1, 2]], spare=0),
        combining([], [[1, 0], [2, 0], [0, 1]], [[-1, 0], [-1, -1]]),
        combining([], [[1, 0], [0, 1], [1, 1], [-3, 1]], spare=0),
        combining([], np.array([[1, 0], [0, 1], [1, 1]]) / 32),
        combining([[1, 0], [0, 1]], spare=0),
        combining([], [], [[1], [-1]]),
        combining([], [[1, 0], [0, 1], [-1, -2]]),
        combining([[1, 0]], [[0, 1], [1, -1]], [[1, 1]]),
        combining([[1, 0]], [[-2, 0], [0, 1]]),
        combining([[1, 0]], [[2, 0], [0, 1]]),
        combining([[1, 0, 0], [0, 1, 0], [1, 1, 0]], [[0, 0, 1]]),
        combining([[1], [-2]], [], [[1]]),
        combining([[0]], [[1]]),
    ],
    checks=[Value()],
    allow=ANY_LIBRARY,
    hint=Text(
        "Try each of the two conditions by itself. `linprog` takes its variables to be non-negative unless "
        "told otherwise.",
        "Prueba cada condición por separado. `linprog` supone variables no negativas si no se le indica "
        "otra cosa.",
    ),
    mistakes=[
        Mistake(
            "licq_instead",
            Text(
                "It tests linear independence, which asks for more.",
                "Comprueba la independencia lineal, que es más exigente.",
            ),
            Text(
                "Active gradients may be dependent and still all lean to the same side.",
                "Los gradientes activos pueden ser dependientes y aun así apuntar todos hacia el mismo lado.",
            ),
            reference.licq,
        ),
        Mistake(
            "rank_not_tested",
            Text(
                "It does not test whether the gradients of the equalities are independent.",
                "No comprueba si los gradientes de las igualdades son independientes.",
            ),
            Text("The condition has two parts.", "La condición tiene dos partes."),
            _rank_not_tested,
        ),
        replace(INACTIVE_COUNTED, solvers=all_active(reference.mfcq)),
        replace(EQUALITIES_FORGOTTEN, solvers=without_equalities(reference.mfcq)),
    ],
)
