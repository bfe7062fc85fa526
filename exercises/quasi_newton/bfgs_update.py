"""The BFGS update."""

from dataclasses import replace
from typing import Any

import numpy as np

import reference
from exercises.common.names import UPDATE
from exercises.common.writing import TERM_BY_TERM
from exercises.quasi_newton.updates import (
    B_FOR_H,
    BFGS_FORMULA,
    ELEMENTWISE,
    INNER_FOR_OUTER,
    OTHER_UPDATE,
    SECANT_PAIR,
    SWAPPED,
    UPDATE_CHECKS,
    UPDATE_HIDDEN,
    UPDATE_PUBLIC,
    UPDATES_B,
    Product,
    displayed,
)
from grader.api import (
    Array,
    Exercise,
    Matrix,
    Method,
    Mistake,
    Solver,
    Text,
)


def _with_products(
    factors: Product = np.outer, last: Product = np.outer, matrices: Product = np.matmul
) -> Solver:
    """With other products: within the two factors, for ssᵀ, and between the three matrices."""

    def update(H: Array, s: Array, y: Array) -> Any:
        rho, identity = 1 / (s @ y), np.eye(len(s))
        left, right = identity - rho * factors(s, y), identity - rho * factors(y, s)
        return matrices(matrices(left, H), right) + rho * last(s, s)

    return update


def _wrong_products(product: Product) -> list[Solver]:
    return [_with_products(product, product), _with_products(factors=product), _with_products(last=product)]


def _expanded(product: Product, matrices: Product = np.matmul) -> Solver:
    """The same formula multiplied out, as many books print it."""

    def update(H: Array, s: Array, y: Array) -> Any:
        cross = product(H @ y, s) + product(s, H @ y)
        if matrices is not np.matmul:
            cross = matrices(H, product(y, s)) + matrices(product(s, y), H)
        return H + ((1 + y @ H @ y / (s @ y)) * product(s, s) - cross) / (s @ y)

    return update


BFGS_MISTAKES = [
    replace(
        INNER_FOR_OUTER,
        solvers=[*_wrong_products(np.dot), _expanded(np.dot), _with_products(np.dot, np.dot, np.multiply)],
    ),
    replace(
        ELEMENTWISE,
        solvers=[
            _with_products(matrices=np.multiply),
            *_wrong_products(np.multiply),
            _with_products(np.multiply, np.multiply, np.multiply),
            _expanded(np.multiply),
            _expanded(np.outer, np.multiply),
        ],
    ),
    Mistake(
        "dfp_instead",
        Text("This is the DFP update, not BFGS's.", "Esta es la actualización DFP, no la BFGS."),
        OTHER_UPDATE,
        reference.dfp_update,
    ),
    Mistake(
        "factors_swapped",
        Text(
            "The two factors around H have changed places.",
            "Los dos factores que rodean a H están intercambiados.",
        ),
        Text(
            "syᵀ and ysᵀ are different matrices. Multiply your result by y: it should give s.",
            "syᵀ e ysᵀ son matrices distintas. Multiplica tu resultado por y: debe dar s.",
        ),
        _with_products(factors=lambda u, v: np.outer(v, u)),
    ),
    replace(SWAPPED, solvers=lambda H, s, y: reference.bfgs_update(H, y, s)),
    replace(B_FOR_H, solvers=lambda H, s, y: reference.dfp_update(H, y, s)),
]

exercise = Exercise(
    reference=reference.bfgs_update,
    method=Method("bfgs_update", names=(f"bfgs {UPDATE}",), textbook_variants=(UPDATES_B,)),
    title=Text("The BFGS update", "Actualización BFGS"),
    statement=SECANT_PAIR + displayed(BFGS_FORMULA),
    returns=Matrix(),
    public=UPDATE_PUBLIC,
    hidden=UPDATE_HIDDEN,
    checks=UPDATE_CHECKS,
    hint=TERM_BY_TERM,
    mistakes=BFGS_MISTAKES,
)
