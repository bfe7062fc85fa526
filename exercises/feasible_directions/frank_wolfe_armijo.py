"""The conditional gradient method with Armijo's step."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import passed_on
from exercises.common.names import FRANK_WOLFE, SEARCHED
from exercises.common.samples import BOWL, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, ITERATES
from exercises.feasible_directions.checks import TowardsVertex
from exercises.feasible_directions.frank_wolfe import (
    FRANK_WOLFE_CHECKS,
    LINEAR_ORACLE,
    VERTEX_FOR_DIRECTION,
    along_vertex,
    frank_wolfe_cases,
    negated_oracle,
    scheduled,
)
from exercises.feasible_directions.problems import BOWL_IN_BALL, BOWL_IN_BOX
from exercises.step_sizes.armijo import ARMIJO_MISTAKES, ARMIJO_RULE, ASSUMES_STEEPEST, NOT_RESET, remembering
from grader.api import Array, Box, Case, Descent, Exercise, Method, Mistake, Solver, Text, between
from reference.driver import searched
from reference.feasible_directions import conditional_gradient
from reference.notation import Function, Gradient, LinearMinimiser


def _tune(rng: Generator, problem: Case) -> Case:
    return problem.given(beta=rng.uniform(0.3, 0.7), sigma=between(rng, 0.08, 0.45))


def _searching(rule: Solver, method: Solver = conditional_gradient, *, reset: bool = True) -> Solver:
    def solver(
        f: Function,
        grad: Gradient,
        lmo: LinearMinimiser,
        x0: Array,
        beta: float,
        sigma: float,
        tol: float,
        max_iter: int,
    ) -> Any:
        def search(x: Array, d: Array, s: float = 1.0) -> float:
            return float(rule(f=f, grad=grad, x=x, d=d, s=s, beta=beta, sigma=sigma))

        return method(searched(search if reset else remembering(search, 1.0)), grad, lmo, x0, tol, max_iter)

    return solver


exercise = Exercise(
    reference=reference.frank_wolfe_armijo,
    method=Method(
        "frank_wolfe_armijo",
        names=(f"{FRANK_WOLFE} {SEARCHED}",),
        specialises=("frank_wolfe",),
        roles={"beta": "shrink", "sigma": "c1"},
        step_rule=TowardsVertex(unless_given=("beta", "sigma")),
    ),
    title=Text("Frank–Wolfe with Armijo's rule", "Método de Frank–Wolfe con la regla de Armijo"),
    statement=LINEAR_ORACLE
    + Text(
        r"Otherwise move from $x = x_k$ to $x + \alpha d$. With $s = 1$ at every point, take ",
        r"Si no, avanza de $x = x_k$ a $x + \alpha d$. Con $s = 1$ en cada punto, toma ",
    )
    + ARMIJO_RULE
    + ITERATES,
    public=[
        cut_short(
            BOWL.given(
                region=Box(np.array([-3.0, -3]), np.array([4.5, 3])), x0=[4, 0.5], beta=0.8, sigma=0.2
            ),
            6,
        ),
        cut_short(
            BOWL_IN_BOX.given(
                region=Box(np.array([-0.7, 0]), np.array([4.5, 3])), x0=[4, 0.5], beta=0.6, sigma=0.3
            ),
            8,
        ),
        to_the_end(BOWL_IN_BALL.given(beta=0.5, sigma=0.1), 1e-3),
    ],
    hidden=frank_wolfe_cases(_tune),
    checks=[*FRANK_WOLFE_CHECKS, Descent()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        negated_oracle(reference.frank_wolfe_armijo),
        replace(VERTEX_FOR_DIRECTION, solvers=[_searching(reference.armijo, along_vertex)]),
        Mistake(
            "no_search",
            Text(
                "The step follows a fixed schedule instead of Armijo's rule.",
                "El paso sigue una sucesión fija y no la regla de Armijo.",
            ),
            Text(
                "See that the step that you search for is the one that you take.",
                "Comprueba que el paso que buscas es el que das.",
            ),
            [
                scheduled(lambda k: 2 / (k + 2)),
                scheduled(lambda k: 2 / (k + 3)),
                scheduled(lambda k: 1 / (k + 1)),
            ],
        ),
        replace(NOT_RESET, solvers=_searching(reference.armijo, reset=False)),
        *passed_on([*ARMIJO_MISTAKES, ASSUMES_STEEPEST], _searching),
    ],
)
