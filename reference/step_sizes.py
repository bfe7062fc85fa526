"""How far to go from x along a descent direction d. Throughout, φ(α) = f(x + αd)."""

import math
from collections.abc import Callable
from typing import Literal

from numpy.linalg import norm

from reference.notation import Function, Gradient, Matrix, Vector
from reference.one_variable import golden_section

Verdict = Literal["short", "long", "good"]
MAX_TRIALS = 200
HALVINGS = 10


class Ray:
    """φ, φ′ and the conditions that step rules are made of."""

    def __init__(self, f: Function, grad: Gradient, x: Vector, d: Vector) -> None:
        self.f, self.grad, self.x, self.d = f, grad, x, d
        self.value_at_0, self.slope_at_0 = f(x), float(grad(x) @ d)

    def value(self, alpha: float) -> float:
        return self.f(self.x + alpha * self.d)

    def slope(self, alpha: float) -> float:
        return float(self.grad(self.x + alpha * self.d) @ self.d)

    def decreases_enough(self, alpha: float, c1: float) -> bool:
        """Armijo's condition."""
        return self.value(alpha) <= self.value_at_0 + c1 * alpha * self.slope_at_0

    def flattens_enough(self, alpha: float, c2: float) -> bool:
        """The curvature condition."""
        return self.slope(alpha) >= c2 * self.slope_at_0

    def wolfe_verdict(self, alpha: float, c1: float, c2: float) -> Verdict:
        if not self.decreases_enough(alpha, c1):
            return "long"
        return "good" if self.flattens_enough(alpha, c2) else "short"


def backtrack(accepts: Callable[[float], bool], first: float, factor: float) -> float:
    """The first of first, first·factor, first·factor², ... that is accepted."""
    alpha = first
    while alpha > 0 and not accepts(alpha):
        alpha *= factor
    return alpha


def bracket(judge: Callable[[float], Verdict]) -> float:
    """Double from 1 until a step is too long, then bisect between too short and too long."""
    short, long, alpha = 0.0, math.inf, 1.0
    for _ in range(MAX_TRIALS):
        verdict = judge(alpha)
        if verdict == "good":
            return alpha
        short, long = (alpha, long) if verdict == "short" else (short, alpha)
        alpha = 2 * alpha if long == math.inf else (short + long) / 2
    raise ArithmeticError("no acceptable step: f must fall along d, and be bounded below")


def exact_step_quadratic(Q: Matrix, g: Vector, d: Vector) -> float:
    return float(-(g @ d) / (d @ Q @ d))


def exact_line_search(f: Function, grad: Gradient, x: Vector, d: Vector) -> float:
    """The minimiser of a convex φ over α ≥ 0: the point where φ′ changes sign."""
    ray = Ray(f, grad, x, d)
    if ray.slope_at_0 >= 0:
        return 0.0

    def judge(alpha: float) -> Verdict:
        if ray.slope(alpha * (1 + 1e-9)) < 0:
            return "short"
        return "good" if ray.slope(alpha * (1 - 1e-9)) <= 0 else "long"

    return bracket(judge)


def limited_line_search(f: Function, x: Vector, d: Vector, s: float, tol: float) -> float:
    """The minimiser of a unimodal φ over [0, s], within tol."""
    a, b = golden_section(lambda alpha: f(x + alpha * d), 0.0, s, tol)[-1]
    return (a + b) / 2


def armijo(f: Function, grad: Gradient, x: Vector, d: Vector, s: float, beta: float, sigma: float) -> float:
    ray = Ray(f, grad, x, d)
    return backtrack(lambda alpha: ray.decreases_enough(alpha, sigma), s, beta)


def goldstein(f: Function, grad: Gradient, x: Vector, d: Vector, sigma: float) -> float:
    """A step whose decrease is between σ and 1 − σ of what the tangent promises."""
    ray = Ray(f, grad, x, d)

    def judge(alpha: float) -> Verdict:
        if not ray.decreases_enough(alpha, sigma):
            return "long"
        return "short" if ray.decreases_enough(alpha, 1 - sigma) else "good"

    return bracket(judge)


def wolfe(f: Function, grad: Gradient, x: Vector, d: Vector, c1: float, c2: float) -> float:
    ray = Ray(f, grad, x, d)
    return bracket(lambda alpha: ray.wolfe_verdict(alpha, c1, c2))


def strong_wolfe(f: Function, grad: Gradient, x: Vector, d: Vector, c1: float, c2: float) -> float:
    """As `wolfe`, but a step that ends on a steep rise is too long as well."""
    ray = Ray(f, grad, x, d)

    def judge(alpha: float) -> Verdict:
        return "long" if ray.slope(alpha) > -c2 * ray.slope_at_0 else ray.wolfe_verdict(alpha, c1, c2)

    return bracket(judge)


def bisect_step(judge: Callable[[float], Verdict], short: float, long: float) -> float:
    for _ in range(HALVINGS):
        middle = (short + long) / 2
        verdict = judge(middle)
        if verdict == "good":
            return middle
        short, long = (middle, long) if verdict == "short" else (short, middle)
    return short


def wolfe_bisection(
    f: Function,
    grad: Gradient,
    x: Vector,
    d: Vector,
    alpha_max: float,
    c1: float,
    c2: float,
    rho: float,
    *,
    refine: Callable[[Callable[[float], Verdict], float, float], float] = bisect_step,
) -> float:
    """Backtrack along d/‖d‖, then bisect if the step is too short.

    It never tries the step 1 for d, so inside Newton or BFGS it gives up their fast local rate.
    """
    length = float(norm(d))
    ray = Ray(f, grad, x, d / length)
    alpha = backtrack(lambda alpha: ray.decreases_enough(alpha, c1), alpha_max, rho)
    if alpha != alpha_max and not ray.flattens_enough(alpha, c2):
        alpha = refine(lambda middle: ray.wolfe_verdict(middle, c1, c2), alpha, alpha / rho)
    return alpha / length
