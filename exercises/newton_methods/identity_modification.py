"""Adding a multiple of the identity until Cholesky's factor is safe."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import accumulate, islice

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import altered, endless
from exercises.common.writing import prose
from exercises.newton_methods.checks import DoubledShift
from grader.api import (
    Array,
    Case,
    Exercise,
    Matrix,
    Method,
    Mistake,
    Solver,
    Text,
    Value,
    Variant,
    between,
    case,
    whole,
    with_spectrum,
)
from reference.newton_methods import first_safe_factor, pivots_suffice, shifts


def _draw(
    rng: Generator,
    least: tuple[float, float],
    delta: tuple[float, float] = (1e-4, 1e-2),
    beta: tuple[float, float] = (1e-3, 0.1),
) -> Case:
    """`least` bounds the least eigenvalue."""
    eigenvalues = [rng.uniform(*least), *rng.uniform(2, 9, whole(rng, 2, 5))]
    return case(A=with_spectrum(rng, eigenvalues), delta=between(rng, *delta), beta=between(rng, *beta))


def _draw_small_diagonal(rng: Generator) -> Case:
    """Definite, yet with a diagonal entry below β."""
    drawn = _draw(rng, (1, 2), beta=(0.2, 0.5))
    scale = np.append(np.ones(len(drawn["A"]) - 1), 0.1)
    return drawn.given(A=drawn["A"] * np.outer(scale, scale))


def _draw_small_pivot(rng: Generator) -> Case:
    """Only the second of four is too small."""
    L = np.tril(rng.uniform(-0.5, 0.5, (4, 4)), -1) + np.diag(rng.uniform(0.8, 1.2, 4) * [2, 0.03, 1.5, 2])
    L[1, 0] = 1
    return case(A=L @ L.T, delta=between(rng, 0.01, 0.03), beta=between(rng, 0.05, 0.2))


def _eigenvalues_suffice(L: Array, delta: float) -> bool:
    return bool(np.linalg.eigvalsh(L @ L.T)[0] >= delta)


def _trying(shifted: Callable[[Array, Iterator[float]], Iterable[Array]]) -> list[Solver]:
    """With other matrices to try, from A and the values of τ, and with either test."""

    def solver(A: Array, delta: float, beta: float, *, suffices: Callable[[Array, float], bool]) -> Array:
        try:
            return first_safe_factor(shifted(A, islice(shifts(A, beta), 40)), lambda L: suffices(L, delta))
        except np.linalg.LinAlgError:
            return np.array(endless())

    return [partial(solver, suffices=test) for test in (pivots_suffice, _eigenvalues_suffice)]


def _testing(suffices: Callable[[Array, float], bool]) -> Solver:
    return partial(reference.identity_modification, suffices=suffices)


MODIFICATION = prose(
    r"""
        Start at $\tau = \max(0, \beta - \min_i a_{ii})$. While the Cholesky factorisation $L L^T = A + \tau
        I$ fails, or does not meet $\min_i L_{ii} \ge \sqrt{\delta}$, set $\tau \leftarrow \max(2\tau,
        \beta)$. Testing $\lambda_{\min}(A + \tau I) \ge \delta$ instead is accepted too.
        """,
    r"""
        Empieza con $\tau = \max(0, \beta - \min_i a_{ii})$. Mientras la factorización de Cholesky $L L^T = A
        + \tau I$ falle o no cumpla $\min_i L_{ii} \ge \sqrt{\delta}$, haz $\tau \leftarrow \max(2\tau,
        \beta)$. También se acepta comprobar $\lambda_{\min}(A + \tau I) \ge \delta$.
        """,
)
EIGENVALUE_TEST = Variant("eigenvalue_test", _testing(_eigenvalues_suffice))
_THE_SHIFT = Text(
    "Each attempt factors the original A, with τ added to its diagonal alone.",
    "Cada intento factoriza la A original, con τ sumado solo a su diagonal.",
)
_THE_PIVOTS = Text(
    "A factorisation can succeed with a tiny pivot. Look at the statement's test on the diagonal of L.",
    "La factorización puede salir con un pivote diminuto. Mira la prueba del enunciado sobre la diagonal de "
    "L.",
)
SHIFT_MISTAKES = [
    Mistake(
        "added_everywhere",
        Text(
            "τ is added to every entry, not only to the diagonal.",
            "τ se suma a todas las entradas, no solo a la diagonal.",
        ),
        _THE_SHIFT,
        _trying(lambda A, taus: (A + tau for tau in taus)),
    ),
    Mistake(
        "added_cumulatively",
        Text("Each τ is added on top of the earlier ones.", "Cada τ se suma encima de los anteriores."),
        _THE_SHIFT,
        _trying(lambda A, taus: (A + tau * np.eye(len(A)) for tau in accumulate(taus))),
    ),
    Mistake(
        "delta_ignored",
        Text(
            "δ is ignored: any factor that exists is accepted.",
            "Se ignora δ: se acepta cualquier factor que exista.",
        ),
        _THE_PIVOTS,
        _testing(lambda L, delta: True),
    ),
    Mistake(
        "root_missing",
        Text("The pivots are compared with δ instead of √δ.", "Los pivotes se comparan con δ y no con √δ."),
        _THE_PIVOTS,
        altered(reference.identity_modification, delta=lambda delta: delta**2),
    ),
]

exercise = Exercise(
    reference=reference.identity_modification,
    method=Method(
        "identity_modification", roles={"delta": "floor", "beta": "shift"}, answer_rule=DoubledShift()
    ),
    title=Text("Cholesky with an added multiple of the identity", "Cholesky con un múltiplo de la identidad"),
    statement=Text("$A$ is symmetric, and may be indefinite. ", "$A$ es simétrica y puede ser indefinida. ")
    + MODIFICATION
    + Text("Return the lower triangular $L$.", "Devuelve la triangular inferior $L$."),
    returns=Matrix(),
    public=[
        case(A=[[1, -2], [-2, 1]], delta=0.01, beta=0.3),
        case(A=[[4, 2], [2, 5]], delta=0.01, beta=0.3),
        case(A=[[1, -1], [-1, 1.01]], delta=0.04, beta=0.1),
        case(A=[[-2, 1], [1, 3]], delta=0.01, beta=0.5),
    ],
    hidden=[
        partial(_draw, least=(0.5, 2)),
        partial(_draw, least=(-1, -0.2)),
        partial(_draw, least=(-40, -20), beta=(0.3, 1)),
        partial(_draw, least=(1e-5, 1e-4), delta=(0.01, 0.05), beta=(1e-4, 1e-3)),
        partial(_draw, least=(-0.05, -0.01), delta=(0.1, 0.3), beta=(0.002, 0.005)),
        partial(_draw, least=(0.02, 0.03), delta=(0.005, 0.015)),
        _draw_small_diagonal,
        _draw_small_pivot,
    ],
    checks=[Value()],
    variants=[EIGENVALUE_TEST],
    hint=Text(
        "Print each τ that you try, with the least entry of the diagonal of L.",
        "Imprime cada τ que pruebas, con la menor entrada de la diagonal de L.",
    ),
    mistakes=[
        Mistake(
            "upper_factor",
            Text("It returns the upper factor Lᵀ.", "Devuelve el factor superior Lᵀ."),
            Text(
                "NumPy's `cholesky` gives the lower factor, and SciPy's the upper unless told otherwise.",
                "El `cholesky` de NumPy da el factor inferior; el de SciPy, el superior si no se le indica "
                "otra cosa.",
            ),
            [
                altered(right, then=lambda result: result.T)
                for right in (reference.identity_modification, EIGENVALUE_TEST.solver)
            ],
        ),
        Mistake(
            "matrix_for_factor",
            Text("It returns A + τI instead of its factor.", "Devuelve A + τI y no su factor."),
            Text("The answer is triangular.", "La respuesta es triangular."),
            altered(reference.identity_modification, then=lambda result: result @ result.T),
        ),
        *SHIFT_MISTAKES,
    ],
)
