"""How far to go from x along a descent direction d. Throughout, φ(α) = f(x + αd)."""

import math
import sys
from collections.abc import Callable
from typing import Literal

from numpy.linalg import norm

from reference.notation import Function, Gradient, Matrix, Vector, floats
from reference.one_variable import bisection, golden_section

Verdict = Literal["short", "long", "good"]
MAX_TRIALS = 200
HALVINGS = 10
ROUND_OFF = 1e-13
"""Relative changes of f below this say nothing."""


class Ray:
    """φ, φ′ and the conditions that step rules are made of."""

    def __init__(self, f: Function, grad: Gradient, x: Vector, d: Vector) -> None:
        self.f, self.grad, self.x, self.d = f, grad, floats(x), floats(d)
        self.value_at_0, self.slope_at_0 = f(self.x), float(grad(self.x) @ self.d)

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

    def decreases_unseen(self, alpha: float, c1: float) -> bool:
        """Armijo's condition read from slopes, for when round-off hides the decrease (Hager and Zhang)."""
        noise = ROUND_OFF * abs(self.value_at_0)
        hidden = -alpha * self.slope_at_0 <= noise and self.value(alpha) <= self.value_at_0 + noise
        return hidden and self.slope(alpha) <= (2 * c1 - 1) * self.slope_at_0

    def require_descent(self) -> None:
        if self.slope_at_0 > 0:
            raise ArithmeticError(
                f"no acceptable step: f must fall along d, but φ′(0) = {self.slope_at_0:.3g}"
            )

    def wolfe_verdict(self, alpha: float, c1: float, c2: float) -> Verdict:
        if not (self.decreases_enough(alpha, c1) or self.decreases_unseen(alpha, c1)):
            return "long"
        return "good" if self.flattens_enough(alpha, c2) else "short"


def backtrack(accepts: Callable[[float], bool], first: float, factor: float) -> float:
    """The first of first, first·factor, first·factor², ... that is accepted, or 0 if none is."""
    if not 0 < factor < 1:
        raise ValueError("the factor that shrinks the step must lie between 0 and 1")
    alpha = float(first)
    while alpha >= sys.float_info.min:
        if accepts(alpha):
            return alpha
        alpha *= factor
    return 0.0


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
    g, d = floats(g), floats(d)
    slope = g @ d
    return float(-slope / (d @ Q @ d)) if slope else 0.0


def exact_line_search(f: Function, grad: Gradient, x: Vector, d: Vector) -> float:
    """The minimiser of a convex φ over α ≥ 0: the point where φ′ changes sign."""
    ray = Ray(f, grad, x, d)
    if ray.slope_at_0 >= 0:
        return 0.0

    def falls(alpha: float) -> bool:
        return math.isfinite(ray.value(alpha)) and ray.slope(alpha) < 0

    beyond = bracket(lambda alpha: "short" if falls(alpha) else "good")
    before = backtrack(falls, beyond / 2, 0.5)
    return bisection(lambda alpha: -1 if falls(alpha) else 1, before, 2 * before, 1e-12 * before)[-1]


def limited_line_search(f: Function, x: Vector, d: Vector, s: float, tol: float) -> float:
    """The minimiser of a unimodal φ over [0, s], within tol."""
    x, d = floats(x), floats(d)
    a, b = golden_section(lambda alpha: f(x + alpha * d), 0.0, s, tol)[-1]
    return (a + b) / 2


def armijo(f: Function, grad: Gradient, x: Vector, d: Vector, s: float, beta: float, sigma: float) -> float:
    ray = Ray(f, grad, x, d)
    return backtrack(lambda alpha: ray.decreases_enough(alpha, sigma), s, beta)


def goldstein(f: Function, grad: Gradient, x: Vector, d: Vector, sigma: float) -> float:
    """A step whose decrease is between σ and 1 − σ of what the tangent promises."""
    ray = Ray(f, grad, x, d)
    ray.require_descent()

    def judge(alpha: float) -> Verdict:
        if not ray.decreases_enough(alpha, sigma):
            return "long"
        return "short" if ray.value(alpha) < ray.value_at_0 + (1 - sigma) * alpha * ray.slope_at_0 else "good"

    return bracket(judge)


def wolfe(f: Function, grad: Gradient, x: Vector, d: Vector, c1: float, c2: float) -> float:
    ray = Ray(f, grad, x, d)
    ray.require_descent()
    return bracket(lambda alpha: ray.wolfe_verdict(alpha, c1, c2))


def strong_wolfe(f: Function, grad: Gradient, x: Vector, d: Vector, c1: float, c2: float) -> float:
    """As `wolfe`, but a step that ends on a steep rise is too long as well."""
    ray = Ray(f, grad, x, d)
    ray.require_descent()

    def judge(alpha: float) -> Verdict:
        return "long" if ray.slope(alpha) > -c2 * ray.slope_at_0 else ray.wolfe_verdict(alpha, c1, c2)

    return bracket(judge)


def bisect_step(
    judge: Callable[[float], Verdict], short: float, long: float, halvings: int = HALVINGS
) -> float:
    for _ in range(halvings):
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
    if length == 0:
        return 0.0
    ray = Ray(f, grad, x, floats(d) / length)
    alpha = backtrack(lambda alpha: ray.decreases_enough(alpha, c1), alpha_max, rho)
    if alpha != alpha_max and not ray.flattens_enough(alpha, c2):
        alpha = refine(lambda middle: ray.wolfe_verdict(middle, c1, c2), alpha, alpha / rho)
    return alpha / length
