"""Any method for a nonlinear program."""

from copy import copy
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.runs import Draw, from_afar, tuned
from exercises.common.writing import ANY_LIBRARY, prose
from exercises.constrained_solvers.checks import NoMaximiser
from exercises.constrained_solvers.problems import (
    IN_A_DISC,
    ON_A_LINE,
    RESIDUALS,
    THE_PROBLEM,
    constrained,
    convex,
)
from grader.api import (
    Array,
    Case,
    Exercise,
    Kkt,
    Mistake,
    Parts,
    Quadratic,
    Signs,
    Solver,
    Text,
    between,
    draw_log_sum_exp,
    draw_logistic,
    rotation,
    tilted,
    whole,
    with_spectrum,
)
from reference.notation import Problem, Triple
from reference.subproblems import minimise, with_zero_multipliers


def _draw_sphere(rng: Generator, inequality: bool) -> Case:
    """Nearly linear on a sphere, from a start on the side of the maximiser, which meets KKT too."""
    n, radius = whole(rng, 3, 4), rng.uniform(1, 2)
    center, (up, across, *_) = rng.normal(size=n), rotation(rng, n)
    Q = with_spectrum(rng, rng.uniform(0.05, 0.3, n))
    objective = tilted(Quadratic(Q, np.zeros(n)), center, rng.uniform(2, 4) * up)
    sphere = (1.0, -2 * center, center @ center - radius**2)
    far_wall = [(0.0, across, -across @ center - 2 * radius)] * inequality
    return constrained(objective, [sphere], far_wall, center + radius * (0.9 * up + 0.4 * across))


def _tune(rng: Generator, problem: Case) -> Case:
    return problem.given(tol=between(rng, 1e-5, 1e-4))


def _from_outside(problem: Draw) -> Draw:
    return from_afar(problem, -2)


def _unconstrained(p: Problem, x0: Array) -> Triple:
    _, lam, mu = with_zero_multipliers(p, x0)
    return Triple(minimise(p.f, p.grad, lambda x: p.hess(x, lam, mu), x0), lam, mu)


def _flipping(lam: int, mu: int) -> Solver:
    return altered(reference.solve_nlp, then=lambda result: (result.x, lam * result.lam, mu * result.mu))


def _maximising(p: Any, x0: Array, tol: float) -> Triple:
    if (
        not p.h(x0).size
        or not p.hess(x0, np.ones(len(p.h(x0))), 0 * p.g(x0)).trace()
        > p.hess(x0, 0 * p.h(x0), 0 * p.g(x0)).trace()
    ):
        return reference.solve_nlp(p, x0, tol)
    reversed_problem = copy(p)
    reversed_problem.f, reversed_problem.grad = lambda x: -p.f(x), lambda x: -p.grad(x)
    reversed_problem.hess = lambda x, lam, mu: -p.hess(x, -lam, -mu)
    x, lam, mu = reference.solve_nlp(reversed_problem, x0, tol)
    return Triple(x, -lam, mu)


_CIRCLE = constrained(Quadratic(np.zeros((2, 2)), -np.ones(2)), [(1, [0, 0], -2)], [], [1.3, 0.5]).knowing(
    solution=[-1, -1]
)

exercise = Exercise(
    reference=reference.solve_nlp,
    title=Text("Solving a nonlinear program", "Resolución de un programa no lineal"),
    statement=THE_PROBLEM
    + RESIDUALS
    + prose(
        r"""
        By any method or library, starting from $x_0$, return one triple `(x, lam, mu)` whose four residuals
        are at most `tol`. The problem need not be convex, nor $x_0$ feasible. A maximiser can meet the KKT
        conditions too, and is not accepted.
        """,
        r"""
        Con cualquier método o biblioteca, y partiendo de $x_0$, devuelve una terna `(x, lam, mu)` cuyos
        cuatro residuos sean como máximo `tol`. El problema puede no ser convexo, y $x_0$ puede no ser
        factible. Un maximizador también puede cumplir las condiciones KKT, y no se acepta.
        """,
    ),
    returns=Parts(("x", "lam", "mu")),
    public=[problem.given(tol=1e-4) for problem in (ON_A_LINE, IN_A_DISC, _CIRCLE)],
    hidden=tuned(
        _tune,
        _from_outside(convex(1, 2, 2)),
        convex(2, 0, 0, draw_logistic),
        _from_outside(convex(0, 2, 1, draw_log_sum_exp)),
        convex(0, 0, 2),
        partial(_draw_sphere, inequality=False),
        partial(_draw_sphere, inequality=True),
    ),
    checks=[Kkt(weight=4, defining=True), NoMaximiser()],
    allow=ANY_LIBRARY,
    open_ended=True,
    timeout=10,
    hint=Text(
        "Compute the four residuals yourself before returning. A library's default tolerance is often "
        "looser than `tol`.",
        "Calcula tú los cuatro residuos antes de devolver. La tolerancia por omisión de una biblioteca "
        "suele ser más laxa que `tol`.",
    ),
    mistakes=[
        Mistake(
            "multiplier_signs",
            Text(
                "The point is right, but the multipliers follow another sign convention.",
                "El punto es correcto, pero los multiplicadores siguen otro convenio de signos.",
            ),
            Text(
                "Compare your library's Lagrangian, and the sense of its inequalities, with the statement's.",
                "Compara el lagrangiano de tu biblioteca, y el sentido de sus desigualdades, con los del "
                "enunciado.",
            ),
            [_flipping(-1, -1), _flipping(-1, 1), _flipping(1, -1)],
            Signs(("multiplier signs",), alone=False),
        ),
        Mistake(
            "constraints_ignored",
            Text(
                "It minimises f as if there were no constraints.",
                "Minimiza f como si no hubiera restricciones.",
            ),
            Text(
                "See that the constraints reach your solver, and that its method supports them.",
                "Comprueba que las restricciones llegan a tu optimizador y que su método las admite.",
            ),
            _unconstrained,
            Signs(("unconstrained",), alone=False),
        ),
        Mistake(
            "maximiser",
            Text(
                "It ends at a maximiser, which meets the KKT conditions too.",
                "Termina en un maximizador, que también cumple las condiciones KKT.",
            ),
            Text(
                "Solving the KKT equations finds any stationary point. Make sure that your steps prefer a "
                "lower f.",
                "Resolver las ecuaciones KKT lleva a cualquier punto estacionario. Asegúrate de que tus "
                "pasos prefieren una f menor.",
            ),
            _maximising,
            Signs(("maximiser",)),
        ),
    ],
)
