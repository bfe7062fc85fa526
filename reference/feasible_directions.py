"""Minimising over a convex set, by moving towards a point x̄ of it."""

from collections.abc import Callable

from numpy.linalg import norm

from reference.driver import StepRule, constant, descend, iterate, searched
from reference.momentum import Momentum, look_ahead, nesterov_momentum
from reference.notation import Function, Gradient, Iterates, LinearMinimiser, Projection, Vector, floats
from reference.run import Run
from reference.step_sizes import armijo
from reference.stopping import StopRule


def projected_direction(project: Projection, s: float) -> Callable[[Run], Vector]:
    """x̄ − x for x̄ = P(x − s∇f). It vanishes just at the stationary points."""
    return lambda run: project(run.x - s * run.g) - run.x


def projected_step_below(project: Projection, s: float, tol: float) -> StopRule:
    direction = projected_direction(project, s)
    return lambda run: bool(norm(direction(run)) <= tol)


def projected_gradient(
    f: Function,
    grad: Gradient,
    project: Projection,
    x0: Vector,
    s: float,
    alpha: float,
    tol: float,
    max_iter: int,
) -> Iterates:
    stop = projected_step_below(project, s, tol)
    return descend(projected_direction(project, s), constant(alpha), grad, x0, stop, max_iter)


def accelerated_projected_gradient(
    f: Function,
    grad: Gradient,
    project: Projection,
    x0: Vector,
    s: float,
    tol: float,
    max_iter: int,
    *,
    momentum: Momentum = nesterov_momentum,
) -> Iterates:
    """Nesterov's method with a projection. The iterates are feasible; the look-ahead points need not be."""

    def update(run: Run) -> Vector:
        y = look_ahead(run, momentum)
        return project(y - s * floats(grad(y)))

    return iterate(update, grad, x0, projected_step_below(project, s, tol), max_iter)


def conditional_gradient(
    step_rule: StepRule, grad: Gradient, lmo: LinearMinimiser, x0: Vector, tol: float, max_iter: int
) -> Iterates:
    """x̄ minimises the linearised f. For convex f, the gap ⟨∇f, x − x̄⟩ bounds f − f*."""

    def direction(run: Run) -> Vector:
        return lmo(run.g) - run.x

    def gap_is_small(run: Run) -> bool:
        return bool(-run.g @ direction(run) <= tol)

    return descend(direction, step_rule, grad, x0, gap_is_small, max_iter)


def frank_wolfe(
    f: Function, grad: Gradient, lmo: LinearMinimiser, x0: Vector, tol: float, max_iter: int
) -> Iterates:
    """α_k = 2/(k+2), which gives f − f* = O(1/k)."""
    return conditional_gradient(lambda run, d: 2 / (run.k + 2), grad, lmo, x0, tol, max_iter)


def frank_wolfe_armijo(
    f: Function,
    grad: Gradient,
    lmo: LinearMinimiser,
    x0: Vector,
    beta: float,
    sigma: float,
    tol: float,
    max_iter: int,
) -> Iterates:
    step_rule = searched(lambda x, d: armijo(f, grad, x, d, 1.0, beta, sigma))
    return conditional_gradient(step_rule, grad, lmo, x0, tol, max_iter)
