"""The linear independence constraint qualification."""

from dataclasses import replace

import reference
from exercises.common.writing import prose
from exercises.optimality.points import (
    ACTIVE_SET,
    AT_A_POINT,
    EQUALITIES_FORGOTTEN,
    INACTIVE_COUNTED,
    WHICH_ACTIVE,
    all_active,
    combining,
    constraints,
    without_equalities,
)
from grader.api import (
    Exercise,
    Method,
    Text,
    Truth,
    Value,
)

exercise = Exercise(
    reference=reference.licq,
    method=Method("licq", roles={"g": ""}),
    title=Text("Linear independence of the constraints", "Independencia lineal de las restricciones"),
    statement=AT_A_POINT
    + ACTIVE_SET
    + prose(
        r"""
        Return `True` if the gradients of the equalities and of the active inequalities, taken together, are
        linearly independent, and `False` otherwise. If there are none, they are independent.
        """,
        r"""
        Devuelve `True` si los gradientes de las igualdades y de las desigualdades activas, todos juntos, son
        linealmente independientes, y `False` si no. Si no hay ninguno, son independientes.
        """,
    ),
    returns=Truth(),
    public=[
        constraints(2, [[1, 1]], [[1, 0]], [[0, 1]]),
        constraints(2, [[1, 1]], [[-2, -2]]),
        constraints(2, active=[[1, 0], [0, 1], [1, 1]]),
        constraints(2, inactive=[[1, 0]]),
    ],
    hidden=[
        combining([[1, 0, 0]], [[0, 1, 0], [0, 0, 1]]),
        combining([[1, 0, 0]], [[0, 1, 0], [0, 0, 1]], [[1, 1, 0], [0, 2, 1]], spare=0),
        combining([], [[1, 0], [0, 1]], [[1, 1], [2, 0]], spare=2),
        combining([[1, 0], [0, 1]]),
        combining([], [], [[1], [2]]),
        combining([[1]], [], [[2], [-1]]),
        combining([[1, 0], [0, 1]], [[1, -2]], spare=2),
        combining([[1, 0], [0, 1], [1, 1]], spare=2),
        combining([[1, 0, 0]], [[0, 1, 0], [0, 0, 1], [0, 1, 1]], [[1, 1, 1]]),
        combining([], [[1, 0], [0, 1], [1, 2]], spare=0),
        combining([], [[1], [3]], spare=2),
        combining([], [[0]], [[1]]),
    ],
    checks=[Value()],
    hint=WHICH_ACTIVE,
    mistakes=[
        replace(INACTIVE_COUNTED, solvers=all_active(reference.licq)),
        replace(EQUALITIES_FORGOTTEN, solvers=without_equalities(reference.licq)),
    ],
)
