"""Gradient descent with a vanishing step."""

import math
from collections.abc import Callable

from numpy.random import Generator

import reference
from exercises.common.names import DESCENT, DESCENTS
from exercises.common.runs import HUNDREDS, already_there, capped, converging, tuned
from exercises.common.samples import BOWL, BOWL_3D, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, prose
from grader.api import (
    Case,
    Exercise,
    Iterates,
    Method,
    Mistake,
    Solver,
    Stop,
    SublinearRate,
    Text,
    draw_logistic,
    draw_quadratic,
    draw_quartic,
    draw_rosenbrock,
    whole,
)
from reference.driver import descend, steepest
from reference.stopping import named_rule


def _draw_round(rng: Generator) -> Case:
    """The error falls like k^(−step·m), so only a long first step on a round bowl ever meets `tol`."""
    drawn = draw_quadratic(rng, n=whole(rng, 6, 9), condition=rng.uniform(1.1, 1.25))
    return drawn.given(step=rng.uniform(1.3, 1.5) / drawn.facts["m"])


def _tune(rng: Generator, problem: Case) -> Case:
    return problem.given(step=rng.uniform(0.8, 1.8) / problem.facts["M"])


def _scaled_by(factor: Callable[[int], float]) -> Solver:
    return lambda grad, x0, step, tol, max_iter: descend(
        steepest, lambda run, d: step * factor(run.k), grad, x0, tol, max_iter
    )


_SCHEDULE = Text(
    "Print the first four steps, and compare them with step, step/2, step/3, step/4.",
    "Imprime los cuatro primeros pasos y compáralos con step, step/2, step/3, step/4.",
)

exercise = Exercise(
    reference=reference.gradient_descent_diminishing,
    method=Method(
        "gradient_descent_diminishing",
        names=(f"{DESCENT} diminish|decreci|decreas|decay|disminu",),
        specialises=DESCENTS,
    ),
    title=Text("Gradient descent with a diminishing step", "Descenso por gradiente con paso decreciente"),
    statement=prose(
        r"""
        Minimise $f$, whose gradient is `grad`. For $k = 0, 1, 2, \ldots$

        $$x_{k+1} = x_k - \frac{\text{step}}{k + 1} \nabla f(x_k)$$
        """,
        r"""
        Minimiza $f$, cuyo gradiente es `grad`. Para $k = 0, 1, 2, \ldots$

        $$x_{k+1} = x_k - \frac{\text{step}}{k + 1} \nabla f(x_k)$$
        """,
    ),
    stop_rule=named_rule,
    public=[cut_short(BOWL.given(step=0.25), 30), to_the_end(BOWL_3D.given(step=0.7), 0.05)],
    hidden=[
        converging(_draw_round, (0.003, 0.01)),
        converging(_draw_round, (0.02, 0.06)),
        *(capped(problem, (6, 30)) for problem in tuned(_tune, draw_logistic, draw_quartic, draw_rosenbrock)),
        *(capped(problem, HUNDREDS) for problem in tuned(_tune, draw_quadratic)),
        already_there(_draw_round),
    ],
    checks=[Iterates(), Stop(), SublinearRate()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "inverse_square",
            Text(
                "The step falls like 1/k², so the method stalls short of the minimum.",
                "El paso decrece como 1/k², y el método se estanca antes del mínimo.",
            ),
            _SCHEDULE,
            _scaled_by(lambda k: 1 / (k + 1) ** 2),
        ),
        Mistake(
            "shrunk_cumulatively",
            Text(
                "Each step divides the previous one, instead of the original `step`.",
                "Cada paso divide al anterior, y no al `step` original.",
            ),
            _SCHEDULE,
            _scaled_by(lambda k: 1 / math.factorial(k + 1)),
        ),
        Mistake(
            "constant_step",
            Text("The step never diminishes.", "El paso nunca decrece."),
            _SCHEDULE,
            _scaled_by(lambda k: 1),
        ),
        Mistake(
            "counter_shifted",
            Text(
                "The counter starts at 1, so the first step is already step/2.",
                "El contador empieza en 1, así que el primer paso ya es step/2.",
            ),
            _SCHEDULE,
            _scaled_by(lambda k: 1 / (k + 2)),
        ),
    ],
)
