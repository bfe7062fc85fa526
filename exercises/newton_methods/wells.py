"""Functions with several wells, from a start where the Hessian is indefinite."""

import numpy as np
from numpy.random import Generator

from grader.api import Case, Quartic, case, whole, with_spectrum


def draw_wells(rng: Generator, size: float = 1.0) -> Case:
    """`size` is about the distance between the wells."""
    n = whole(rng, 3, 6)
    Q = with_spectrum(rng, np.append(-rng.uniform(1, 2), rng.uniform(0.3, 4, n - 1)))
    return case(
        Quartic(Q, size * rng.normal(size=n), rng.uniform(0.1, 0.3, n) / size**2),
        x0=0.2 * size * rng.normal(size=n),
    )
