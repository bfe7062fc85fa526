"""The subgradient method."""

import math
from collections.abc import Callable
from functools import partial
from itertools import accumulate, pairwise

import numpy as np
from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.writing import FIRST_DEPARTURE, TERM_BY_TERM, prose
from grader.api import (
    Array,
    Case,
    Count,
    Exercise,
    Iterates,
    MaxAffine,
    Method,
    Mistake,
    Solver,
    SublinearRate,
    Text,
    between,
    case,
    unit_vector,
    whole,
)
from reference.driver import descend, iterate, steepest
from reference.notation import Function, Gradient
from reference.run import Run
from reference.stopping import never


def _draw(rng: Generator, steps: tuple[int, int]) -> Case:
    """The rows come in opposite pairs, and all are active at the solution."""
    n = whole(rng, 3, 5)
    rows, solution = rng.normal(size=(n + 2, n)), rng.normal(size=n)
    A = np.vstack([rows, -rng.uniform(0.5, 1.5, (n + 2, 1)) * rows])
    drawn = case(
        MaxAffine(A, rng.normal() - A @ solution), x0=solution + between(rng, 1, 3) * unit_vector(rng, n)
    )
    return drawn.given(step=between(rng, 0.2, 0.8), max_iter=whole(rng, *steps)).knowing(solution=solution)


def _scaled_by(factor: Callable[[Run], float]) -> Solver:
    return lambda subgrad, x0, step, max_iter: descend(
        steepest, lambda run, d: step * factor(run), subgrad, x0, never, max_iter
    )


def _refusing(f: Function, subgrad: Gradient, x0: Array, step: float, max_iter: int) -> list[Array]:
    return iterate(
        lambda run: min(run.x, run.x - step / math.sqrt(run.k + 1) * run.g, key=f),
        subgrad,
        x0,
        never,
        max_iter,
    )


def _without_repeats(result: list[Array]) -> list[Array]:
    return [result[0], *(x for before, x in pairwise(result) if (x != before).any())]


def _until_first_rise(result: list[Array], f: Function) -> list[Array]:
    return result[: next((k for k in range(1, len(result)) if f(result[k]) > f(result[k - 1])), None)]


_SCHEDULE = Text(
    "Print the first four steps, and compare them with step/√1, step/√2, step/√3, step/√4.",
    "Imprime los cuatro primeros pasos y compáralos con step/√1, step/√2, step/√3, step/√4.",
)
_PYRAMID = MaxAffine(np.array([[1.0, 2], [1, -2], [-1, 2], [-1, -2]]), np.zeros(4))

exercise = Exercise(
    reference=reference.subgradient_descent,
    method=Method("subgradient_descent", names=("subgrad",)),
    title=Text("The subgradient method", "Método del subgradiente"),
    statement=prose(
        r"""
        $f$ is convex, and `subgrad(x)` is one of its subgradients at $x$. For $k = 0, 1, \ldots$ take exactly
        `max_iter` steps

        $$x_{k+1} = x_k - \alpha_k \, \text{subgrad}(x_k), \qquad \alpha_k = \frac{\text{step}}{\sqrt{k +
        1}}$$

        A step may raise $f$; take it all the same. Return the list of iterates `[x0, x1, …]`, the start
        included.
        """,
        r"""
        $f$ es convexa y `subgrad(x)` es uno de sus subgradientes en $x$. Para $k = 0, 1, \ldots$ da
        exactamente `max_iter` pasos

        $$x_{k+1} = x_k - \alpha_k \, \text{subgrad}(x_k), \qquad \alpha_k = \frac{\text{step}}{\sqrt{k +
        1}}$$

        Un paso puede hacer subir $f$; dalo de todos modos. Devuelve la lista de iterados `[x0, x1, …]`,
        incluido el punto inicial.
        """,
    ),
    public=[case(_PYRAMID, x0=[3, 1.2], step=0.5, max_iter=25).knowing(solution=[0, 0])],
    hidden=[partial(_draw, steps=steps) for steps in [(5, 8), (12, 20), (30, 40), (110, 130)]],
    checks=[Iterates(), Count(), SublinearRate(power=0.5)],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "constant_step",
            Text("The step never diminishes.", "El paso nunca decrece."),
            _SCHEDULE,
            _scaled_by(lambda run: 1),
        ),
        Mistake(
            "root_missing",
            Text("The step falls like 1/k instead of 1/√k.", "El paso decrece como 1/k y no como 1/√k."),
            _SCHEDULE,
            _scaled_by(lambda run: 1 / (run.k + 1)),
        ),
        Mistake(
            "counter_shifted",
            Text(
                "The counter starts at 1, so the first step is already step/√2.",
                "El contador empieza en 1, así que el primer paso ya es step/√2.",
            ),
            _SCHEDULE,
            _scaled_by(lambda run: (run.k + 2) ** -0.5),
        ),
        Mistake(
            "normalised",
            Text("The subgradient is normalised.", "El subgradiente se normaliza."),
            TERM_BY_TERM,
            _scaled_by(lambda run: (run.k + 1) ** -0.5 / float(norm(run.g))),
        ),
        Mistake(
            "refuses_uphill",
            Text(
                "It refuses, or leaves out of the list, the steps that raise f.",
                "Rechaza, o deja fuera de la lista, los pasos que hacen subir f.",
            ),
            Text(
                "A negative subgradient need not be a descent direction, yet the step still nears the "
                "solution.",
                "El opuesto de un subgradiente puede no ser de descenso, y aun así el paso acerca a la "
                "solución.",
            ),
            [
                _refusing,
                altered(_refusing, then=_without_repeats),
                altered(reference.subgradient_descent, then=_until_first_rise),
                altered(
                    reference.subgradient_descent,
                    then=lambda result, f: list(accumulate(result, partial(min, key=f))),
                ),
            ],
        ),
    ],
)
