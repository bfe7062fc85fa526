"""The second-order test."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.analysis.spectra import (
    ALL_EIGENVALUES,
    LEADS,
    PRINT_EIGENVALUES,
    USES_DETERMINANT,
    by_determinant,
    draw_signed,
)
from exercises.common.runs import Draw
from exercises.common.writing import prose
from grader.api import Array, Case, Exercise, Mistake, Solver, Text, Value, Word, between, case, unit_vector
from reference.analysis import eigenvalue_signs


def _drawing(slope: float, *eigenvalues: float) -> Draw:
    """Sizes below 0.01 are in units of 1000·tol, and the gradient's in units of tol."""

    def draw(rng: Generator) -> Case:
        tol = between(rng, 1e-7, 1e-3)
        H = draw_signed(rng, *(value * 1000 * tol if abs(value) < 0.01 else value for value in eigenvalues))
        return case(g=slope * tol * unit_vector(rng, len(H)), H=H, tol=tol)

    return draw


def _unless_sloping(classify: Callable[[Array, float], str]) -> Solver:
    return lambda g, H, tol: "not critical" if norm(g) > tol else classify(H, tol)


def _lenient(H: Array, tol: float, *, maxima: bool) -> str:
    signs = eigenvalue_signs(H, tol)
    if -1 not in signs:
        return "minimum"
    return "saddle" if 1 in signs else "maximum" if maxima or 0 not in signs else "inconclusive"


WORDS = (
    (
        "not critical",
        "no crítico",
        "no es crítico",
        "no crítica",
        "no es punto crítico",
        "no es un punto crítico",
        "punto no crítico",
    ),
    ("minimum", "mínimo", "mínimo local"),
    ("maximum", "máximo", "máximo local"),
    ("saddle", "silla", "punto silla", "punto de silla", "saddle point", "punto de ensilladura"),
    (
        "inconclusive",
        "no concluyente",
        "inconcluso",
        "inconcluyente",
        "inconclusivo",
        "indeterminado",
        "no decide",
        "no se puede concluir",
    ),
)
_BY_DETERMINANT = ("saddle", "saddle", "inconclusive", "inconclusive", "minimum", "maximum")

exercise = Exercise(
    reference=reference.classify_critical_point,
    title=Text("Classifying a critical point", "Clasificación de un punto crítico"),
    statement=prose(
        r"""
        $g$ and $H$ are the gradient and the Hessian at a point. $\|g\|$, or an eigenvalue, within `tol` of 0
        counts as 0. Return:

        - `"not critical"` if $g$ is not 0;
        - `"minimum"` or `"maximum"` if the eigenvalues are all positive or all negative;
        - `"saddle"` if there are some of each sign;
        - `"inconclusive"` otherwise.
        """,
        r"""
        $g$ y $H$ son el gradiente y la hessiana en un punto. Si $\|g\|$ o un valor propio dista de 0 como
        máximo `tol`, cuenta como 0. Devuelve, en español o en inglés:

        - `"no crítico"` si $g$ no es 0;
        - `"mínimo"` o `"máximo"` si los valores propios son todos positivos o todos negativos;
        - `"silla"` si los hay de ambos signos;
        - `"no concluyente"` en cualquier otro caso.
        """,
    ),
    returns=Word(WORDS),
    public=[
        case(g=[1, 0], H=np.eye(2), tol=1e-6),
        *(
            case(g=np.zeros(len(H)), H=H, tol=1e-6)
            for H in ([[2, 1], [1, 2]], [[1, 2], [2, 1]], [[1, 1], [1, 1]], -np.eye(3), np.diag([1, -1, -1]))
        ),
    ],
    hidden=[
        _drawing(4, 1, 2, 3),
        _drawing(1e3, -1, 2, 3),
        _drawing(0.5, 1, 2, 5),
        _drawing(0, 3e-3, 1, 2, 3),
        _drawing(0.5, -1, -2, -4),
        _drawing(0, -3e-3, -1, -2, -3),
        _drawing(0, -0.2, -0.3, 5, 6),
        _drawing(0.3, -3e-3, 2, 3),
        _drawing(0, 3e-3, -2, -3),
        _drawing(0, 0, -1, 3),
        _drawing(0, 4e-4, 1, 2),
        _drawing(0.3, -4e-4, 1, 2, 3),
        _drawing(0, 4e-4, -1, -2),
        _drawing(0, -4e-4, -1, -3),
    ],
    checks=[Value()],
    hint=PRINT_EIGENVALUES,
    mistakes=[
        Mistake(
            "semidefinite_as_minimum",
            Text(
                "A semidefinite Hessian is taken to prove a minimum.",
                "Se toma una hessiana semidefinida como prueba de un mínimo.",
            ),
            Text(
                "x² + y⁴ and x² − y⁴ have the same Hessian at the origin.",
                "x² + y⁴ y x² − y⁴ tienen la misma hessiana en el origen.",
            ),
            [_unless_sloping(partial(_lenient, maxima=maxima)) for maxima in (True, False)],
        ),
        Mistake(
            "determinant_test",
            Text(
                "It uses the determinant test, which holds only for two variables.",
                "Usa el criterio del determinante, que solo vale con dos variables.",
            ),
            ALL_EIGENVALUES,
            [_unless_sloping(by_determinant(_BY_DETERMINANT, lead)) for lead in LEADS],
            USES_DETERMINANT,
        ),
    ],
)
