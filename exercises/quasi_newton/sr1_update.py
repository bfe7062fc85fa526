"""The symmetric update of rank one."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.writing import TERM_BY_TERM, prose
from exercises.quasi_newton.checks import Secant, Symmetric
from exercises.quasi_newton.updates import (
    B_FOR_H,
    ELEMENTWISE,
    INNER_FOR_OUTER,
    UPDATES_B,
    Product,
    draw_update,
)
from grader.api import (
    Array,
    Case,
    Exercise,
    FailsOnlyWhere,
    Matrix,
    Method,
    Mistake,
    Role,
    Solver,
    Text,
    Value,
    case,
    rotation,
    whole,
    with_spectrum,
)
from reference.quasi_newton import is_negligible

_SKIPPED = {"skipped": True, "borderline": True}


def _draw_at_angle(rng: Generator, cosine: float, v_size: float = 1, y_size: float = 1) -> Case:
    """H is indefinite, and v and y make an angle of about this cosine."""
    n, cosine = whole(rng, 3, 6), cosine * rng.uniform(0.9, 1.1)
    along, across, *_ = rotation(rng, n)
    H = with_spectrum(rng, rng.uniform(2, 4, n) * np.resize([1, -1], n)) * v_size / y_size
    y, v = y_size * along, v_size * (cosine * along + (1 - cosine**2) ** 0.5 * across)
    drawn = case(H=H, s=H @ y + v, y=y)
    if abs(cosine) < 1e-8:
        return drawn.knowing(**_SKIPPED)
    return drawn.knowing(borderline=True) if abs(cosine) < 1e-3 else drawn


def _draw_met(rng: Generator) -> Case:
    """Hy = s already, and in whole numbers, so that v is exactly 0."""
    half, y = rng.integers(-3, 4, (4, 4)), rng.integers(1, 6, 4)
    H = half @ half.T + np.eye(4)
    return case(H=H, s=H @ y, y=y).knowing(**_SKIPPED)


def _skipping(skips: Solver) -> Solver:
    return partial(reference.sr1_update, skips=skips)


def _with_term(term: Solver) -> Solver:
    """It adds this function of v and y in place of vvᵀ/vᵀy."""

    def update(H: Array, s: Array, y: Array) -> Any:
        v = s - H @ y
        return H if is_negligible(v, y) else H + term(v, y)

    return update


def _with_product(product: Product) -> Solver:
    return _with_term(lambda v, y: product(v, v) / (v @ y))


_THE_TEST = Text(
    "Compare your test with the statement's: the absolute value, both norms, and ≤ for when v = 0.",
    "Compara tu condición con la del enunciado: el valor absoluto, las dos normas y ≤ para cuando v = 0.",
)

exercise = Exercise(
    reference=reference.sr1_update,
    method=Method(
        "sr1_update",
        names=("sr 1", "=rank|rango one|uno|1"),
        weak_name=True,
        own={
            "s": Role("data", ("s_?k|[dp]_?k?|d(elta)?_?x_?k?|delta_?k?|step|paso",)),
            "y": Role("data", ("y_?k|(q|gamma)_?k?|d(elta)?_?g(rad)?_?k?",)),
        },
        textbook_variants=(UPDATES_B,),
    ),
    title=Text("The SR1 update", "Actualización SR1"),
    statement=prose(
        r"""
        $H$ is symmetric and approximates the inverse Hessian; it need not be positive definite. $s$ is the
        last step, and $y$ the change in the gradient. With $v = s - Hy$, return the new matrix:

        $$H + \frac{v v^T}{v^T y}$$

        If $|v^T y| \le 10^{-8} \|v\| \|y\|$, skip the update and return $H$.
        """,
        r"""
        $H$ es simétrica y aproxima la inversa de la hessiana; no tiene por qué ser definida positiva. El
        vector $s$ es el último paso; el vector $y$, el cambio del gradiente. Con $v = s - Hy$, devuelve la
        nueva matriz:

        $$H + \frac{v v^T}{v^T y}$$

        Si $|v^T y| \le 10^{-8} \|v\| \|y\|$, omite la actualización y devuelve $H$.
        """,
    ),
    returns=Matrix(),
    public=[
        case(H=[[2, 1], [1, 1]], s=[1, 2], y=[3, 1]),
        case(H=np.eye(3), s=[3, 0, 4], y=[2, 1, 1]),
        case(H=[[2, 1], [1, 1]], s=[2, 4], y=[1, 0]).knowing(**_SKIPPED),
        case(H=np.eye(2), s=[1000.00001, 5000], y=[1000, 0]).knowing(**_SKIPPED),
    ],
    hidden=[
        partial(draw_update, n=3),
        partial(draw_update, n=7, size=0.05),
        *(partial(_draw_at_angle, cosine=cosine) for cosine in (0.8, -0.8, -1e-4)),
        *(partial(_draw_at_angle, cosine=cosine, v_size=30, y_size=400) for cosine in (-0.7e-8, 1.4e-8)),
        partial(_draw_at_angle, cosine=0.7e-8, v_size=400, y_size=30),
        partial(_draw_at_angle, cosine=-1.4e-8, v_size=400, y_size=30),
        _draw_met,
    ],
    checks=[Value(tolerance=1e-5), Secant(), Symmetric()],
    hint=TERM_BY_TERM,
    mistakes=[
        replace(
            B_FOR_H,
            solvers=lambda H, s, y: reference.sr1_update(H, y, s),
        ),
        replace(INNER_FOR_OUTER, solvers=_with_product(np.dot)),
        replace(ELEMENTWISE, solvers=_with_product(np.multiply)),
        Mistake(
            "no_skip",
            Text(
                "It never skips the update, and so divides by a vᵀy that is 0 or nearly so.",
                "Nunca omite la actualización, así que divide entre un vᵀy nulo o casi nulo.",
            ),
            Text(
                "What should come back when v is orthogonal to y, or Hy = s already?",
                "¿Qué hay que devolver cuando v es ortogonal a y, o ya se cumple Hy = s?",
            ),
            _skipping(lambda v, y: False),
        ),
        Mistake(
            "wrong_skip",
            Text(
                "The test that skips the update is not the statement's.",
                "La condición para omitir la actualización no es la del enunciado.",
            ),
            _THE_TEST,
            [
                _skipping(lambda v, y: abs(v @ y) <= 1e-8),
                _skipping(lambda v, y: v @ y <= 1e-8 * norm(v) * norm(y)),
                _skipping(lambda v, y: abs(v @ y) < 1e-8 * norm(v) * norm(y)),
            ],
            FailsOnlyWhere("borderline", is_fallback=True),
        ),
        Mistake(
            "sign",
            Text("The correction has the wrong sign.", "La corrección tiene el signo cambiado."),
            Text(
                "Multiply your result by y: it should give s. Check the order of the terms of v.",
                "Multiplica tu resultado por y: debe dar s. Revisa el orden de los términos de v.",
            ),
            _with_term(lambda v, y: -np.outer(v, v) / (v @ y)),
        ),
    ],
)
