"""Dense symmetric matrices with eigenvalues of chosen signs."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

from exercises.analysis.checks import UsesDeterminant
from grader.api import Array, Text, with_spectrum


def draw_signed(rng: Generator, *eigenvalues: float) -> Array:
    return with_spectrum(rng, np.array(eigenvalues) * rng.uniform(0.8, 1.25, len(eigenvalues)))


def by_determinant(words: Sequence[str], lead: Callable[[Array], Any]) -> Callable[[Array, float], str]:
    """The 2×2 rule. The words are for a negative, zero and positive determinant, each by `lead`'s sign."""

    def classify(H: Array, tol: float) -> str:
        determinant = np.linalg.det(H)
        kind = 1 if abs(determinant) <= tol else 2 if determinant > 0 else 0
        return words[2 * kind + int(lead(H) < 0)]

    return classify


LEADS = (lambda H: H[0, 0], np.trace)
USES_DETERMINANT = UsesDeterminant()
ALL_EIGENVALUES = Text(
    "Beyond two variables only the signs of all the eigenvalues decide. See `np.linalg.eigvalsh`.",
    "Con más de dos variables solo deciden los signos de todos los valores propios. Consulta "
    "`np.linalg.eigvalsh`.",
)
PRINT_EIGENVALUES = Text(
    "Print the eigenvalues, and see which of them you count as zero.",
    "Imprime los valores propios y mira cuáles cuentas como cero.",
)
