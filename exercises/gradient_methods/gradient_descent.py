"""Gradient descent with a fixed step."""

from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.names import DESCENT
from exercises.common.runs import draw_flat, draw_slow_quadratic, every_ending, tuned
from exercises.common.samples import BOWL, BOWL_3D, cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, INSIDE_THE_LOOP, prose
from grader.api import (
    OBJECTIVE,
    Case,
    Downhill,
    Exercise,
    Iterates,
    LinearRate,
    Method,
    Mistake,
    Quadratic,
    Solution,
    Solver,
    Stop,
    Text,
    draw_least_squares,
    draw_log_sum_exp,
    draw_rosenbrock,
)
from reference.driver import Direction, constant, descend
from reference.stopping import named_rule


def _stepping(problem: Case, step: float) -> Case:
    if type(problem[OBJECTIVE]) is Quadratic:
        problem = problem.knowing(rate=max(abs(1 - step * problem.facts[end]) for end in ("m", "M")))
    return problem.given(step=step)


def _tune(rng: Generator, problem: Case) -> Case:
    return _stepping(problem, rng.uniform(0.9, 1.6) / problem.facts["M"])


def _along(direction: Direction) -> Solver:
    return lambda grad, x0, step, tol, max_iter: descend(direction, constant(step), grad, x0, tol, max_iter)


exercise = Exercise(
    reference=reference.gradient_descent,
    method=Method(
        "gradient_descent",
        names=(DESCENT, f"{DESCENT} fixed|fijo|constant"),
        named_like_a_derivative=True,
        also_called=("steepest_descent", "sgd"),
        step_rule=Downhill(unless_given=("step",)),
    ),
    title=Text("Gradient descent", "Descenso por gradiente"),
    statement=prose(
        r"""
        Minimise $f$, whose gradient is `grad`, with a fixed step:

        $$x_{k+1} = x_k - \text{step} \cdot \nabla f(x_k)$$
        """,
        r"""
        Minimiza $f$, cuyo gradiente es `grad`, con un paso fijo:

        $$x_{k+1} = x_k - \text{step} \cdot \nabla f(x_k)$$
        """,
    ),
    stop_rule=named_rule,
    public=[to_the_end(_stepping(BOWL, 0.2)), cut_short(_stepping(BOWL_3D, 0.1))],
    hidden=every_ending(
        tuned(_tune, draw_slow_quadratic, draw_least_squares, draw_flat, draw_log_sum_exp, draw_rosenbrock),
        tol=(1e-5, 1e-3),
    ),
    checks=[Iterates(), Stop(), LinearRate(), Solution()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "ascent",
            Text("It moves up the gradient instead of down.", "Avanza a favor del gradiente, cuesta arriba."),
            Text(
                "The gradient points to where f grows. Check the sign of your step.",
                "El gradiente apunta hacia donde f crece. Revisa el signo de tu paso.",
            ),
            _along(lambda run: run.g),
        ),
        Mistake(
            "normalised_gradient",
            Text(
                "The gradient is normalised, so every step has the same length.",
                "El gradiente se normaliza, así que todos los pasos miden lo mismo.",
            ),
            Text(
                "Near the minimum the steps have to shrink, and the gradient's own length does that.",
                "Cerca del mínimo los pasos deben acortarse, y de eso se encarga la longitud del gradiente.",
            ),
            _along(lambda run: -run.g / norm(run.g)),
        ),
        Mistake(
            "gradient_not_refreshed",
            Text(
                "Every step uses the gradient at the start.",
                "Todos los pasos usan el gradiente del punto inicial.",
            ),
            INSIDE_THE_LOOP,
            _along(lambda run: -run.gradients[0]),
        ),
    ],
)
