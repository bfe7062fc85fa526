"""Projection onto the semidefinite cone."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.names import PROJECTION
from exercises.common.writing import prose
from exercises.projections.checks import OntoSemidefinite
from grader.api import Array, Case, Exercise, Matrix, Method, Mistake, Text, case, whole, with_spectrum


def _draw(rng: Generator, low: float, high: float) -> Case:
    n = whole(rng, 3, 6)
    return case(Z=with_spectrum(rng, np.linspace(low, high, n) * rng.uniform(0.9, 1.1, n)))


def _draw_deceptive(rng: Generator) -> Case:
    """Indefinite, with a positive diagonal and a positive determinant."""
    while (np.diag(Z := with_spectrum(rng, [-0.4, -0.7, *rng.uniform(3, 6, 2)])) <= 0).any():
        pass
    return case(Z=Z)


def _rebuilt(Z: Array, change: Callable[[Array], Array]) -> Array:
    eigenvalues, U = np.linalg.eigh(Z)
    return np.array((U * change(eigenvalues)) @ U.T)


exercise = Exercise(
    reference=reference.project_psd,
    method=Method("project_psd", names=(f"{PROJECTION} psd|semidefin",), roles={"Z": "x0"}),
    title=Text("Projection onto the semidefinite cone", "Proyección sobre el cono semidefinido"),
    statement=prose(
        r"""
        $Z$ is a symmetric matrix. Return the positive semidefinite matrix nearest to it in the Frobenius
        norm. It has the same eigenvectors as $Z$.
        """,
        r"""
        $Z$ es una matriz simétrica. Devuelve la matriz semidefinida positiva más cercana a ella en la norma
        de Frobenius. Tiene los mismos vectores propios que $Z$.
        """,
    ),
    returns=Matrix(),
    public=[case(Z=[[1, 2], [2, 1]]), case(Z=[[2, -1], [-1, 2]])],
    hidden=[
        *(
            partial(_draw, low=low, high=high)
            for low, high in [(-3, 4), (-9, 2), (-0.01, 0.05), (0.2, 5), (-5, -0.5)]
        ),
        _draw_deceptive,
    ],
    checks=[OntoSemidefinite(point="Z", tolerance=1e-7)],
    hint=Text(
        "Rebuild Z from its eigenvalues and eigenvectors first: the eigenvectors are columns.",
        "Reconstruye primero Z con sus valores y vectores propios: los vectores propios son columnas.",
    ),
    mistakes=[
        Mistake(
            "clips_entries",
            Text(
                "It clips the negative entries, not the negative eigenvalues.",
                "Recorta las entradas negativas, no los valores propios negativos.",
            ),
            Text(
                "A semidefinite matrix may have negative entries, and a positive one may be indefinite.",
                "Una matriz semidefinida puede tener entradas negativas, y una de entradas positivas puede "
                "ser indefinida.",
            ),
            lambda Z: np.maximum(Z, 0),
        ),
        Mistake(
            "absolute_eigenvalues",
            Text(
                "Negative eigenvalues are reflected instead of being set to zero.",
                "Los valores propios negativos se reflejan en lugar de anularse.",
            ),
            Text(
                "Which number that is not negative is nearest to −3?",
                "¿Qué número no negativo está más cerca de −3?",
            ),
            lambda Z: _rebuilt(Z, np.abs),
        ),
    ],
)
