"""Nesterov's accelerated gradient."""

from functools import partial

from numpy.random import Generator

import reference
from exercises.common.runs import HUNDREDS, capped, draw_narrow, draw_slow_quadratic, every_ending, tuned
from exercises.common.samples import BOWL, BOWL_3D, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, prose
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
    Iterates,
    Method,
    Solution,
    Solver,
    Stop,
    SublinearRate,
    Text,
    draw_least_squares,
    draw_log_sum_exp,
    draw_rosenbrock,
)
from reference.driver import iterate
from reference.momentum import Momentum, look_ahead
from reference.notation import Gradient
from reference.run import Run
from reference.stopping import Tolerance, as_rule, named_rule


def _build(scheme: Scheme, stop_ahead: Momentum | None) -> Solver:
    def solver(grad: Gradient, x0: Array, alpha: float, tol: Tolerance, max_iter: int) -> list[Array]:
        rule = as_rule(tol)

        def stop(run: Run) -> bool:
            return rule(
                Run(run.iterates, [run.gradients[0], grad(look_ahead(run, stop_ahead))])
                if stop_ahead
                else run
            )

        return iterate(partial(scheme, lambda start, at: start - alpha * grad(at)), grad, x0, stop, max_iter)

    return solver


def _tune(rng: Generator, problem: Case) -> Case:
    return problem.given(alpha=rng.uniform(0.6, 1) / problem.facts["M"])


exercise = Exercise(
    reference=reference.nesterov,
    method=Method(
        "nesterov", names=("nesterov|nag|acceler|aceler",), roles={"alpha": "step"}, looks_ahead=True
    ),
    title=Text("Nesterov's accelerated gradient", "Gradiente acelerado de Nesterov"),
    statement=prose(
        r"""
        Minimise $f$, whose gradient is `grad`, with gradient steps from a look-ahead point $y$:

        $$x_{k+1} = y - \alpha \nabla f(y)$$
        """,
        r"""
        Minimiza $f$, cuyo gradiente es `grad`, con pasos de gradiente desde un punto adelantado $y$:

        $$x_{k+1} = y - \alpha \nabla f(y)$$
        """,
    )
    + MOMENTUM,
    stop_rule=named_rule,
    public=[to_the_end(BOWL.given(alpha=0.1), 1e-3), cut_short(BOWL_3D.given(alpha=0.1), 6)],
    hidden=[
        *every_ending(
            tuned(_tune, draw_slow_quadratic, draw_least_squares, draw_log_sum_exp, draw_rosenbrock),
            tol=(1e-4, 2e-3),
            steps=(7, 12),
        ),
        *(capped(problem, HUNDREDS) for problem in tuned(_tune, draw_narrow)),
    ],
    checks=[Iterates(), Stop(), SublinearRate(power=2), Solution()],
    variants=accelerated_variants(_build),
    hint=FIRST_DEPARTURE,
    mistakes=accelerated_mistakes(_build),
)
