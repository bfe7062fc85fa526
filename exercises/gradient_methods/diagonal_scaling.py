"""Gradient descent scaled by the Hessian's diagonal."""

from collections.abc import Callable

import numpy as np
from numpy.linalg import inv
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.runs import converging, draw_sharp, draw_slow_quadratic, every_ending
from exercises.common.samples import BOWL_3D, QUARTIC, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, INSIDE_THE_LOOP, LINE_SEARCH, prose
from grader.api import (
    Array,
    Case,
    Descent,
    Exercise,
    FiniteEnd,
    Iterates,
    LinearRate,
    Method,
    Mistake,
    Quadratic,
    Solver,
    Stop,
    Text,
    draw_logistic,
    draw_quadratic,
    draw_quartic,
    spectrum,
)
from reference.stopping import named_rule


def _draw_diagonal(rng: Generator) -> Case:
    drawn = draw_quadratic(rng)
    Q = np.diag(rng.permutation(spectrum(rng, len(drawn["x0"]), 100)))
    return drawn.given(objective=Quadratic(Q, Q @ drawn.facts["solution"])).knowing(exact_after=1)


def _with_diagonal(diagonal: Callable[[Array], Array]) -> Solver:
    return altered(reference.diagonal_scaling, hess=lambda hess: lambda x: np.diag(diagonal(hess(x))))


exercise = Exercise(
    reference=reference.diagonal_scaling,
    method=Method("diagonal_scaling", names=("diagonal|escalad|scaled",)),
    title=Text("Diagonally scaled descent", "Descenso con escalado diagonal"),
    statement=prose(
        r"""
        Minimise $f$, whose gradient and Hessian are `grad` and `hess`. At each $x_k$, divide each partial
        derivative by the matching entry of the Hessian's diagonal, which is positive:

        $$d_i = -\frac{\partial_i f(x_k)}{\partial^2_{ii} f(x_k)}$$
        """,
        r"""
        Minimiza $f$, con gradiente `grad` y hessiana `hess`. En cada $x_k$, divide cada derivada
        parcial entre la entrada correspondiente de la diagonal de la hessiana, que es positiva:

        $$d_i = -\frac{\partial_i f(x_k)}{\partial^2_{ii} f(x_k)}$$
        """,
    )
    + LINE_SEARCH,
    stop_rule=named_rule,
    public=[to_the_end(QUARTIC), cut_short(BOWL_3D)],
    hidden=[
        *every_ending([draw_slow_quadratic, draw_logistic, draw_quartic, draw_sharp], tol=(1e-5, 1e-3)),
        converging(_draw_diagonal),
    ],
    # A tiny constant added to the diagonal changes a step in proportion, however long the step is.
    checks=[Iterates(guard=1e-7, tolerance=2e-7), Stop(), LinearRate(), Descent(), FiniteEnd()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "multiplies_by_diagonal",
            Text(
                "It multiplies by the Hessian's diagonal instead of dividing.",
                "Multiplica por la diagonal de la hessiana en lugar de dividir.",
            ),
            Text(
                "A coordinate with more curvature should move less.",
                "Una coordenada con más curvatura debe moverse menos.",
            ),
            _with_diagonal(lambda H: 1 / np.diag(H)),
        ),
        Mistake(
            "diagonal_of_inverse",
            Text(
                "It uses the diagonal of the inverse, not the inverse of the diagonal.",
                "Usa la diagonal de la inversa, no la inversa de la diagonal.",
            ),
            Text(
                "They differ unless the Hessian is diagonal. No matrix needs inverting here.",
                "Solo coinciden si la hessiana es diagonal. Aquí no hace falta invertir ninguna matriz.",
            ),
            _with_diagonal(lambda H: 1 / np.diag(inv(H))),
        ),
        Mistake(
            "hessian_frozen",
            Text(
                "The Hessian is evaluated only at the start.",
                "La hessiana se evalúa solo en el punto inicial.",
            ),
            INSIDE_THE_LOOP,
            altered(reference.diagonal_scaling, hess=lambda hess, x0: lambda x: hess(x0)),
        ),
    ],
)
