"""Gradient steps on a mean of many terms, each step with a few of them."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from reference.notation import Iterates, Vector, floats


def sgd(
    grad_batch: Callable[[Vector, Any], Vector], x0: Vector, batches: Sequence[Any], step: float
) -> Iterates:
    """With a fixed step it ends up wandering near the minimiser, unless every term is least there."""
    iterates = [np.array(x0, dtype=float)]
    for batch in batches:
        iterates.append(iterates[-1] - step * floats(grad_batch(iterates[-1], batch)))
    return iterates
