"""Whether a convex function lies above some quadratic of positive curvature that touches it at a point."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy

from grader.calculus.convexity import is_proven_convex
from grader.calculus.domains import Partial, hold_at
from grader.calculus.intervals import enclose, magnitude
from grader.calculus.landmarks import SCALES, Line, T, Vector, axes, directions
from grader.calculus.limits import limit, limit_bounds
from grader.calculus.local import is_smooth_at, slopes_along
from grader.calculus.pieces import germ, pieces
from grader.calculus.reals import apply, compare, is_finite, middle, sign
from grader.calculus.search import is_never
from grader.calculus.terms import INFINITY, ZERO, Expr, derivative, dot
from grader.calculus.work import Undecided, attempt


class Support(NamedTuple):
    """The quadratic `f(x) + slope·(y - x) + curvature·|y - x|²`."""

    slope: Vector
    curvature: Expr | None
    """None where there is such a quadratic, but none with this slope was confirmed."""


def support(f: Partial, variables: Vector, point: Vector) -> Support | None:
    """None if there is no such quadratic, which is so as soon as there is none on one line."""
    through = [Line(point, direction) for direction in directions(f.expression, variables, point)]
    verdicts = []
    for line in through:
        verdicts.append(attempt(_is_supported_on, line, f, variables))
        if verdicts[-1] is False:
            return None
    slope = tuple(_subgradient(f, variables, Line(point, axis)) for axis in axes(len(variables)))
    offsets = [x - a for x, a in zip(variables, point, strict=True)]
    gap = f.expression - f.at(dict(zip(variables, point, strict=True))) - dot(slope, offsets)
    is_smooth = is_smooth_at(f, dict(zip(variables, point, strict=True)))
    exists = verdicts == [True]
    for curvature in _curvatures(Partial(gap, f.domain), variables, through):
        rest = Partial(gap - curvature * dot(offsets, offsets), f.domain)
        is_convex = len(variables) > 1 and is_proven_convex(rest, variables)
        if (is_convex and is_smooth) or is_never(rest.below(ZERO), variables):
            return Support(slope, curvature)
        exists = exists or is_convex
    if exists:
        return Support(slope, None)
    raise Undecided


def _slopes(f: Partial, variables: Vector, line: Line) -> tuple[Expr, Expr]:
    """Outside its domain, a convex function is infinite."""
    _, before, after = slopes_along(f, variables, line)
    return -INFINITY if before is None else before, INFINITY if after is None else after


def _subgradient(f: Partial, variables: Vector, line: Line) -> Expr:
    before, after = _slopes(f, variables, line)
    return (
        apply(sympy.Add, before / 2, after / 2)
        if is_finite(before) and is_finite(after)
        else middle(before, after)
    )


def _is_supported_on(line: Line, f: Partial, variables: Vector) -> bool:
    """It has to curve at the point, where a corner will do, and to grow quadratically far from it."""
    before, after = _slopes(f, variables, line)
    if after == -INFINITY or before == INFINITY:
        return False
    f = f.changed(line.changes(variables))
    for side in (1, -1) if compare(before, after) == 0 else ():
        if not sign(limit(derivative(derivative(germ(f, T, ZERO, side).expression, T), T), T, ZERO, side)):
            return False
    parts = pieces(f, T)
    for h, end, side in ((parts[0].expression, -INFINITY, 1), (parts[-1].expression, INFINITY, -1)):
        if h is not None:
            divided = sympy.Add(*(term / T**2 for term in sympy.Add.make_args(h)))
            if sign(limit_bounds(divided, T, end, side)[0]) <= 0:
                return False
    return True


def _curvatures(gap: Partial, variables: Vector, through: list[Line]) -> Iterator[Expr]:
    """Powers of ten somewhat below the least that samples allow."""
    orders = []
    for line, t in ((line, side * scale) for line in through[:6] for scale in SCALES for side in (1, -1)):
        place = dict(zip(variables, line.at(t), strict=True))
        height = enclose(gap.expression, {x: (a, a) for x, a in place.items()})
        if height.sign > 0 and attempt(hold_at, gap.domain, place):
            orders.append(magnitude(height.low) - magnitude(enclose(t * t * dot(*[line.direction] * 2)).low))
    if abs(least := min(orders, default=0)) < 1000:
        yield from (sympy.Integer(10) ** (least * 3 // 10 - n) for n in (1, 3))
