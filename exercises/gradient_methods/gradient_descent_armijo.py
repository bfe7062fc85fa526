"""Gradient descent with Armijo's step."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import passed_on
from exercises.common.names import DESCENT, DESCENTS, SEARCHED
from exercises.common.runs import draw_flat, draw_slow_quadratic, every_ending, tuned
from exercises.common.samples import BOWL, BOWL_3D, VALLEY, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE
from exercises.step_sizes.armijo import ARMIJO_MISTAKES, ARMIJO_RULE, NOT_RESET, remembering
from grader.api import (
    Array,
    Case,
    Descent,
    Downhill,
    Exercise,
    Iterates,
    LinearRate,
    Method,
    Quadratic,
    Solver,
    Stop,
    Text,
    between,
    case,
    draw_logistic,
    draw_quartic,
    draw_rosenbrock,
)
from reference.notation import Function, Gradient
from reference.stopping import Tolerance, named_rule


def _tune(rng: Generator, problem: Case) -> Case:
    s = between(rng, 3, 12) / problem.facts["M"]
    return problem.given(s=s, beta=rng.uniform(0.3, 0.7), sigma=between(rng, 0.08, 0.45))


def _searching(rule: Solver) -> Solver:
    def solver(
        f: Function,
        grad: Gradient,
        x0: Array,
        s: float,
        beta: float,
        sigma: float,
        tol: Tolerance,
        max_iter: int,
    ) -> list[Array]:
        search = partial(rule, f=f, grad=grad, s=s, beta=beta, sigma=sigma)
        return reference.steepest_descent(f, grad, x0, lambda x, d: search(x=x, d=d), tol, max_iter)

    return solver


def _not_reset(
    f: Function, grad: Gradient, x0: Array, s: float, beta: float, sigma: float, tol: Tolerance, max_iter: int
) -> list[Array]:
    search = remembering(lambda x, d, first: reference.armijo(f, grad, x, d, first, beta, sigma), s)
    return reference.steepest_descent(f, grad, x0, search, tol, max_iter)


exercise = Exercise(
    reference=reference.gradient_descent_armijo,
    method=Method(
        "gradient_descent_armijo",
        names=(f"{DESCENT} {SEARCHED}",),
        specialises=DESCENTS,
        roles={"s": "step", "beta": "shrink", "sigma": "c1"},
        step_rule=Downhill(unless_given=("beta", "sigma")),
        same_steps_as="steepest_descent",
    ),
    title=Text("Gradient descent with Armijo's rule", "Descenso por gradiente con la regla de Armijo"),
    statement=Text(
        r"Minimise $f$, whose gradient is `grad`. From each point $x$ take $d = -\nabla f(x)$ and move to "
        r"$x + \alpha d$. The search starts again from $s$ at every point, and takes ",
        r"Minimiza $f$, cuyo gradiente es `grad`. Desde cada punto $x$ toma $d = -\nabla f(x)$ y avanza a "
        r"$x + \alpha d$. La búsqueda vuelve a empezar en $s$ en cada punto y toma ",
    )
    + ARMIJO_RULE,
    stop_rule=named_rule,
    public=[
        to_the_end(BOWL.given(s=1.0, beta=0.5, sigma=0.3), 1e-4),
        cut_short(VALLEY.given(s=0.3, beta=0.6, sigma=0.1), 6),
        cut_short(case(Quadratic(np.diag([0.1, 0.3]), np.zeros(2)), x0=[2, 1], s=7.0, beta=0.5, sigma=0.3)),
        cut_short(BOWL_3D.given(s=0.1, beta=0.5, sigma=0.1)),
    ],
    # With a finer tolerance, round-off in f would decide the last searches.
    hidden=every_ending(
        tuned(_tune, draw_slow_quadratic, draw_logistic, draw_flat, draw_quartic, draw_rosenbrock),
        tol=(1e-4, 1e-3),
    ),
    checks=[Iterates(), Stop(), LinearRate(), Descent()],
    hint=FIRST_DEPARTURE,
    mistakes=[replace(NOT_RESET, solvers=_not_reset), *passed_on(ARMIJO_MISTAKES, _searching)],
)
