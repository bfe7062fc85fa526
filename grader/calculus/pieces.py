"""A function of one variable as pieces, on each of which it is analytic or undefined."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import sympy

from grader.calculus import terms
from grader.calculus.domains import Condition, Partial
from grader.calculus.intervals import as_fraction, enclose
from grader.calculus.limits import limit, limit_bounds
from grader.calculus.reals import PI, apply, by_size, compare, in_order, is_finite, middle, sign, substitute
from grader.calculus.terms import INFINITY, ONE, Expr, derivative, is_constant, is_root, parts_of, remembered
from grader.calculus.work import Undecided, attempt
from grader.calculus.zeros import sign_between, zeros

_MOST_STEPS = 60
"""Of a `floor`."""


class Piece(NamedTuple):
    """An open interval."""

    low: Expr
    high: Expr
    expression: Expr | None
    """None outside the domain."""

    def ends(self) -> tuple[tuple[Expr, int], tuple[Expr, int]]:
        """Each with the side from which the piece nears it."""
        return (self.low, 1), (self.high, -1)


def where(conditions: Iterable[Condition], x: Expr, low: Expr, high: Expr) -> tuple[list[Piece], list[Expr]]:
    """The open intervals in which they all hold, and the points at which they may hold besides."""
    kept = [Piece(low, high, None)]
    points: list[Expr] = []
    for expression, signs in conditions:
        pending, kept = kept, []
        for interval in pending:
            if not (possible := enclose(expression, {x: interval[:2]}).signs) & signs:
                continue
            if possible <= signs:
                kept.append(interval)
                continue
            for a, b, h in _smooth(expression, x, interval.low, interval.high):
                possible = enclose(h, {x: (a, b)}).signs
                cuts = zeros(h, x, a, b) if possible & signs and possible - signs else ()
                points += [*cuts, b] if b != interval.high else cuts
                if possible & signs:
                    cells = pairwise((a, *cuts, b))
                    kept += [
                        Piece(*c, None) for c in cells if possible <= signs or sign_between(h, x, *c) in signs
                    ]
    return kept, points


@remembered
def pieces(f: Partial, x: Expr, low: Expr = -INFINITY, high: Expr = INFINITY) -> tuple[Piece, ...]:
    """They cover the interval, in order, but for the points between them."""
    intervals, points = where(f.domain, x, low, high)
    defined = {piece.low: piece for a, b, _ in intervals for piece in _smooth(f.expression, x, a, b)}
    cuts = in_order([low, high, *points, *(end for piece in defined.values() for end in piece[:2])])
    return tuple(defined.get(a) or Piece(a, b, None) for a, b in pairwise(cuts))


def _smooth(h: Expr, x: Expr, low: Expr, high: Expr, done: frozenset[Expr] = frozenset()) -> Iterator[Piece]:
    """Takes out its kinks from the inside. `done` are the roots whose bases have no zero here."""
    rough = (p for p in parts_of(h) if p.func in terms.KINKS or (is_root(p) and p not in done))
    if (part := next(rough, None)) is None:
        yield Piece(low, high, h)
        return
    switches = [terms.switch_of(part)]
    if part.func == terms.floor:
        first, last = (math.floor(as_fraction(end)) for end in enclose(part.args[0], {x: (low, high)}))
        if last - first > _MOST_STEPS:
            raise Undecided
        switches = [part.args[0] - n for n in range(first, last + 1)]
    cuts = in_order(z for switch in switches for z in zeros(switch, x, low, high))
    for a, b in pairwise((low, *cuts, high)):
        if is_root(part):
            changes = {} if sign_between(part.base, x, a, b) else {part: terms.ZERO}
        elif part.func == terms.floor:
            changes = {part: substitute(part, {x: middle(a, b)})}
        else:
            changes = {part: terms.branch_of(part, sign_between(switches[0], x, a, b))}
        yield from _smooth(substitute(h, changes), x, a, b, done | {part})


def period_of(expressions: Sequence[Expr], x: Expr) -> Expr | None:
    """A common period, where x enters only through sines and cosines of commensurable frequencies."""
    waves = [w for h in expressions for w in terms.calls_of(h, terms.sin, terms.cos)]
    rates = {wave: rate for wave in waves if is_constant(rate := derivative(wave.args[0], x)) and rate != 0}
    rates = {w: rate for w, rate in rates.items() if not terms.calls_of(w, *terms.KINKS)}
    others = dict.fromkeys(rates, sympy.Symbol("wave_"))
    if not rates or any(_occurs(x, h, others) for h in expressions):
        return None
    first = next(iter(rates.values()))
    ratios = [apply(sympy.Mul, rate, 1 / first) for rate in rates.values()]
    if not all(ratio.is_Rational for ratio in ratios):
        return None
    return 2 * PI * sign(first) * math.lcm(*(ratio.q for ratio in ratios)) / first


def _occurs(x: Expr, h: Expr, apart_from: Iterable[Expr]) -> bool:
    return h not in apart_from and (h == x or any(_occurs(x, arg, apart_from) for arg in h.args))


def one_period(expressions: Sequence[Expr], x: Expr, low: Expr, high: Expr) -> tuple[Expr, Expr] | None:
    """A part of the interval in which periodic expressions do all that they do."""
    if (period := period_of(expressions, x)) is None:
        return None
    start = low if is_finite(low) else high - 3 * period / 2 if is_finite(high) else -period / 2
    return (start, start + 3 * period / 2) if compare(start + 3 * period / 2, high) <= 0 else None


def turning_points(parts: Sequence[Piece], x: Expr) -> Iterator[Expr]:
    """Points between the outer ends at which it takes any minimum and any maximum that it has there."""
    yield from (piece.high for piece in parts[:-1])
    for a, b, h in (piece for piece in parts if piece.expression is not None):
        turns = zeros(rate := derivative(h, x), x, a, b)
        yield from turns or ([] if attempt(sign_between, rate, x, a, b) else [middle(a, b)])


def end_limits(parts: Sequence[Piece], x: Expr) -> list[tuple[Expr, Piece, int]]:
    """The lower and upper limits at the ends of each piece, with the side from which it nears that end."""
    return [
        (value, piece, side)
        for piece in parts
        if piece.expression is not None
        for end, side in piece.ends()
        for value in limit_bounds(piece.expression, x, end, side)
    ]


def span(h: Expr, x: Expr, low: Expr, high: Expr) -> tuple[Expr, Expr]:
    """Its infimum and its supremum on a closed interval."""
    f, (low, high) = Partial.of(h), one_period([h], x, low, high) or (low, high)
    parts = pieces(f, x, low, high) if compare(low, high) else ()
    taken = (f.at({x: point}) for point in (*turning_points(parts, x), *filter(is_finite, (low, high))))
    values = [
        *(value for value in taken if value is not None),
        *(value for value, _, _ in end_limits(parts, x)),
    ]
    if not values:
        raise Undecided
    return min(values, key=by_size), max(values, key=by_size)


def germ(f: Partial, x: Expr, point: Expr, side: int) -> Piece:
    """The piece that adjoins a point on this side."""
    for width in (ONE, ONE / 10**3, ONE / 10**7, ONE / 10**13):
        if parts := attempt(pieces, f, x, *in_order((point, point + side * width))):
            return parts[0 if side > 0 else -1]
    raise Undecided


def slope(f: Partial, x: Expr, point: Expr, side: int) -> Expr | None:
    """The one-sided derivative, which is infinite at a jump. None if that side is outside the domain."""
    if (h := germ(f, x, point, side).expression) is None:
        return None
    if jump := compare(limit(h, x, point, side), f.at({x: point})):
        return INFINITY * jump * side
    return limit(derivative(h, x), x, point, side)
