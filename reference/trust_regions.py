"""The trust-region method: it chooses how far to go first, and then where."""

from collections.abc import Callable

from numpy import inf
from numpy.linalg import norm

from reference.driver import iterate
from reference.notation import Function, Gradient, Hessian, Iterates, Matrix, Vector, floats
from reference.run import Run
from reference.stopping import Tolerance

Subproblem = Callable[[Vector, Matrix, float], Vector]
"""From g, B and the radius, a step that lowers the model, such as `dogleg`."""
Resize = Callable[[float, float, float], float]


def predicted_decrease(g: Vector, B: Matrix, p: Vector) -> float:
    """m(0) − m(p)."""
    return -float(g @ p + 0.5 * p @ B @ p)


def next_radius(radius: float, rho: float, length: float, *, poor: float = 0.25, good: float = 0.75) -> float:
    """Smaller where the model was poor. Larger where it was good, and the boundary held the step back."""
    if rho < poor:
        return radius / 4
    return 2 * radius if rho > good and length >= (1 - 1e-8) * radius else radius


def trust_region(
    f: Function,
    grad: Gradient,
    hess: Hessian,
    x0: Vector,
    subproblem: Subproblem,
    radius: float,
    max_radius: float,
    eta: float,
    tol: Tolerance,
    max_iter: int,
    *,
    predict: Callable[[Vector, Matrix, Vector], float] = predicted_decrease,
    resize: Resize = next_radius,
) -> Iterates:
    """Nocedal and Wright's Algorithm 4.1. A rejected step repeats the point. It ends with Newton's steps."""

    def update(run: Run) -> Vector:
        nonlocal radius
        B = floats(hess(run.x))
        p = subproblem(run.g, B, radius)
        actual, predicted = f(run.x) - f(run.x + p), predict(run.g, B, p)
        rho = actual / predicted if predicted else -inf
        radius = min(resize(radius, rho, float(norm(p))), max_radius)
        return run.x + p if rho > eta else run.x

    return iterate(update, grad, x0, tol, max_iter)
