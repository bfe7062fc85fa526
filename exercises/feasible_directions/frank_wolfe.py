"""The conditional gradient method with its classic step."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

import reference
from exercises.common.altering import altered
from exercises.common.names import FRANK_WOLFE
from exercises.common.runs import HUNDREDS, Draw, Tune, already_there, capped, converging, tuned
from exercises.common.samples import cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, ITERATES, prose
from exercises.feasible_directions.checks import AsksAboutGradient, TowardsVertex
from exercises.feasible_directions.problems import (
    BOWL_IN_BALL,
    BOWL_IN_BOX,
    OVER_A_SET,
    SET_PROBLEMS,
    on_a_set,
)
from exercises.projections.sets import draw_ball
from grader.api import (
    Array,
    Box,
    Exercise,
    Feasible,
    Iterates,
    KktOnSet,
    Method,
    Mistake,
    Signs,
    Solver,
    Stop,
    SublinearRate,
    Text,
    Variant,
    draw_least_squares,
    draw_quadratic,
)
from reference.driver import StepRule, descend
from reference.feasible_directions import conditional_gradient
from reference.notation import Gradient, LinearMinimiser

LINEAR_ORACLE = OVER_A_SET + prose(
    r"""
        The set is bounded, and `lmo(v)` is a point of it that minimises $\langle v, \cdot \rangle$. Let
        $\bar{x}$ be `lmo` of $\nabla f(x_k)$, and $d = \bar{x} - x_k$. Before each step, stop if $\langle
        \nabla f(x_k), x_k - \bar{x} \rangle \le \text{tol}$.
        """,
    r"""
        El conjunto es acotado y `lmo(v)` es un punto de él que minimiza $\langle v, \cdot \rangle$. Sea
        $\bar{x}$ el `lmo` de $\nabla f(x_k)$, y $d = \bar{x} - x_k$. Antes de cada paso, detente si $\langle
        \nabla f(x_k), x_k - \bar{x} \rangle \le \text{tol}$.
        """,
)
FRANK_WOLFE_CHECKS = [
    Iterates(),
    Stop(rule="gap"),
    Feasible(),
    SublinearRate(power=1),
    KktOnSet(),
    AsksAboutGradient(),
]
VERTEX_FOR_DIRECTION = Mistake(
    "vertex_for_direction",
    Text("It moves along x̄ itself instead of along x̄ − x.", "Avanza a lo largo del propio x̄ y no de x̄ − x."),
    Text(
        "`lmo` gives a point to move towards. With α = 1 you should land on it.",
        "`lmo` da un punto hacia el que avanzar. Con α = 1 deberías caer justo en él.",
    ),
    (),
)


def negated_oracle(solver: Solver) -> Mistake:
    return Mistake(
        "lmo_negated",
        Text(
            "`lmo` is given −∇f, so it returns the worst point of the set.",
            "`lmo` recibe −∇f, así que devuelve el peor punto del conjunto.",
        ),
        Text(
            "`lmo` already minimises. No change of sign is needed.",
            "`lmo` ya minimiza. No hace falta cambiar ningún signo.",
        ),
        altered(solver, lmo=lambda lmo: lambda g: lmo(-g)),
        Signs(("negated",), alone=False, explains_standstill=True),
    )


def along_vertex(
    step_rule: StepRule, grad: Gradient, lmo: LinearMinimiser, x0: Array, tol: float, max_iter: int
) -> list[Array]:
    return descend(
        lambda run: lmo(run.g),
        step_rule,
        grad,
        x0,
        lambda run: bool(run.g @ (run.x - lmo(run.g)) <= tol),
        max_iter,
    )


def scheduled(step: Callable[[int], float], method: Solver = conditional_gradient) -> Solver:
    return lambda grad, lmo, x0, tol, max_iter: method(
        lambda run, d: step(run.k), grad, lmo, x0, tol, max_iter
    )


def frank_wolfe_cases(tune: Tune) -> list[Draw]:
    """The gap falls fast only on a ball, with the solution on its edge."""
    firm, soft = on_a_set(draw_least_squares, draw_ball, 4), on_a_set(draw_quadratic, draw_ball, 1)
    firm, soft, *others = tuned(tune, firm, soft, *SET_PROBLEMS[::2])
    return [
        converging(firm, (2e-3, 1e-2)),
        converging(soft, (0.05, 0.2)),
        *(capped(problem, (8, 20)) for problem in others),
        already_there(firm),
    ]


exercise = Exercise(
    reference=reference.frank_wolfe,
    method=Method(
        "frank_wolfe", names=(FRANK_WOLFE,), also_called=("frank_wolfe_armijo",), step_rule=TowardsVertex()
    ),
    title=Text("Frank–Wolfe", "Método de Frank–Wolfe"),
    statement=LINEAR_ORACLE
    + prose(
        r"""
        Otherwise take this step, in which the first $k$ may be 0 or 1:

        $$x_{k+1} = x_k + \frac{2}{k + 2} d$$
        """,
        r"""
        Si no, da este paso, en el que el primer $k$ puede ser 0 o 1:

        $$x_{k+1} = x_k + \frac{2}{k + 2} d$$
        """,
    )
    + ITERATES,
    public=[
        cut_short(BOWL_IN_BOX.given(x0=[4, 2], region=Box(np.array([-0.7, 0]), np.array([4.5, 3]))), 20),
        to_the_end(BOWL_IN_BALL, 0.01),
    ],
    hidden=[*frank_wolfe_cases(lambda rng, problem: problem), capped(SET_PROBLEMS[3], HUNDREDS)],
    checks=FRANK_WOLFE_CHECKS,
    variants=[Variant("k_from_1", scheduled(lambda k: 2 / (k + 3)))],
    hint=FIRST_DEPARTURE,
    mistakes=[
        negated_oracle(reference.frank_wolfe),
        replace(
            VERTEX_FOR_DIRECTION,
            solvers=[
                scheduled(lambda k: 2 / (k + 2), along_vertex),
                scheduled(lambda k: 2 / (k + 3), along_vertex),
            ],
        ),
        Mistake(
            "wrong_schedule",
            Text(
                "The step is not 2/(k+2) but another fraction, such as 1/(k+1).",
                "El paso no es 2/(k+2), sino otra fracción, como 1/(k+1).",
            ),
            Text(
                "Print the first steps: from k = 0 they are 1, 2/3, 1/2, 2/5.",
                "Imprime los primeros pasos: desde k = 0 valen 1, 2/3, 1/2, 2/5.",
            ),
            [
                scheduled(lambda k: 1 / (k + 1)),
                scheduled(lambda k: 1 / (k + 2)),
                scheduled(lambda k: 2 / (k + 1)),
            ],
        ),
    ],
)
