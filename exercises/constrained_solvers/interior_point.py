"""Primal-dual interior-point methods."""

import reference
from exercises.common.runs import capped, converging
from exercises.common.samples import to_the_end
from exercises.common.writing import prose
from exercises.constrained_solvers.checks import KktStop, PositiveMultipliers, TrueHistory
from exercises.constrained_solvers.problems import IN_A_DISC, ON_A_LINE, RESIDUALS, THE_PROBLEM, convex
from grader.api import (
    Array,
    Exercise,
    Kkt,
    Method,
    Mistake,
    Signs,
    Text,
    Triples,
    draw_least_squares,
    draw_logistic,
)
from reference.notation import Problem, Triple


def _fixed_barrier(p: Problem, x0: Array, tol: float, max_iter: int) -> list[Triple]:
    return reference.interior_point(p, x0, tol, min(max_iter, 10), barrier=lambda mu, z: 0.1)


exercise = Exercise(
    reference=reference.interior_point,
    method=Method("interior_point", names=("interior",), weak_name=True),
    title=Text("A primal-dual interior-point method", "Método de punto interior primal-dual"),
    statement=THE_PROBLEM
    + RESIDUALS
    + prose(
        r"""
        The problem is convex and $g(x_0) < 0$, but $x_0$ need not meet the equalities. Write any primal-dual
        method. For example: with slacks $z > 0$, take Newton steps on

        $$\nabla_x L = 0, \qquad h = 0, \qquad g + z = 0, \qquad \mu_j z_j = t,$$

        shortened so that $\mu$ and $z$ stay positive, while $t$ falls towards 0.

        Return the list of triples `(x, lam, mu)`, one for each step, with $\mu > 0$ in all of them. Stop once
        the four residuals are at most `tol`, or after `max_iter` steps.
        """,
        r"""
        El problema es convexo y $g(x_0) < 0$, pero $x_0$ puede no cumplir las igualdades. Programa cualquier
        método primal-dual. Por ejemplo: con holguras $z > 0$, da pasos de Newton sobre

        $$\nabla_x L = 0, \qquad h = 0, \qquad g + z = 0, \qquad \mu_j z_j = t,$$

        acortados para que $\mu$ y $z$ sigan siendo positivos, mientras $t$ baja hacia 0.

        Devuelve la lista de ternas `(x, lam, mu)`, una por paso, con $\mu > 0$ en todas. Detente cuando los
        cuatro residuos sean como máximo `tol`, o tras `max_iter` pasos.
        """,
    ),
    returns=Triples(),
    public=[to_the_end(IN_A_DISC, 1e-6), to_the_end(ON_A_LINE, 1e-6)],
    hidden=[
        *(
            converging(problem, (1e-7, 1e-5), within=200)
            for problem in (convex(0, 2, 2), convex(1, 1, 2, draw_logistic), convex(2, 2, 1), convex(1, 0, 2))
        ),
        converging(convex(1, 2, 1, draw_least_squares), (2e-8, 5e-8), within=200),
        # So many inequalities that t falls only if it follows the mean of the products, not their sum.
        converging(convex(0, 1, 35), (1e-7, 1e-5), within=200),
        # So far from the solution, residuals that are measured with the slacks are not quite these.
        converging(lambda rng: convex(1, 1, 1)(rng).knowing(leeway=10), (0.01, 0.03), within=200),
        capped(convex(1, 1, 1), (2, 3)),
    ],
    checks=[Kkt(weight=4, defining=True), PositiveMultipliers(), KktStop(), TrueHistory()],
    open_ended=True,
    timeout=10,
    hint=Text(
        "Print the four residuals, t and the step length at each step, and see which of them stops falling.",
        "Imprime en cada paso los cuatro residuos, t y la longitud del paso, y mira cuál deja de bajar.",
    ),
    mistakes=[
        Mistake(
            "barrier_not_reduced",
            Text(
                "The barrier parameter is not reduced far enough, so the products μ_j g_j stay large.",
                "El parámetro de barrera no se reduce lo suficiente, y los productos μ_j g_j se quedan "
                "grandes.",
            ),
            Text(
                "For a fixed t the method converges to a point of the central path, not to the solution.",
                "Con t fijo, el método converge a un punto de la trayectoria central, no a la solución.",
            ),
            _fixed_barrier,
            Signs(("complementarity", "over")),
        ),
    ],
)
