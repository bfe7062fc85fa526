"""Polyak's heavy ball."""

import math
from collections.abc import Callable

from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.runs import HUNDREDS, capped, draw_narrow, every_ending, tuned
from exercises.common.samples import BOWL, BOWL_3D, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, TERM_BY_TERM, prose
from grader.api import (
    Array,
    Case,
    Exercise,
    Iterates,
    LinearRate,
    Method,
    Mistake,
    Solution,
    Solver,
    Stop,
    Text,
    between,
    draw_least_squares,
    draw_logistic,
    draw_quadratic,
    draw_rosenbrock,
    whole,
)
from reference.driver import iterate
from reference.run import Run
from reference.stopping import named_rule


def _draw_optimal(rng: Generator) -> Case:
    drawn = draw_quadratic(rng, n=whole(rng, 6, 10), condition=between(rng, 20, 60))
    _, alpha, beta = reference.optimal_parameters(drawn.facts["m"], drawn.facts["M"])
    return drawn.given(alpha=alpha, beta=beta).knowing(rate=math.sqrt(beta))


def _tune(rng: Generator, problem: Case) -> Case:
    return problem.given(alpha=rng.uniform(0.6, 1.4) / problem.facts["M"], beta=rng.uniform(0.25, 0.65))


def _pushed_by(push: Callable[[Run], Array]) -> Solver:
    return lambda grad, x0, alpha, beta, tol, max_iter: iterate(
        lambda run: run.x - alpha * run.g + beta * push(run), grad, x0, tol, max_iter
    )


_PREVIOUS = Text(
    "Print the current and the previous point at each step, and look at the order of your assignments.",
    "Imprime en cada paso el punto actual y el anterior, y revisa el orden de tus asignaciones.",
)

exercise = Exercise(
    reference=reference.heavy_ball,
    method=Method(
        "heavy_ball",
        names=("heavy|pesada|polyak|momentum|momento|inercia|impulso",),
        roles={"alpha": "step", "beta": "momentum"},
    ),
    title=Text("Heavy ball", "Método de la bola pesada"),
    statement=prose(
        r"""
        Minimise $f$, whose gradient is `grad`. With $x_{-1} = x_0$,

        $$x_{k+1} = x_k - \alpha \nabla f(x_k) + \beta (x_k - x_{k-1})$$
        """,
        r"""
        Minimiza $f$, cuyo gradiente es `grad`. Con $x_{-1} = x_0$,

        $$x_{k+1} = x_k - \alpha \nabla f(x_k) + \beta (x_k - x_{k-1})$$
        """,
    ),
    stop_rule=named_rule,
    public=[to_the_end(BOWL.given(alpha=0.2, beta=0.4)), cut_short(BOWL_3D.given(alpha=0.1, beta=0.5), 5)],
    hidden=[
        *every_ending(
            [_draw_optimal, *tuned(_tune, draw_least_squares, draw_logistic, draw_rosenbrock)],
            tol=(1e-5, 1e-3),
        ),
        capped(lambda rng: _tune(rng, draw_narrow(rng)).given(beta=rng.uniform(0.96, 0.98)), HUNDREDS),
    ],
    checks=[Iterates(), Stop(), LinearRate(), Solution()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "previous_starts_at_zero",
            Text(
                "The previous point starts at 0, so the first step gets a push that it should not.",
                "El punto anterior empieza en 0, y el primer paso recibe un impulso que no le toca.",
            ),
            Text(
                "The first step has no momentum. Which previous point gives that?",
                "El primer paso no lleva impulso. ¿Con qué punto anterior se consigue eso?",
            ),
            _pushed_by(lambda run: run.s if run.k else run.x),
        ),
        Mistake(
            "previous_overwritten",
            Text(
                "The momentum is always zero: the previous point is overwritten too early, or the term is "
                "missing.",
                "El impulso siempre vale cero: el punto anterior se sobrescribe demasiado pronto, o falta "
                "el término.",
            ),
            _PREVIOUS,
            _pushed_by(lambda run: 0 * run.x),
        ),
        Mistake(
            "previous_never_updated",
            Text("The previous point stays at `x0`.", "El punto anterior se queda en `x0`."),
            _PREVIOUS,
            _pushed_by(lambda run: run.x - run.iterates[0]),
        ),
        Mistake(
            "momentum_reversed",
            Text("The momentum pushes backwards.", "El impulso empuja hacia atrás."),
            TERM_BY_TERM,
            _pushed_by(lambda run: -run.s),
        ),
        Mistake(
            "nesterov_instead",
            Text(
                "The gradient is taken after the push, as in Nesterov's method.",
                "El gradiente se evalúa después del impulso, como en el método de Nesterov.",
            ),
            Text(
                "See at which point the statement evaluates the gradient.",
                "Mira en qué punto evalúa el gradiente el enunciado.",
            ),
            [
                lambda f, grad, x0, alpha, beta, tol, max_iter: reference.nesterov(
                    f, grad, x0, alpha, tol, max_iter, momentum=lambda k: beta
                ),
                reference.nesterov,
            ],
        ),
        Mistake(
            "damped_gradient",
            Text(
                "The gradient is multiplied by (1 − β), as in a moving average.",
                "El gradiente se multiplica por (1 − β), como en una media móvil.",
            ),
            Text(
                "Some machine-learning texts do that. Here the first step is a whole gradient step.",
                "Algunos textos de aprendizaje automático lo hacen así. Aquí el primer paso es un paso de "
                "gradiente completo.",
            ),
            altered(reference.heavy_ball, alpha=lambda alpha, beta: alpha * (1 - beta)),
        ),
    ],
)
