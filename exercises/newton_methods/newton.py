"""Pure Newton."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.linalg import inv, solve
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.runs import already_there, capped, converging, from_afar, from_below
from exercises.common.samples import BOWL_3D, QUARTIC, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, INSIDE_THE_LOOP, prose
from exercises.newton_methods.checks import DividesByHessian
from grader.api import (
    OBJECTIVE,
    Array,
    Case,
    Exercise,
    FiniteEnd,
    Iterates,
    Method,
    Mistake,
    QuadraticRate,
    Quartic,
    Solver,
    Stop,
    Text,
    between,
    draw_log_sum_exp,
    draw_logistic,
    draw_quadratic,
    draw_quartic,
    draw_rosenbrock,
    tilted,
)
from reference.driver import constant, descend
from reference.stopping import named_rule


def _draw_saddle(rng: Generator) -> Case:
    """Pure Newton goes to the nearest stationary point, whatever its kind."""
    drawn = draw_quadratic(rng, eigenvalues=[-between(rng, 2, 4), *rng.uniform(1, 5, 3)])
    bowl, solution = drawn[OBJECTIVE], drawn.facts["solution"]
    return drawn.given(objective=tilted(Quartic(bowl.Q, bowl.b, rng.uniform(0.01, 0.03, 4)), solution))


def _stepping(direction: Callable[[Array, Array], Any]) -> Solver:
    return lambda grad, hess, x0, tol, max_iter: descend(
        lambda run: direction(hess(run.x), run.g), constant(1), grad, x0, tol, max_iter
    )


def with_hessian(solver: Solver, change: Callable[[Array], Any]) -> Solver:
    return altered(solver, hess=lambda hess: lambda x: change(hess(x)))


def newton_mistakes(solver: Solver) -> list[Mistake]:
    a_system = Text(
        "The direction solves a linear system with the Hessian. See `np.linalg.solve`.",
        "La dirección resuelve un sistema lineal con la hessiana. Consulta `np.linalg.solve`.",
    )
    return [
        Mistake(
            "not_inverted",
            Text(
                "It multiplies by the Hessian instead of by its inverse.",
                "Multiplica por la hessiana y no por su inversa.",
            ),
            a_system,
            with_hessian(solver, inv),
        ),
        Mistake(
            "elementwise_division",
            Text(
                "It divides by the Hessian entry by entry, which is not its inverse.",
                "Divide entre la hessiana entrada a entrada, y eso no es su inversa.",
            ),
            a_system,
            [with_hessian(solver, lambda H: inv(1 / H)), with_hessian(solver, lambda H: np.diag(np.diag(H)))],
            DividesByHessian(),
        ),
        Mistake(
            "hessian_frozen",
            Text(
                "The Hessian is evaluated only at the start.",
                "La hessiana se evalúa solo en el punto inicial.",
            ),
            INSIDE_THE_LOOP,
            altered(solver, hess=lambda hess, x0: lambda x: hess(x0)),
        ),
    ]


FAR_QUARTIC = from_afar(draw_quartic, 15)
"""Newton needs many steps from here, so that `tol` and `max_iter` both show."""

exercise = Exercise(
    reference=reference.newton,
    method=Method("newton", names=("newton|raphson",)),
    title=Text("Newton's method", "Método de Newton"),
    statement=prose(
        r"""
        `grad` and `hess` are the gradient and the Hessian of $f$. Take whole Newton steps:

        $$x_{k+1} = x_k - \nabla^2 f(x_k)^{-1} \nabla f(x_k)$$

        The Hessian is invertible, but need not be positive definite.
        """,
        r"""
        `grad` y `hess` son el gradiente y la hessiana de $f$. Da pasos de Newton completos:

        $$x_{k+1} = x_k - \nabla^2 f(x_k)^{-1} \nabla f(x_k)$$

        La hessiana es invertible, pero puede no ser definida positiva.
        """,
    ),
    stop_rule=named_rule,
    public=[
        to_the_end(QUARTIC, 1e-8),
        to_the_end(BOWL_3D).knowing(exact_after=1),
        cut_short(QUARTIC.given(x0=[10, -8]), 3),
    ],
    hidden=[
        *(
            converging(problem, within=30)
            for problem in (draw_logistic, draw_rosenbrock, _draw_saddle, FAR_QUARTIC)
        ),
        converging(
            from_afar(
                lambda rng: from_below(rng, draw_quadratic(rng, condition=1e3)).knowing(exact_after=1), 30
            ),
            within=30,
        ),
        converging(FAR_QUARTIC, (0.5, 2), within=30),
        capped(FAR_QUARTIC, (3, 5)),
        already_there(draw_log_sum_exp),
    ],
    checks=[Iterates(guard=1e-7), Stop(margin=10), QuadraticRate(), FiniteEnd()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        *newton_mistakes(reference.newton),
        Mistake(
            "ascent",
            Text(
                "The Newton step is added instead of subtracted.",
                "El paso de Newton se suma en lugar de restarse.",
            ),
            Text(
                "Count your minus signs: in the system, and in the update.",
                "Cuenta tus signos menos: el del sistema y el de la actualización.",
            ),
            _stepping(solve),
        ),
    ],
)
