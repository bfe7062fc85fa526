"""Projection onto an affine set."""

from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.names import PROJECTION
from exercises.common.writing import prose
from exercises.projections.checks import OntoAffine
from grader.api import Array, Case, Exercise, Method, Mistake, Text, Vector, case, rotation


def _draw(rng: Generator, m: int, n: int, offset: float = 1) -> Case:
    A = (rotation(rng, m) * rng.uniform(0.5, 3, m)) @ rotation(rng, n)[:m]
    z = 2 * rng.normal(size=n)
    return case(z=z, A=A, b=A @ z + offset * rng.normal(size=m))


def _row_by_row(z: Array, A: Array, b: Array) -> Array:
    for row, value in zip(A, b, strict=True):
        z = reference.project_affine(z, row[None], np.array([value]))
    return z


exercise = Exercise(
    reference=reference.project_affine,
    method=Method("project_affine", names=(f"{PROJECTION} affine|afin",)),
    title=Text("Projection onto an affine set", "Proyección sobre un conjunto afín"),
    statement=prose(
        r"""
        Return the point nearest to $z$ among those with $Ax = b$. The rows of the matrix $A$ are independent,
        but need not be orthogonal.
        """,
        r"""
        Devuelve el punto más cercano a $z$ entre los que cumplen $Ax = b$. Las filas de la matriz $A$ son
        independientes, pero no tienen por qué ser ortogonales.
        """,
    ),
    returns=Vector(),
    public=[case(z=[1, 2, 4], A=[[1, 1, 0], [0, 1, 1]], b=[1, 2]), case(z=[3, 1], A=[[1, 1]], b=[1])],
    hidden=[
        partial(_draw, m=1, n=4),
        partial(_draw, m=2, n=5),
        partial(_draw, m=4, n=7),
        partial(_draw, m=3, n=4),
        partial(_draw, m=2, n=4, offset=0),
    ],
    checks=[OntoAffine(tolerance=1e-7)],
    hint=Text(
        "The correction z − x is a combination of the rows of A. Which one gives Ax = b?",
        "La corrección z − x es una combinación de las filas de A. ¿Cuál de ellas da Ax = b?",
    ),
    mistakes=[
        Mistake(
            "assumes_orthonormal",
            Text(
                "The formula holds only when the rows of A are orthonormal.",
                "La fórmula solo vale si las filas de A son ortonormales.",
            ),
            Text(
                "Multiply your point by A. Which matrix did you take for the identity?",
                "Multiplica tu punto por A. ¿Qué matriz tomaste por la identidad?",
            ),
            [
                lambda z, A, b: z - A.T @ (A @ z - b),
                lambda z, A, b: z - A.T @ ((A @ z - b) / (A * A).sum(axis=1)),
                _row_by_row,
            ],
        ),
    ],
)
