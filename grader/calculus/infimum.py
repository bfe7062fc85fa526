"""How low a function of one variable gets on an interval, and whether it gets there."""

from itertools import chain
from typing import NamedTuple

from grader.calculus.domains import NONPOSITIVE, Condition, Partial
from grader.calculus.pieces import end_limits, one_period, pieces, turning_points
from grader.calculus.reals import by_size, compare, middle
from grader.calculus.search import find_between
from grader.calculus.terms import INFINITY, Expr
from grader.calculus.work import attempt


class Bottom(NamedTuple):
    value: Expr | None
    """The infimum, which may be minus infinity. None if the function is undefined at `point`."""
    point: Expr
    """Where it is attained, or else approached."""
    is_attained: bool = False
    is_exact: bool = True
    """If not, the minimum is attained and is at most `value`, the function's value at `point`."""


def bottom(f: Partial, x: Expr, low: Expr, high: Expr, closed_ends: list[Expr]) -> Bottom:
    expressions = [f.expression, *(condition.expression for condition in f.domain)]
    if compare(low, high) == 0:
        return Bottom(f.at({x: low}), low, True)
    period = one_period(expressions, x, low, high)
    parts = pieces(f, x, *(period or (low, high)))
    joints = [*closed_ends, *(piece.high for piece in parts[:-1])]
    for point in (*(middle(a, b) for a, b, h in parts if h is None), *joints):
        if f.at({x: point}) is None:
            return Bottom(None, point)

    # Away from the pieces' ends it is continuous, so a value as low as their lowest limit means a minimum.
    level, piece, side = min(end_limits(parts, x), key=lambda found: by_size(found[0]))
    approached = Bottom(level, piece.low if side > 0 else piece.high)
    if level == -INFINITY:
        return approached
    turns = attempt(lambda: list(turning_points(parts, x)))
    if turns is not None:
        best = min((*closed_ends, *turns), key=lambda point: by_size(f.at({x: point})), default=None)
        is_attained = best is not None and compare(f.at({x: best}), level) <= 0
        return Bottom(f.at({x: best}), best, True) if is_attained else approached
    # It has too many turning points to list.
    samples = (point for point in (*joints, middle(low, high)) if compare(f.at({x: point}), level) <= 0)
    inner = (find_between([Condition(h - level, NONPOSITIVE)], x, a, b) for a, b, h in parts)
    point = next((point for point in chain(samples, inner) if point is not None), None)
    return approached if point is None else Bottom(f.at({x: point}), point, True, is_exact=False)
