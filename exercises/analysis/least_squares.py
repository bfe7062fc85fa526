"""Linear least squares."""

from functools import partial

from numpy.linalg import solve
from numpy.random import Generator

import reference
from exercises.analysis.checks import TransposedOnTheRight
from exercises.common.writing import prose
from grader.api import (
    Case,
    Exercise,
    Method,
    Mistake,
    Text,
    Value,
    Vector,
    case,
    rotation,
    spectrum,
)


def _draw(rng: Generator, m: int, n: int, condition: float = 10) -> Case:
    A = (rotation(rng, m)[:, :n] * spectrum(rng, n, condition)) @ rotation(rng, n)
    return case(A=A, b=3 * rng.normal(size=m))


exercise = Exercise(
    reference=reference.least_squares,
    method=Method("least_squares", names=("least|minimos squares|cuadrados",), weak_name=True),
    title=Text("Linear least squares", "Mínimos cuadrados lineales"),
    statement=prose(
        r"""
        The columns of $A$ are independent. Return the $x$ that minimises $\|Ax - b\|^2$.
        """,
        r"""
        Las columnas de $A$ son independientes. Devuelve el $x$ que minimiza $\|Ax - b\|^2$.
        """,
    ),
    returns=Vector(),
    public=[case(A=[[1, 0], [1, 1], [1, 2]], b=[1, 3, 4]), case(A=[[1, 2], [0, 3]], b=[4, 1])],
    hidden=[
        partial(_draw, m=8, n=3),
        partial(_draw, m=20, n=6, condition=100),
        partial(_draw, m=4, n=4),
        partial(_draw, m=5, n=4),
    ],
    checks=[Value(tolerance=1e-6)],
    hint=Text(
        "At the minimiser the residual is orthogonal to every column of A. Check that for your answer.",
        "En el minimizador, el residuo es ortogonal a todas las columnas de A. Compruébalo con tu respuesta.",
    ),
    mistakes=[
        Mistake(
            "transposition",
            Text(
                "A transpose is missing, or is on the wrong factor.",
                "Falta una traspuesta, o está en el factor equivocado.",
            ),
            Text(
                "Write down the shape of each factor for a tall A. The system must be as large as x.",
                "Anota las dimensiones de cada factor para una A alta. El sistema debe tener el tamaño de x.",
            ),
            [
                lambda A, b: solve(A @ A.T, A.T @ b),
                lambda A, b: solve(A.T @ A, A @ b),
                lambda A, b: solve(A @ A.T, A @ b),
                lambda A, b: solve(A @ A, A.T @ b),
                lambda A, b: solve(A @ A.T, b),
                lambda A, b: solve(A.T @ A, b),
            ],
            TransposedOnTheRight(),
        ),
    ],
)
