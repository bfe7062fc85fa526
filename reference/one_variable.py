"""Minimising, and finding a root of, a function of one variable."""

import math
from collections.abc import Callable

import numpy as np

from reference.notation import ScalarFunction

GOLDEN_RATIO = (math.sqrt(5) - 1) / 2


def grid_search(f: ScalarFunction, a: float, b: float, n: int) -> float:
    """The best of n equally spaced points, both ends included."""
    return float(min(np.linspace(a, b, n), key=f))


def golden_section(
    f: ScalarFunction, a: float, b: float, tol: float, *, ratio: float = GOLDEN_RATIO
) -> list[tuple[float, float]]:
    """Intervals around the minimiser of a unimodal f.

    Since ratio² = 1 − ratio, the inner point that survives is an inner point of the next interval.
    """
    a, b = float(a), float(b)
    tol = max(tol, 8 * math.ulp(max(abs(a), abs(b))))  # Floats cannot split a shorter interval.
    left, right = b - ratio * (b - a), a + ratio * (b - a)
    f_left, f_right = f(left), f(right)
    intervals = [(a, b)]
    while b - a > tol:
        if f_left < f_right:
            b, right, f_right = right, left, f_left
            left = b - ratio * (b - a)
            f_left = f(left)
        else:
            a, left, f_left = left, right, f_right
            right = a + ratio * (b - a)
            f_right = f(right)
        intervals.append((a, b))
    return intervals


def bisection(g: ScalarFunction, a: float, b: float, tol: float) -> list[float]:
    """Midpoints of halving intervals on which g changes sign."""
    sign_at_a = np.sign(g(a))
    if sign_at_a * np.sign(g(b)) > 0:
        raise ValueError("g must change sign between a and b")
    midpoints = [(a + b) / 2]
    while b - a >= tol and a < midpoints[-1] < b:
        middle = midpoints[-1]
        a, b = (middle, b) if np.sign(g(middle)) == sign_at_a else (a, middle)
        midpoints.append((a + b) / 2)
    return midpoints


def newton_1d(g: ScalarFunction, dg: ScalarFunction, x0: float, tol: float, max_iter: int) -> list[float]:
    """x − g/g′, of order 2 near a simple root."""
    iterates = [float(x0)]
    for _ in range(max_iter):
        x = iterates[-1]
        value = g(x)
        iterates.append(x - value / dg(x) if value else x)
        if abs(iterates[-1] - x) < tol:
            break
    return iterates


def secant_correction(xs: list[float], gs: list[float], other: int = -2) -> float:
    """Newton's g/g′ at the last point, with the slope of the line through another for g′."""
    return gs[-1] * (xs[-1] - xs[other]) / (gs[-1] - gs[other]) if gs[-1] else 0.0


def secant(
    g: ScalarFunction,
    x0: float,
    x1: float,
    tol: float,
    max_iter: int,
    *,
    correction: Callable[[list[float], list[float]], float] = secant_correction,
) -> list[float]:
    """Of order (1 + √5)/2 near a simple root, with one value of g a step."""
    xs, gs = [float(x0), float(x1)], [g(x0)]
    for _ in range(max_iter):
        gs.append(g(xs[-1]))
        xs.append(xs[-1] - correction(xs, gs))
        if abs(xs[-1] - xs[-2]) < tol:
            break
    return xs
