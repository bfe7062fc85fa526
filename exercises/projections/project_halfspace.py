"""Projection onto a half-space."""

from dataclasses import replace
from functools import partial

from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.names import PROJECTION
from exercises.common.writing import prose
from exercises.projections.checks import OntoHalfspace
from exercises.projections.sets import DRAW_IT, MOVES_INNER_POINTS
from grader.api import Case, Exercise, Method, Mistake, Text, Vector, case, unit_vector, whole


def _draw(rng: Generator, length: float, excess: float) -> Case:
    n = whole(rng, 3, 7)
    z, a = 2 * rng.normal(size=n), length * rng.uniform(0.8, 1.2) * unit_vector(rng, n)
    return case(z=z, a=a, b=a @ z - excess * rng.uniform(0.5, 1.5))


exercise = Exercise(
    reference=reference.project_halfspace,
    method=Method("project_halfspace", names=(f"{PROJECTION} half|semiespacio",)),
    title=Text("Projection onto a half-space", "Proyección sobre un semiespacio"),
    statement=prose(
        r"""
        Return the point nearest to $z$ among those with $a^T x \le b$. The vector $a$ is not zero, and may
        have any length.
        """,
        r"""
        Devuelve el punto más cercano a $z$ entre los que cumplen $a^T x \le b$. El vector $a$ no es nulo y
        puede tener cualquier longitud.
        """,
    ),
    returns=Vector(),
    public=[case(z=[3, 4], a=[1, 2], b=4.0), case(z=[0.5, 1], a=[1, 2], b=4.0)],
    hidden=[
        partial(_draw, length=length, excess=excess)
        for length in (0.3, 4)
        for excess in (3, 0.05, 2e-4, -0.3)
    ],
    checks=[OntoHalfspace()],
    hint=DRAW_IT,
    mistakes=[
        replace(MOVES_INNER_POINTS, solvers=lambda z, a, b: z - (a @ z - b) / (a @ a) * a),
        Mistake(
            "norm_unsquared",
            Text("It divides by ‖a‖ instead of ‖a‖².", "Divide entre ‖a‖ y no entre ‖a‖²."),
            Text(
                "Doubling a and b gives the same set. Does it give you the same point?",
                "Duplicar a y b da el mismo conjunto. ¿Te da el mismo punto?",
            ),
            lambda z, a, b: z - max(a @ z - b, 0) / norm(a) * a,
        ),
    ],
)
