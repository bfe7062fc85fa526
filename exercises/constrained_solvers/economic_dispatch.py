"""Sharing a demand among generators."""

from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import altered, endless
from exercises.common.writing import prose
from grader.api import (
    Array,
    Case,
    Exercise,
    Method,
    Mistake,
    Parts,
    Solver,
    Text,
    Value,
    between,
    case,
)


def _draw(rng: Generator, inside: int, full: int, idle: int, steepness: float = 1, level: float = 1) -> Case:
    """Built from the price, with so many units of each kind."""
    n, price = inside + full + idle, level * rng.uniform(20, 50)
    b = np.array([steepness * between(rng, 0.05, 0.6) for _ in range(n)])
    wanted = np.concatenate([rng.uniform(2, 15, inside + full), -rng.uniform(1, 15, idle)]) / (2 * b)
    capacity = np.abs(wanted) * np.concatenate(
        [rng.uniform(1.05, 1.5, inside), rng.uniform(0.2, 0.95, full + idle)]
    )
    order = rng.permutation(n)
    return case(
        a=(price - 2 * b * wanted)[order],
        b=b[order],
        capacity=capacity[order],
        demand=np.clip(wanted, 0, capacity).sum(),
    )


def _unbounded(a: Array, b: Array, demand: float) -> tuple[Array, float]:
    price = float((demand + (a / (2 * b)).sum()) / (1 / (2 * b)).sum())
    return (price - a) / (2 * b), price


def _clipped(a: Array, b: Array, capacity: Array, demand: float) -> tuple[Array, float]:
    q, price = _unbounded(a, b, demand)
    return np.clip(q, 0, capacity), price


def _fixed_for_good(a: Array, b: Array, capacity: Array, demand: float) -> tuple[Array, float]:
    q, free, price = np.zeros(len(a)), np.ones(len(a), dtype=bool), 0.0
    while free.any():
        q[free], price = _unbounded(a[free], b[free], demand - q[~free].sum())
        within = (q >= 0) & (q <= capacity)
        if within.all():
            return q, price
        q, free = np.clip(q, 0, capacity), free & within
    return q, endless()


def _half_marginal_cost(
    result: tuple[Array, float], a: Array, b: Array, capacity: Array, *, pick: Solver
) -> Any:
    q = result[0]
    return q, pick((a + b * q)[(q > 0) & (q < capacity)])


exercise = Exercise(
    reference=reference.economic_dispatch,
    method=Method(
        "economic_dispatch", names=("dispatch|despacho",), weak_name=True, roles={"a": "", "b": ""}
    ),
    title=Text("Economic dispatch", "Despacho económico"),
    statement=prose(
        r"""
        Unit $i$ produces $q_i$ at the cost $a_i q_i + b_i q_i^2$, with $b_i > 0$. Minimise the total cost
        subject to

        $$\sum_i q_i = \text{demand}, \qquad 0 \le q_i \le \text{capacity}_i$$

        Return `(q, price)`, where `price` is the marginal cost of the units strictly inside their bounds.
        There is always at least one, and by the KKT conditions they all share it.
        """,
        r"""
        La unidad $i$ produce $q_i$ con un costo $a_i q_i + b_i q_i^2$, donde $b_i > 0$. Minimiza el costo
        total sujeto a

        $$\sum_i q_i = \text{demand}, \qquad 0 \le q_i \le \text{capacity}_i$$

        Devuelve `(q, price)`, donde `price` es el costo marginal de las unidades que quedan estrictamente
        dentro de sus cotas. Siempre hay al menos una y, por las condiciones KKT, todas tienen el mismo.
        """,
    ),
    returns=Parts(("q", "price")),
    public=[
        case(a=[1, 2, 20], b=[0.5, 1, 1], capacity=[4, 10, 10], demand=7.5),
        case(a=[1, 2], b=[0.5, 1], capacity=[10, 10], demand=5.5),
    ],
    hidden=[
        *(
            partial(_draw, inside=inside, full=full, idle=idle)
            for inside, full, idle in [(4, 0, 0), (2, 3, 0), (3, 0, 2), (2, 2, 2), (1, 3, 3), (3, 4, 3)]
        ),
        partial(_draw, inside=2, full=1, idle=0, steepness=400),
        partial(_draw, inside=2, full=1, idle=1, level=50),
    ],
    checks=[Value(tolerance=1e-5)],
    resemblance=1e-4,
    hint=Text(
        "For a given price, how much does each unit produce? Then look for the price at which the total "
        "meets the demand.",
        "Dado un precio, ¿cuánto produce cada unidad? Busca después el precio con el que el total iguala la "
        "demanda.",
    ),
    mistakes=[
        Mistake(
            "capacities_ignored",
            Text("The capacities are ignored.", "Se ignoran las capacidades."),
            Text(
                "Marginal costs are equal only among the units that are not at a bound.",
                "Los costos marginales solo se igualan entre las unidades que no están en una cota.",
            ),
            [_unbounded, altered(reference.economic_dispatch, capacity=lambda capacity: capacity + np.inf)],
        ),
        Mistake(
            "clipped_afterwards",
            Text(
                "It solves without bounds and clips afterwards, so the demand is no longer met.",
                "Resuelve sin cotas y recorta después, así que ya no se cubre la demanda.",
            ),
            Text(
                "What one unit cannot produce the others must, and that changes the price.",
                "Lo que una unidad no puede producir deben producirlo las demás, y eso cambia el precio.",
            ),
            _clipped,
        ),
        Mistake(
            "factor_2",
            Text("The marginal cost lacks its factor 2.", "Al costo marginal le falta el factor 2."),
            Text("Differentiate the cost of one unit again.", "Vuelve a derivar el costo de una unidad."),
            [
                altered(reference.economic_dispatch, b=lambda b: b / 2),
                *(
                    altered(reference.economic_dispatch, then=partial(_half_marginal_cost, pick=pick))
                    for pick in (np.mean, lambda costs: costs[0])
                ),
            ],
        ),
        Mistake(
            "fixed_for_good",
            Text(
                "A unit that once breaks a bound is kept at that bound for good.",
                "Una unidad que rebasa una cota se queda en ella para siempre.",
            ),
            Text(
                "Fixing the others moves the price, and may bring that unit back inside. Check the KKT "
                "conditions at the end.",
                "Fijar las demás mueve el precio y puede devolver esa unidad al interior. Comprueba al "
                "final las condiciones KKT.",
            ),
            _fixed_for_good,
        ),
    ],
)
