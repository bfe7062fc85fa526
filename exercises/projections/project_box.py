"""Projection onto a box."""

from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.names import PROJECTION
from exercises.common.writing import prose
from exercises.projections.checks import OntoBox
from exercises.projections.sets import DRAW_IT, draw_box
from grader.api import Box, Case, Exercise, Method, Mistake, SolutionLeak, Text, Vector, case, whole


def _draw(rng: Generator, low: float, high: float) -> Case:
    """`low` and `high` place z, with the lower bound at 0 and the upper at 1."""
    box = draw_box(rng, n := whole(rng, 3, 8))
    shares = rng.permutation(np.linspace(low, high, n))
    return case(z=box.lower + shares * (box.upper - box.lower), lower=box.lower, upper=box.upper)


exercise = Exercise(
    reference=reference.project_box,
    method=Method("project_box", names=(f"{PROJECTION} box|caja",)),
    leaks=[SolutionLeak(Box.project, ("Box",))],
    title=Text("Projection onto a box", "Proyección sobre una caja"),
    statement=prose(
        r"""
        Return the point nearest to $z$ among those with $\text{lower}_i \le x_i \le \text{upper}_i$ for every
        $i$. All three arguments are vectors.
        """,
        r"""
        Devuelve el punto más cercano a $z$ entre los que cumplen $\text{lower}_i \le x_i \le \text{upper}_i$
        para todo $i$. Los tres argumentos son vectores.
        """,
    ),
    returns=Vector(),
    public=[
        case(z=[3, -2, 0.5], lower=[0, -1, 0], upper=[1.5, 1, 2]),
        case(z=[0.5, 1.5], lower=[0, 1], upper=[1, 2]),
    ],
    hidden=[
        partial(_draw, low=low, high=high)
        for low, high in [(-1, 2), (-0.3, 1.2), (0.1, 0.9), (-3, -0.1), (1.1, 4)]
    ],
    checks=[OntoBox()],
    hint=DRAW_IT,
    mistakes=[
        Mistake(
            "one_bound_only",
            Text("It enforces only one of the two bounds.", "Solo hace cumplir una de las dos cotas."),
            Text(
                "A coordinate can be too low or too high. See that the second correction does not undo the "
                "first.",
                "Una coordenada puede quedarse corta o pasarse. Comprueba que la segunda corrección no "
                "deshace la primera.",
            ),
            [lambda z, lower: np.maximum(z, lower), lambda z, upper: np.minimum(z, upper)],
        ),
    ],
)
