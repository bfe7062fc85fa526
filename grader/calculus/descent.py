"""Where gradient descent ends as its steps shrink to zero, that is, where the gradient flow does.

On a line this is exact. Where the flow in the plane does not keep to lines, it is integrated numerically.
"""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import sympy
from numpy.typing import NDArray

from grader.calculus.domains import NONZERO, Condition, Partial, hold_at
from grader.calculus.landmarks import Line, T, Vector, axes, landmarks
from grader.calculus.limits import limit
from grader.calculus.local import Corner, gradient
from grader.calculus.pieces import pieces, slope
from grader.calculus.reals import compare, fraction_near, is_finite, sign, sign_at
from grader.calculus.rounding import stationary_point_near
from grader.calculus.search import is_never
from grader.calculus.terms import INFINITY, ONE, ZERO, Expr, derivative, variables_of
from grader.calculus.work import Undecided, attempt
from grader.calculus.zeros import sign_between, zeros
from grader.formulas.formula import Formula

Array = NDArray[np.float64]

_MOST_WINDOWS, _MOST_STEPS = 12, 4000
_SETTLED, _NUDGE, _AGREED, _GONE = 1e-8, 1e-6, 1e-4, 1e20
"""Distances, as multiples of that between the starts."""


class End(NamedTuple):
    point: Vector | None
    """None if it goes on for ever."""
    error: float = 0.0
    """How far off the point may be."""


def end_of(f: Partial, formula: Formula, variables: Vector, start: Vector, length: float) -> End:
    """`length` is the problem's scale, for the integration."""
    parts = [*sympy.Add.make_args(f.expression), *(condition.expression for condition in f.domain)]
    if all(len(variables_of(part)) <= 1 for part in parts):
        ends = [_end_on(Line(start, axis), f, variables) for axis in axes(len(variables))]
        return End(None if None in ends else tuple(end[n] for n, end in enumerate(ends) if end))
    if isinstance(steepest := gradient(f, variables, start), Corner):
        raise Undecided
    if not any(map(sign, steepest)):
        return End(start)
    line, (p, q) = Line(start, steepest), (derivative(f.expression, x) for x in variables)
    across = Partial.of(p * steepest[1] - q * steepest[0]).changed(line.changes(variables))
    aside = [*across.domain, Condition(across.expression, NONZERO)]
    if not attempt(hold_at, aside, {T: -ONE / 97}) and is_never(aside, (T,)):
        return End(_end_on(line, f, variables))
    return _integrated(f, formula, variables, start, length)


def _end_on(line: Line, f: Partial, variables: Vector) -> Vector | None:
    f = f.changed(line.changes(variables))
    downhill = [
        side for side in (1, -1) if (rate := slope(f, T, ZERO, side)) is not None and side * sign(rate) < 0
    ]
    if not downhill:
        return line.origin
    if downhill[1:]:
        raise Undecided
    f, low, width = f.changed({T: downhill[0] * T}), ZERO, INFINITY
    for _ in range(_MOST_WINDOWS):
        # Each window starts within the last, so that no stop is missed between them.
        try:
            stop = _first_stop(f, low, low + width if is_finite(width) else width)
        except Undecided:
            width = width / 1000 if is_finite(width) else 20 * ONE
            continue
        if stop is not None:
            return line.at(downhill[0] * stop) if is_finite(stop) else None
        low, width = low + width / 2, 8 * width
    raise Undecided


def _first_stop(f: Partial, low: Expr, high: Expr) -> Expr | None:
    """Going right. Infinite if there is no stop at all, and None if there is none before `high`."""
    for a, b, h in pieces(f, T, low, high):
        if h is None:
            raise Undecided
        rate = derivative(h, T)
        turns = zeros(rate, T, a, b)
        if sign_between(rate, T, a, [*turns, b][0]) >= 0:
            return a
        if turns:
            is_stop = sign_between(rate, T, turns[0], [*turns, b][1]) > 0 or not sign_at(rate, {T: turns[0]})
            if not is_stop:
                raise Undecided
            return turns[0]
        if not is_finite(b) or limit(h, T, b, -1) == -INFINITY:
            return INFINITY
        if compare(b, high) and not sign(limit(rate, T, b, -1)):
            return b
    return None


def _integrated(f: Partial, formula: Formula, variables: Vector, start: Vector, length: float) -> End:
    """The end counts only if nudged starts have it too, as they have not on the edge of a basin."""
    slopes, origin = formula.gradient(), _floats(start)
    curvatures = slopes.gradient()
    path, *others = (
        _path(slopes.at, curvatures.at, origin + _NUDGE * length * np.array(nudge), length)
        for nudge in ((0, 0), (0.8, 0.6), (-0.8, -0.6), (-0.6, 0.8))
    )
    if all(np.abs(each[-1] - origin).max() > _GONE * length for each in (path, *others)):
        return End(None)
    if any(np.abs(other[-1] - path[-1]).max() > _AGREED * length for other in others):
        raise Undecided
    _require_nothing_skipped(path, slopes.at, [_floats(p) for p in landmarks([f.expression], variables)])
    near = tuple(sympy.Rational(float(entry)) for entry in path[-1])
    if f.at(dict(zip(variables, near, strict=True))) is None:
        raise Undecided
    exact = attempt(stationary_point_near, f.expression, variables, near)
    if exact and np.abs(_floats(exact) - path[-1]).max() <= _AGREED * length:
        return End(exact)
    unit = sympy.Integer(10) ** math.floor(math.log10(_AGREED * length))
    return End(tuple(round(entry / unit) * unit for entry in near), 10 * _AGREED * length)


def _floats(point: Vector) -> Array:
    return np.array([float(fraction_near(entry)) for entry in point])


def _path(
    slopes: Callable[[Array], Array], curvatures: Callable[[Array], Array], start: Array, length: float
) -> list[Array]:
    from scipy.integrate import LSODA

    solver = LSODA(
        lambda _, y: -slopes(start + y),
        0,
        np.zeros(2),
        1e300,
        rtol=1e-8,
        atol=1e-11 * length,
        jac=lambda _, y: -curvatures(start + y),
    )
    path = [start]
    while len(path) < _MOST_STEPS and solver.status == "running":
        solver.step()
        path.append(point := start + solver.y)
        if np.abs(solver.y).max() > _GONE * length:
            return path
        slope, curvature = slopes(point), curvatures(point)
        if not np.isfinite([*slope, *curvature.flat]).all():
            break
        # Newton's step is the distance that remains, unless some slope is left that it does not explain.
        step = np.linalg.lstsq(curvature, slope, rcond=1e-15)[0]
        if (
            np.abs(step).max() <= _SETTLED * length
            and np.abs(curvature @ step - slope).max() <= 1e-3 * np.abs(slope).max()
        ):
            return path
    raise Undecided


def _require_nothing_skipped(path: list[Array], slopes: Callable[[Array], Array], marks: list[Array]) -> None:
    """A long step may jump a narrow dip, which would show where the step passes closest to its centre."""
    for a, b in pairwise(path):
        for mark in marks if (step := b - a).any() else ():
            if 0 < (share := (mark - a) @ step / (step @ step)) < 1:
                ends, there = np.array([slopes(a), slopes(b)]), slopes(a + share * step)
                if not np.abs(there - ends.mean(axis=0)).max() <= np.abs(ends).max():
                    raise Undecided
