"""Projected gradient with Nesterov's momentum."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.names import PROJECTED, PROJECTION
from exercises.common.runs import HUNDREDS, capped, every_ending, tuned
from exercises.common.samples import cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, ITERATES, prose
from exercises.feasible_directions.problems import (
    BOWL_IN_BALL,
    BOWL_IN_BOX,
    NARROW_IN_BALL,
    OVER_A_SET,
    PROJECTED_STOP,
    SET_PROBLEMS,
    STOPS_ON_GRADIENT,
)
from exercises.gradient_methods.acceleration import (
    MOMENTUM,
    Scheme,
    accelerated_mistakes,
    accelerated_variants,
)
from grader.api import (
    Array,
    Case,
    Exercise,
    Feasible,
    Iterates,
    KktOnSet,
    Method,
    Solver,
    Stop,
    Text,
)
from reference.driver import iterate
from reference.momentum import Momentum, look_ahead
from reference.notation import Gradient
from reference.run import Run


def _build(scheme: Scheme, stop_ahead: Momentum | None) -> Solver:
    def solver(grad: Gradient, project: Any, x0: Array, s: float, tol: float, max_iter: int) -> list[Array]:
        def step(start: Array, at: Array) -> Array:
            return np.asarray(project(start - s * grad(at)))

        def stop(run: Run) -> bool:
            point = look_ahead(run, stop_ahead) if stop_ahead else run.x
            return bool(norm(step(point, point) - point) <= tol)

        return iterate(partial(scheme, step), grad, x0, stop, max_iter)

    return solver


def _stopping_on_gradient(
    grad: Gradient, project: Any, x0: Array, s: float, tol: float, max_iter: int
) -> list[Array]:
    return iterate(lambda run: project((y := look_ahead(run)) - s * grad(y)), grad, x0, tol, max_iter)


def _tune(rng: Generator, problem: Case) -> Case:
    return problem.given(s=rng.uniform(0.6, 1) / problem.facts["M"])


exercise = Exercise(
    reference=reference.accelerated_projected_gradient,
    method=Method(
        "accelerated_projected_gradient",
        names=(f"{PROJECTED}|{PROJECTION} acceler|aceler|nesterov|fista",),
        also_called=("fista",),
        roles={"s": "step"},
        looks_ahead=True,
    ),
    title=Text("Accelerated projected gradient", "Gradiente proyectado acelerado"),
    statement=OVER_A_SET
    + prose(
        r"""
        `project` is the projection $P$ onto it. Take projected gradient steps from a look-ahead point $y$:

        $$x_{k+1} = P(y - s \nabla f(y))$$
        """,
        r"""
        `project` es la proyección $P$ sobre él. Da pasos de gradiente proyectado desde un punto adelantado
        $y$:

        $$x_{k+1} = P(y - s \nabla f(y))$$
        """,
    )
    + MOMENTUM
    + PROJECTED_STOP
    + ITERATES,
    public=[to_the_end(BOWL_IN_BOX.given(s=0.1), 1e-3), cut_short(BOWL_IN_BALL.given(s=0.05), 6)],
    hidden=[
        *every_ending(tuned(_tune, *SET_PROBLEMS), tol=(1e-4, 1e-3), steps=(7, 12)),
        *(capped(problem, HUNDREDS) for problem in tuned(_tune, NARROW_IN_BALL)),
    ],
    checks=[Iterates(), Stop(rule="projected"), Feasible(), KktOnSet()],
    variants=accelerated_variants(_build),
    hint=FIRST_DEPARTURE,
    mistakes=[*accelerated_mistakes(_build), replace(STOPS_ON_GRADIENT, solvers=_stopping_on_gradient)],
)
