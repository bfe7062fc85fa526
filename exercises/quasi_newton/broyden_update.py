"""The Broyden family of updates."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.names import UPDATE
from exercises.common.runs import Draw
from exercises.common.writing import TERM_BY_TERM
from exercises.quasi_newton.dfp_update import DFP_PRODUCT_MISTAKES
from exercises.quasi_newton.updates import (
    BROYDEN_FORMULA,
    SECANT_PAIR,
    SWAPPED,
    UPDATE_CHECKS,
    UPDATE_HIDDEN,
    UPDATE_PUBLIC,
    Product,
    displayed,
)
from grader.api import (
    Array,
    Case,
    Exercise,
    Matrix,
    Method,
    Mistake,
    Solver,
    Text,
)


def _with_terms(dfp: Solver = reference.dfp_update, product: Product = np.outer, power: int = 1) -> Solver:
    """With another DFP part, another product for vvᵀ, or another power of τ."""

    def update(H: Array, s: Array, y: Array, xi: float) -> Any:
        tau = y @ H @ y
        v = s / (s @ y) - H @ y / tau
        return dfp(H, s, y) + xi * tau**power * product(v, v)

    return update


def _v_without_tau(H: Array, s: Array, y: Array, xi: float) -> Any:
    v = s / (s @ y) - H @ y
    return reference.dfp_update(H, s, y) + xi * (y @ H @ y) * np.outer(v, v)


def _with_wrong_product(mistake: Mistake, product: Product) -> Mistake:
    forms = [_with_terms(dfp, last) for dfp in mistake.forms for last in (product, np.outer)]
    return replace(mistake, solvers=[_with_terms(product=product), *forms])


def _draw(rng: Generator, update: Draw, xi: tuple[float, float]) -> Case:
    return update(rng).given(xi=rng.uniform(*xi))


_THE_MIX = Text(
    "ξ = 0 must give DFP, and ξ = 1 BFGS. Try both.", "ξ = 0 debe dar DFP, y ξ = 1, BFGS. Prueba los dos."
)
BROYDEN_MISTAKES = [
    Mistake(
        "xi_reversed",
        Text("ξ is reversed: your ξ = 0 gives BFGS.", "ξ está invertido: tu ξ = 0 da BFGS."),
        _THE_MIX,
        lambda H, s, y, xi: reference.broyden_update(H, s, y, 1 - xi),
    ),
    Mistake(
        "tau_missing",
        Text("τ is missing from the last term.", "Falta τ en el último término."),
        _THE_MIX,
        [_with_terms(power=0), _v_without_tau],
    ),
    Mistake(
        "xi_ignored",
        Text(
            "ξ has no effect: this is always DFP, or always BFGS.",
            "ξ no influye: esto es siempre DFP o siempre BFGS.",
        ),
        _THE_MIX,
        [
            lambda H, s, y, xi: reference.dfp_update(H, s, y),
            lambda H, s, y, xi: reference.bfgs_update(H, s, y),
        ],
    ),
    _with_wrong_product(DFP_PRODUCT_MISTAKES[0], np.dot),
    _with_wrong_product(DFP_PRODUCT_MISTAKES[1], np.multiply),
    replace(SWAPPED, solvers=lambda H, s, y, xi: reference.broyden_update(H, y, s, xi)),
]

exercise = Exercise(
    reference=reference.broyden_update,
    method=Method("broyden_update", names=(f"broyden {UPDATE}",)),
    title=Text("The Broyden family of updates", "Actualización de la familia de Broyden"),
    statement=SECANT_PAIR
    + displayed(BROYDEN_FORMULA)
    + Text(r"$\xi = 0$ gives DFP, and $\xi = 1$ BFGS.", r"$\xi = 0$ da DFP, y $\xi = 1$, BFGS."),
    returns=Matrix(),
    public=[update.given(xi=xi) for update, xi in zip(UPDATE_PUBLIC, (0.25, 1.0), strict=True)],
    hidden=[
        partial(_draw, update=update, xi=xi)
        for update, xi in zip(UPDATE_HIDDEN, [(0.1, 0.4), (0.6, 0.9), (0.1, 0.9), (0, 0)], strict=True)
    ],
    checks=UPDATE_CHECKS,
    hint=TERM_BY_TERM,
    mistakes=BROYDEN_MISTAKES,
)
