"""Convexity of a quadratic form."""

from functools import partial

import numpy as np

import reference
from exercises.analysis.spectra import (
    ALL_EIGENVALUES,
    LEADS,
    PRINT_EIGENVALUES,
    USES_DETERMINANT,
    by_determinant,
    draw_signed,
)
from exercises.common.altering import altered
from exercises.common.runs import Draw
from exercises.common.writing import prose
from grader.api import Exercise, Mistake, Text, Value, Word, case


def _drawing(*eigenvalues: float) -> Draw:
    return lambda rng: case(Q=draw_signed(rng, *eigenvalues))


WORDS = (
    ("strictly convex", "estrictamente convexa", "estrictamente convexo", "convexa estricta"),
    ("convex", "convexa", "convexo"),
    ("strictly concave", "estrictamente cóncava", "estrictamente cóncavo", "cóncava estricta"),
    ("concave", "cóncava", "cóncavo"),
    (
        "neither",
        "ninguna",
        "ninguno",
        "ninguna de las dos",
        "ninguno de los dos",
        "ni convexa ni cóncava",
        "ni cóncava ni convexa",
        "ni convexo ni cóncavo",
        "ni cóncavo ni convexo",
        "indefinida",
        "indefinido",
    ),
)
_BY_DETERMINANT = ("neither", "neither", "convex", "concave", "strictly convex", "strictly concave")

exercise = Exercise(
    reference=reference.classify_quadratic,
    title=Text("Convexity of a quadratic", "Convexidad de una cuadrática"),
    statement=prose(
        r"""
        $Q$ is symmetric and not zero. Return the most precise description of $\frac{1}{2} x^T Q x$:
        `"strictly convex"`, `"convex"`, `"strictly concave"`, `"concave"` or `"neither"`. An eigenvalue
        within $10^{-9}$ of 0 counts as 0.
        """,
        r"""
        $Q$ es simétrica y no nula. Devuelve la descripción más precisa de $\frac{1}{2} x^T Q x$:
        `"estrictamente convexa"`, `"convexa"`, `"estrictamente cóncava"`, `"cóncava"` o `"ninguna"`; también
        valen en inglés. Un valor propio que diste de 0 como máximo $10^{-9}$ cuenta como 0.
        """,
    ),
    returns=Word(WORDS),
    public=[
        case(Q=Q)
        for Q in (
            [[2, 1], [1, 2]],
            [[1, 2], [2, 1]],
            [[1, 1], [1, 1]],
            -np.eye(3),
            [[-1, 1], [1, -1]],
            np.diag([1, -1, -1]),
        )
    ],
    hidden=[
        _drawing(*eigenvalues)
        for eigenvalues in [
            (1, 2, 5),
            (1.5e-9, 1, 2, 3),
            (0, 1, 4),
            (-3e-10, 2, 3, 4),
            (3e-10, 1, 1),
            (-1, -2, -4),
            (-1.5e-9, -1, -2, -3),
            (0, 0, -1, -3),
            (3e-10, -2, -3),
            (-3e-10, -1, -1),
            (-0.2, -0.3, 5, 6),
            (-1.5e-9, 2, 3),
            (1.5e-9, -2, -3),
            (0, -1, 3),
        ]
    ],
    checks=[Value()],
    hint=PRINT_EIGENVALUES,
    mistakes=[
        Mistake(
            "reads_diagonal",
            Text(
                "It goes by the signs of the diagonal, not of the eigenvalues.",
                "Se guía por los signos de la diagonal, no por los de los valores propios.",
            ),
            Text(
                "[[1, 2], [2, 1]] has a positive diagonal. What is xᵀQx at x = (1, −1)?",
                "[[1, 2], [2, 1]] tiene diagonal positiva. ¿Cuánto vale xᵀQx en x = (1, −1)?",
            ),
            altered(reference.classify_quadratic, Q=lambda Q: np.diag(np.diag(Q))),
        ),
        Mistake(
            "reads_determinant",
            Text(
                "It goes by determinants, which do not tell every case apart.",
                "Se guía por determinantes, que no distinguen todos los casos.",
            ),
            ALL_EIGENVALUES,
            [
                partial(lambda Q, lead: by_determinant(_BY_DETERMINANT, lead)(Q, 1e-9), lead=lead)
                for lead in LEADS
            ],
            USES_DETERMINANT,
        ),
    ],
)
