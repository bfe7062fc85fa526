"""Fitting a sum of two exponentials."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.analysis.checks import ExponentialFit
from exercises.common.writing import ANY_LIBRARY, prose
from grader.api import Case, Exercise, Mistake, Signs, Text, Vector, case, whole

_MEASURED = [
    5.8955,
    3.5639,
    2.5173,
    1.9790,
    1.8990,
    1.3938,
    1.1359,
    1.0096,
    1.0343,
    0.8435,
    0.6856,
    0.6100,
    0.5392,
    0.3946,
    0.3903,
    0.5474,
    0.3459,
    0.1370,
    0.2211,
    0.1704,
    0.2636,
]


def _draw(rng: Generator, order: Sequence[int], span: float) -> Case:
    """The start is near enough for any local method."""
    theta = np.array(
        [rng.uniform(2, 5), rng.uniform(14, 22) / span, rng.uniform(1.5, 4), rng.uniform(1.5, 3) / span]
    )
    t = np.linspace(0, span, whole(rng, 30, 50))
    y = theta[0] * np.exp(-theta[1] * t) + theta[2] * np.exp(-theta[3] * t) + 0.04 * rng.normal(size=len(t))
    return case(t=t, y=y, theta0=(theta * (1 + rng.choice([-1, 1], 4) * rng.uniform(0.15, 0.25, 4)))[order])


exercise = Exercise(
    reference=reference.fit_exponentials,
    title=Text("Fitting two exponentials", "Ajuste de dos exponenciales"),
    statement=prose(
        r"""
        By any method or library, starting from `theta0`, return the vector $\theta$ of four entries that
        minimises

        $$\sum_i \left(\theta_1 e^{-\theta_2 t_i} + \theta_3 e^{-\theta_4 t_i} - y_i\right)^2$$

        The two terms may come in either order. Your sum must be within 0.01% of the least.
        """,
        r"""
        Con cualquier método o biblioteca, y partiendo de `theta0`, devuelve el vector $\theta$ de cuatro
        entradas que minimiza

        $$\sum_i \left(\theta_1 e^{-\theta_2 t_i} + \theta_3 e^{-\theta_4 t_i} - y_i\right)^2$$

        Los dos términos pueden ir en cualquier orden. Tu suma no debe superar a la mínima en más de un 0.01
        %.
        """,
    ),
    returns=Vector(),
    public=[case(t=np.linspace(0, 2, 21), y=_MEASURED, theta0=[2.5, 8, 2.5, 1])],
    hidden=[
        partial(_draw, order=order, span=span) for order in ([0, 1, 2, 3], [2, 3, 0, 1]) for span in (2, 5)
    ],
    checks=[ExponentialFit()],
    allow=ANY_LIBRARY,
    open_ended=True,
    timeout=10,
    hint=Text(
        "Plot your curve over the data, and compare your Jacobian with finite differences.",
        "Dibuja tu curva sobre los datos y compara tu jacobiana con diferencias finitas.",
    ),
    mistakes=[
        Mistake(
            "stops_early",
            Text(
                "It improves on the start, but stops short of the minimum.",
                "Mejora el punto inicial, pero se detiene antes del mínimo.",
            ),
            Text(
                "The valley is long and flat, so short steps do not mean that you have arrived. Print the "
                "gradient at the end.",
                "El valle es largo y plano: que los pasos sean cortos no significa que hayas llegado. "
                "Imprime el gradiente al final.",
            ),
            partial(reference.fit_exponentials, max_iter=2),
            Signs(("on the way",)),
        ),
    ],
)
