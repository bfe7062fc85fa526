"""The gradient projection method."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.names import GRADIENT, PROJECTED, PROJECTION
from exercises.common.runs import every_ending, tuned
from exercises.common.samples import cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, ITERATES, prose
from exercises.feasible_directions.checks import TowardsProjection
from exercises.feasible_directions.problems import (
    BOWL_IN_BALL,
    BOWL_IN_BOX,
    OVER_A_SET,
    PROJECTED_STOP,
    SET_PROBLEMS,
    STOPS_ON_GRADIENT,
)
from grader.api import (
    Array,
    Case,
    Exercise,
    Feasible,
    Iterates,
    KktOnSet,
    Method,
    Mistake,
    Solver,
    Stop,
    Text,
)
from reference.driver import constant, descend
from reference.feasible_directions import projected_direction
from reference.notation import Gradient
from reference.run import Run


def _tune(rng: Generator, problem: Case) -> Case:
    return problem.given(s=rng.uniform(1.1, 1.7) / problem.facts["M"], alpha=rng.uniform(0.55, 0.9))


def _towards(target: Callable[[Any, Array, Array, float], Array]) -> Solver:
    """With another x̄, from the projection, x, the gradient and s."""

    def solver(
        grad: Gradient, project: Any, x0: Array, s: float, alpha: float, tol: float, max_iter: int
    ) -> list[Array]:
        def direction(run: Run) -> Array:
            return target(project, run.x, run.g, s) - run.x

        return descend(
            direction, constant(alpha), grad, x0, lambda run: bool(norm(direction(run)) <= tol), max_iter
        )

    return solver


def _stopping_on_gradient(
    grad: Gradient, project: Any, x0: Array, s: float, alpha: float, tol: float, max_iter: int
) -> list[Array]:
    return descend(projected_direction(project, s), constant(alpha), grad, x0, tol, max_iter)


_UNPROJECTED = _towards(lambda project, x, g, s: x - s * g)

exercise = Exercise(
    reference=reference.projected_gradient,
    method=Method(
        "projected_gradient",
        names=(PROJECTED, f"{PROJECTION} {GRADIENT}"),
        specialises=("gradient_descent",),
        roles={"s": "step", "alpha": "relaxation"},
        step_rule=TowardsProjection(unless_given=("s", "alpha")),
    ),
    title=Text("Projected gradient", "Gradiente proyectado"),
    statement=OVER_A_SET
    + prose(
        r"""
        `project` is the projection $P$ onto it. Move a share $\alpha$ of the way to the projected gradient
        step:

        $$\bar{x} = P(x_k - s \nabla f(x_k)), \qquad x_{k+1} = x_k + \alpha (\bar{x} - x_k)$$
        """,
        r"""
        `project` es la proyección $P$ sobre él. Recorre una fracción $\alpha$ del camino hasta el paso de
        gradiente proyectado:

        $$\bar{x} = P(x_k - s \nabla f(x_k)), \qquad x_{k+1} = x_k + \alpha (\bar{x} - x_k)$$
        """,
    )
    + PROJECTED_STOP
    + ITERATES,
    public=[to_the_end(BOWL_IN_BOX.given(s=0.2, alpha=0.8)), cut_short(BOWL_IN_BALL.given(s=0.1, alpha=1.0))],
    hidden=every_ending(tuned(_tune, *SET_PROBLEMS), tol=(1e-6, 1e-4)),
    checks=[Iterates(), Stop(rule="projected"), Feasible(), KktOnSet()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "projects_gradient",
            Text(
                "It projects the gradient instead of the new point.",
                "Proyecta el gradiente y no el punto nuevo.",
            ),
            Text(
                "The set holds points, not directions. Look at what goes inside `project`.",
                "El conjunto contiene puntos, no direcciones. Mira qué va dentro de `project`.",
            ),
            [
                _towards(lambda project, x, g, s: x - s * project(g)),
                _towards(lambda project, x, g, s: x + s * project(-g)),
                _towards(lambda project, x, g, s: x + project(-s * g)),
                _towards(lambda project, x, g, s: x - project(s * g)),
            ],
        ),
        Mistake(
            "projects_at_the_end",
            Text(
                "The steps are not projected: at most the result is.",
                "Los pasos no se proyectan: como mucho, el resultado.",
            ),
            Text(
                "The projection of the free minimum is seldom the constrained one. Every step must start "
                "from a feasible point.",
                "La proyección del mínimo libre rara vez es el mínimo con restricciones. Cada paso debe "
                "partir de un punto factible.",
            ),
            [
                _UNPROJECTED,
                altered(_UNPROJECTED, then=lambda result, project: [project(x) for x in result]),
                altered(_UNPROJECTED, alpha=lambda: 1),
                altered(_UNPROJECTED, then=lambda result, project: [*result[:-1], project(result[-1])]),
                altered(_UNPROJECTED, then=lambda result, project: [*result, project(result[-1])]),
            ],
        ),
        Mistake(
            "alpha_ignored",
            Text("α is ignored: it jumps all the way to x̄.", "Se ignora α: salta hasta el propio x̄."),
            Text("`s` and `alpha` are two different steps.", "`s` y `alpha` son dos pasos distintos."),
            altered(reference.projected_gradient, alpha=lambda: 1),
        ),
        replace(STOPS_ON_GRADIENT, solvers=_stopping_on_gradient),
    ],
)
