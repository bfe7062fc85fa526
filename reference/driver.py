"""The one loop behind the iterative methods. A method supplies its update, or a direction and a step rule."""

from collections.abc import Callable

import numpy as np

from reference.notation import Gradient, Iterates, LineSearch, Matrix, Vector, floats
from reference.run import Run
from reference.step_sizes import exact_step_quadratic
from reference.stopping import Tolerance, as_rule

Update = Callable[[Run], Vector]
Direction = Callable[[Run], Vector]
StepRule = Callable[[Run, Vector], float]


def iterate(update: Update, grad: Gradient, x0: Vector, tol: Tolerance, max_iter: int) -> Iterates:
    """x_{k+1} = update(run), testing the stop before each step."""
    stop = as_rule(tol)
    x = np.array(x0, dtype=float)
    run = Run([x], [floats(grad(x))])
    while run.k < max_iter and not stop(run):
        x = update(run)
        run.iterates.append(x)
        run.gradients.append(floats(grad(x)))
    return run.iterates


def descend(
    direction: Direction, step_rule: StepRule, grad: Gradient, x0: Vector, tol: Tolerance, max_iter: int
) -> Iterates:
    """x_{k+1} = x_k + α_k d_k."""

    def update(run: Run) -> Vector:
        d = direction(run)
        alpha = step_rule(run, d)
        run.directions.append(d)
        run.steps.append(alpha)
        return run.x + alpha * d

    return iterate(update, grad, x0, tol, max_iter)


def steepest(run: Run) -> Vector:
    return -run.g


def constant(alpha: float) -> StepRule:
    return lambda run, d: alpha


def searched(line_search: LineSearch) -> StepRule:
    return lambda run, d: line_search(run.x, d)


def quadratic_gradient(Q: Matrix, b: Vector) -> Gradient:
    """The gradient of ½xᵀQx − bᵀx."""
    Q, b = floats(Q), floats(b)
    return lambda x: Q @ x - b


def exact_descent(
    direction: Direction, Q: Matrix, b: Vector, x0: Vector, tol: Tolerance, max_iter: int
) -> Iterates:
    """`descend` on ½xᵀQx − bᵀx, where the best step has a formula."""

    def exact(run: Run, d: Vector) -> float:
        return exact_step_quadratic(Q, run.g, d)

    return descend(direction, exact, quadratic_gradient(Q, b), x0, tol, max_iter)
