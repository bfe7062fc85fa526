"""The DFP update."""

from dataclasses import replace

import numpy as np

import reference
from exercises.common.names import UPDATE
from exercises.common.writing import TERM_BY_TERM
from exercises.quasi_newton.updates import (
    B_FOR_H,
    DFP_FORMULA,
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
    Exercise,
    Matrix,
    Method,
    Mistake,
    Solver,
    Text,
)


def _with_products(first: Product, second: Product) -> Solver:
    """With other products for ssᵀ and (Hy)(Hy)ᵀ."""
    return lambda H, s, y: H + first(s, s) / (s @ y) - second(H @ y, H @ y) / (y @ H @ y)


def _wrong_products(product: Product) -> list[Solver]:
    return [
        _with_products(product, product),
        _with_products(product, np.outer),
        _with_products(np.outer, product),
    ]


DFP_PRODUCT_MISTAKES = [
    replace(
        INNER_FOR_OUTER,
        solvers=[
            *_wrong_products(np.dot),
            lambda H, s, y: H + s @ s / (s @ y) - (y @ y) * H @ H / (y @ H @ y),
        ],
    ),
    replace(
        ELEMENTWISE,
        solvers=[
            *_wrong_products(np.multiply),
            lambda H, s, y: H + np.outer(s, s) / (s @ y) - H * np.outer(y, y) * H / (y @ H @ y),
            lambda H, s, y: H + s * s / (s @ y) - H * y * y * H / (y @ H @ y),
        ],
    ),
]
DFP_MISTAKES = [
    *DFP_PRODUCT_MISTAKES,
    Mistake(
        "term_sign",
        Text(
            "The last term of the update is added instead of subtracted.",
            "El último término de la actualización se suma en lugar de restarse.",
        ),
        TERM_BY_TERM,
        _with_products(np.outer, lambda u, v: -np.outer(u, v)),
    ),
    Mistake(
        "bfgs_instead",
        Text("This is the BFGS update, not DFP's.", "Esta es la actualización BFGS, no la DFP."),
        OTHER_UPDATE,
        reference.bfgs_update,
    ),
    replace(SWAPPED, solvers=lambda H, s, y: reference.dfp_update(H, y, s)),
    replace(B_FOR_H, solvers=lambda H, s, y: reference.bfgs_update(H, y, s)),
]

exercise = Exercise(
    reference=reference.dfp_update,
    method=Method("dfp_update", names=(f"dfp {UPDATE}",), textbook_variants=(UPDATES_B,)),
    title=Text("The DFP update", "Actualización DFP"),
    statement=SECANT_PAIR + displayed(DFP_FORMULA),
    returns=Matrix(),
    public=UPDATE_PUBLIC,
    hidden=UPDATE_HIDDEN,
    checks=UPDATE_CHECKS,
    hint=TERM_BY_TERM,
    mistakes=DFP_MISTAKES,
)
