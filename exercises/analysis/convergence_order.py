"""The order of convergence of a list of errors."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from numpy.random import Generator

import reference
from exercises.analysis.checks import RatioForOrder
from exercises.common.writing import prose
from grader.api import Array, Case, Exercise, Mistake, Parts, Solver, Text, Value, between, case


def _errors(p: float, C: float, first: float, head: Sequence[float] = ()) -> Case:
    """Exact from `first` on, and well above round-off. The head, in units of `first`, follows no law."""
    errors = [first]
    while len(errors) < 16 and C * errors[-1] ** p > 1e-11:
        errors.append(C * errors[-1] ** p)
    return case(errors=[*(first * factor for factor in head), *errors])


def _draw(rng: Generator, p: float, C: tuple[float, float]) -> Case:
    constant = between(rng, *C)
    start = rng.uniform(0.5, 2) if p == 1 else rng.uniform(0.88, 0.93) * constant ** (1 / (1 - p))
    return _errors(p, constant, start, (rng.uniform(30, 60), rng.uniform(20, 28)))


def _with_order(order: Callable[[Array], float]) -> Solver:
    return lambda errors: (order(errors), errors[-1] / errors[-2] ** order(errors))


_THREE_ERRORS = Text(
    "Take logarithms of the law at two consecutive steps and subtract: C drops out, and three errors give p.",
    "Toma logaritmos de la ley en dos pasos consecutivos y resta: C desaparece, y con tres errores sale p.",
)

exercise = Exercise(
    reference=reference.convergence_order,
    title=Text("Order of convergence", "Orden de convergencia"),
    statement=prose(
        r"""
        `errors` holds the positive errors $e_0, e_1, \ldots$ of a method. Return `(p, C)`, each to within 5%,
        such that

        $$e_{k+1} \approx C e_k^p$$

        at the end of the list. Its first entries need not follow that law.
        """,
        r"""
        `errors` contiene los errores positivos $e_0, e_1, \ldots$ de un método. Devuelve `(p, C)`, cada uno
        con un error del 5 % como máximo, tales que

        $$e_{k+1} \approx C e_k^p$$

        al final de la lista. Sus primeras entradas pueden no seguir esa ley.
        """,
    ),
    returns=Parts(("p", "C")),
    public=[_errors(2, 2, 0.4), _errors(1, 0.5, 1, (20, 15))],
    hidden=[
        partial(_draw, p=p, C=C)
        for p, C in [
            (1, (0.2, 0.4)),
            (1, (0.8, 0.95)),
            (1.618, (0.3, 0.7)),
            (2, (2, 6)),
            (2, (0.2, 0.5)),
            (1.3, (1.2, 1.5)),
            (3, (1.5, 3)),
        ]
    ],
    checks=[Value(tolerance=0.05, floor=0)],
    resemblance=1e-3,
    hint=_THREE_ERRORS,
    mistakes=[
        Mistake(
            "ratio_for_order",
            Text(
                "A quotient of two ratios is taken for the order, without logarithms.",
                "Se toma como orden un cociente de dos razones, sin logaritmos.",
            ),
            _THREE_ERRORS,
            _with_order(lambda errors: errors[-1] * errors[-3] / errors[-2] ** 2),
        ),
        Mistake(
            "ratio_for_order",
            Text(
                "The ratio of two errors is taken for the order.",
                "Se toma como orden el cociente de dos errores.",
            ),
            _THREE_ERRORS,
            _with_order(lambda errors: errors[-1] / errors[-2]),
            RatioForOrder(),
        ),
        Mistake(
            "constant_neglected",
            Text(
                "The order is taken as a ratio of logarithms, which holds only for C = 1.",
                "El orden se calcula como un cociente de logaritmos, lo que solo vale si C = 1.",
            ),
            _THREE_ERRORS,
            _with_order(lambda errors: math.log(errors[-1]) / math.log(errors[-2])),
        ),
    ],
)
