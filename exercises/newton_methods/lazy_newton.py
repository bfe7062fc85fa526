"""Newton's method with a Hessian that serves for several steps."""

from collections.abc import Callable

from numpy.linalg import solve

import reference
from exercises.common.runs import Draw, every_ending
from exercises.common.samples import QUARTIC, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, prose
from exercises.newton_methods.newton import FAR_QUARTIC
from grader.api import (
    Array,
    Calls,
    Case,
    Exercise,
    Iterates,
    Method,
    Mistake,
    Solution,
    Solver,
    Stop,
    Text,
    draw_himmelblau,
    draw_log_sum_exp,
    draw_quartic,
)
from reference.driver import constant, descend
from reference.notation import Gradient, Hessian, floats
from reference.run import Run
from reference.stopping import Tolerance, named_rule


def _every(problem: Case, period: int) -> Case:
    return problem.given(period=period).knowing(calls_per_step=1 / period)


def _drawing(problem: Draw, period: int) -> Draw:
    return lambda rng: _every(problem(rng), period)


def _renewing(renews: Callable[[int, int], bool]) -> Solver:
    """The Hessian is taken at the start, and renewed where `renews(k, period)`."""

    def solver(
        grad: Gradient, hess: Hessian, x0: Array, period: int, tol: Tolerance, max_iter: int
    ) -> list[Array]:
        def direction(run: Run) -> Array:
            last = max(k for k in range(run.k + 1) if k == 0 or renews(k, period))
            return -floats(solve(hess(run.iterates[last]), run.g))

        return descend(direction, constant(1), grad, x0, tol, max_iter)

    return solver


_WHEN = Text(
    "Print k whenever you evaluate the Hessian: it should be 0, `period`, twice `period`, …",
    "Imprime k cada vez que evalúes la hessiana: debe valer 0, `period`, el doble de `period`, …",
)

exercise = Exercise(
    reference=reference.lazy_newton,
    method=Method(
        "lazy_newton",
        names=("newton lazy|perezoso|frozen|congelad|shamanskii",),
        specialises=("newton",),
        slip_of=("newton",),
    ),
    title=Text("Newton with a lazy Hessian", "Método de Newton con hessiana perezosa"),
    statement=prose(
        r"""
        `grad` and `hess` are the gradient and the Hessian of $f$. For $k = 0, 1, 2, \ldots$, evaluate $H =
        \nabla^2 f(x_k)$ only when `k % period == 0`, and otherwise keep the last one. Then

        $$x_{k+1} = x_k - H^{-1} \nabla f(x_k)$$
        """,
        r"""
        `grad` y `hess` son el gradiente y la hessiana de $f$. Para $k = 0, 1, 2, \ldots$, evalúa $H =
        \nabla^2 f(x_k)$ solo cuando `k % period == 0`; en los demás pasos conserva la última. Después,

        $$x_{k+1} = x_k - H^{-1} \nabla f(x_k)$$
        """,
    ),
    stop_rule=named_rule,
    public=[to_the_end(_every(QUARTIC, 3), 1e-6), cut_short(_every(QUARTIC.given(x0=[10, -8]), 2), 5)],
    hidden=every_ending(
        [
            _drawing(FAR_QUARTIC, 5),
            _drawing(draw_log_sum_exp, 2),
            _drawing(draw_himmelblau, 3),
            _drawing(draw_quartic, 1),
            _drawing(FAR_QUARTIC, 4),
        ]
    ),
    with_facts=lambda problem: _every(problem, problem["period"]),
    checks=[Iterates(guard=1e-7), Stop(margin=10), Calls(oracle="hess"), Solution()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "renewed_always",
            Text("The Hessian is renewed at every step.", "La hessiana se renueva en todos los pasos."),
            _WHEN,
            _renewing(lambda k, period: True),
        ),
        Mistake(
            "renewed_never",
            Text("The Hessian is never renewed.", "La hessiana no se renueva nunca."),
            _WHEN,
            _renewing(lambda k, period: False),
        ),
        Mistake(
            "renewed_out_of_step",
            Text(
                "The Hessian is renewed at the wrong steps.",
                "La hessiana se renueva en los pasos equivocados.",
            ),
            _WHEN,
            [
                _renewing(lambda k, period: (k + 1) % period == 0),
                _renewing(lambda k, period: (k - 1) % period == 0),
                _renewing(lambda k, period: k % period != 0),
            ],
        ),
    ],
)
