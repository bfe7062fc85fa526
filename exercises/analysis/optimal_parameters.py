"""The best fixed parameters on a quadratic."""

import math
from collections.abc import Callable
from functools import partial

from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.writing import TERM_BY_TERM, prose
from grader.api import Case, Exercise, Mistake, Parts, Solver, Text, Value, between, case


def _draw(rng: Generator, condition: float) -> Case:
    m = between(rng, 0.05, 20)
    return case(m=m, M=m * condition * rng.uniform(1, 2))


def _with(index: int, formula: Callable[[float, float], float]) -> Solver:
    return altered(
        reference.optimal_parameters,
        then=lambda result, m, M: [*result[:index], formula(m, M), *result[index + 1 :]],
    )


exercise = Exercise(
    reference=reference.optimal_parameters,
    title=Text("Optimal parameters", "Parámetros óptimos"),
    statement=prose(
        r"""
        The eigenvalues of a quadratic's Hessian lie in $[m, M]$, with $m > 0$ and $\kappa = M/m$. Return
        `(step, alpha, beta)`: the best fixed step for gradient descent, and the best parameters for the heavy
        ball.

        $$\text{step} = \frac{2}{M + m}, \qquad \alpha = \frac{4}{(\sqrt{M} + \sqrt{m})^2}, \qquad \beta =
        \left(\frac{\sqrt{\kappa} - 1}{\sqrt{\kappa} + 1}\right)^2$$
        """,
        r"""
        Los valores propios de la hessiana de una cuadrática están en $[m, M]$, con $m > 0$ y $\kappa = M/m$.
        Devuelve `(step, alpha, beta)`: el mejor paso fijo para el descenso por gradiente y los mejores
        parámetros para la bola pesada.

        $$\text{step} = \frac{2}{M + m}, \qquad \alpha = \frac{4}{(\sqrt{M} + \sqrt{m})^2}, \qquad \beta =
        \left(\frac{\sqrt{\kappa} - 1}{\sqrt{\kappa} + 1}\right)^2$$
        """,
    ),
    returns=Parts(("step", "alpha", "beta")),
    public=[case(m=4.0, M=36.0), case(m=0.5, M=1.5)],
    hidden=[partial(_draw, condition=condition) for condition in (1.2, 5, 60, 1e4)],
    checks=[Value(floor=0)],
    hint=TERM_BY_TERM,
    mistakes=[
        Mistake(
            "one_over_m",
            Text(
                "The step is 1/M, which is safe but not the best.",
                "El paso es 1/M, que es seguro pero no el mejor.",
            ),
            Text(
                "The best step makes |1 − step·m| and |1 − step·M| equal.",
                "El mejor paso iguala |1 − step·m| y |1 − step·M|.",
            ),
            _with(0, lambda m, M: 1 / M),
        ),
        Mistake(
            "beta_unsquared",
            Text("β lacks its square.", "A β le falta el cuadrado."),
            Text(
                "What you return is the method's rate of convergence, not its β.",
                "Lo que devuelves es la razón de convergencia del método, no su β.",
            ),
            _with(2, lambda m, M: math.sqrt(reference.optimal_parameters(m, M)[2])),
        ),
    ],
)
