"""Sharing a demand among generators at the least cost."""

import numpy as np

from reference.notation import Vector, floats


def economic_dispatch(a: Vector, b: Vector, capacity: Vector, demand: float) -> tuple[Vector, float]:
    """Minimises Σ a_i q_i + b_i q_i² with Σq = demand and 0 ≤ q ≤ capacity. Returns q and the price.

    By KKT, each unit produces until its marginal cost a + 2bq meets the price. So supply is piecewise
    linear in the price, with a kink wherever a unit starts or fills up.
    """
    a, b, capacity = floats(a), floats(b), floats(capacity)
    if (b <= 0).any():
        raise ValueError("every b must be positive")
    if not 0 <= demand <= capacity.sum() * (1 + 1e-12):
        raise ValueError("the demand must lie between 0 and the total capacity")

    def output(price: float) -> Vector:
        return np.clip((price - a) / (2 * b), 0, capacity)

    kinks = np.sort(np.concatenate([a, a + 2 * b * np.minimum(capacity, demand)]))
    price = float(np.interp(demand, [output(kink).sum() for kink in kinks], kinks))
    return output(price), price
