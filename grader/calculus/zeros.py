"""All the zeros of an expression in one variable, on an open interval where it is analytic.

Those of a polynomial are isolated exactly. Others lie between the zeros of a derivative, by Rolle's theorem,
or are found by halving the interval until some derivative is enclosed away from zero.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import sympy
from mpmath import libmp
from mpmath.libmp import libmpi

from grader.calculus import terms
from grader.calculus.factors import factors, plain_factors
from grader.calculus.intervals import PRECISIONS, Interval, enclose, evaluate, magnitude, reciprocal
from grader.calculus.limits import limit
from grader.calculus.reals import (
    apply,
    compare,
    constant,
    in_order,
    is_finite,
    middle,
    sign,
    sign_at,
    spread_of,
    substitute,
)
from grader.calculus.terms import HALF, ONE, Expr, derivative, is_constant, parts_of, remembered
from grader.calculus.work import Undecided, attempt

_DEEPEST, _MOST_PARTS = 5, 400
_MOST_BOXES, _HIGHEST_ORDER, _MOST_ZEROS = 300, 7, 80
_MOST_REFINEMENTS = 400
_FARTHEST = 80
"""In binary orders of magnitude."""


@remembered
def zeros(h: Expr, x: Expr, low: Expr, high: Expr, depth: int = 0) -> tuple[Expr, ...]:
    """Ascending; none if it is zero throughout. A point that cannot be told from a zero is listed."""
    if enclose(h, {x: (low, high)}).sign:
        return ()
    found = (z for part in plain_factors(h) for z in _of_sum(part, x, low, high, depth))
    inside = (z for z in found if compare(low, z) < 0 < compare(high, z))
    return tuple(in_order(z for z in inside if not attempt(sign_at, h, {x: z})))


def sign_between(h: Expr, x: Expr, low: Expr, high: Expr) -> int:
    """On an interval in which it has no zero, unless it is zero throughout."""
    return sign_at(h, {x: middle(low, high)})


def vanishes(h: Expr, x: Expr, low: Expr, high: Expr) -> bool:
    """Whether it is zero throughout, as an analytic function is if it is zero at arbitrary points."""
    first = middle(low, high)
    width = middle(first, high) - first
    return not any(sign_at(h, {x: first + width * sympy.Rational(n, 104_729)}) for n in (38_611, 81_283))


def _of_sum(h: Expr, x: Expr, low: Expr, high: Expr, depth: int) -> list[Expr]:
    box = {x: (low, high)}
    if enclose(h, box).sign:
        return []
    if _is_polynomial(h) and is_constant(slope := derivative(h, x)):
        return [apply(sympy.Mul, -substitute(h, {x: terms.ZERO}), 1 / slope)] if sign(slope) else []
    # Where two parts never have opposite signs, the sum is zero only if both are.
    for term in h.args if h.is_Add else ():
        if not enclose(term, box).signs | enclose(h - term, box).signs >= {-1, 1}:
            own = attempt(zeros, term, x, low, high, depth)
            if own is not None and not vanishes(term, x, low, high):
                return list(own)
    if attempt(vanishes, h, x, low, high):
        return []
    ways = (_by_factors, _by_halving)
    for way in ways[::-1] if terms.calls_of(h, terms.sin, terms.cos) else ways:
        if (found := attempt(way, h, x, low, high, depth)) is not None:
            return found
    raise Undecided


def _is_polynomial(h: Expr) -> bool:
    return all(
        is_constant(p) or p.is_Symbol or p.is_Add or p.is_Mul or (p.is_Pow and p.exp.is_Integer and p.exp > 0)
        for p in parts_of(h)
    )


def _by_factors(h: Expr, x: Expr, low: Expr, high: Expr, depth: int) -> list[Expr]:
    found: list[Expr] = []
    parts = attempt(factors, h)
    for factor in [h] if parts is None else parts:
        if _is_polynomial(factor) and not any(is_constant(p) and not p.is_Rational for p in parts_of(factor)):
            found += _polynomial_roots(factor, x)
        elif terms.calls_of(factor, terms.sin, terms.cos):
            found += _by_halving(factor, x, low, high, depth)
        elif not (enclose(factor, {x: (low, high)}).sign or vanishes(factor, x, low, high)):
            found += _by_rolle(factor, x, low, high, depth)
    return found


@remembered
def _polynomial_roots(h: Expr, x: Expr) -> tuple[Expr, ...]:
    if max((p.exp for p in parts_of(h) if p.is_Pow), default=1) > _MOST_PARTS // 3:
        raise Undecided
    polynomial = sympy.Poly(h, x).sqf_part()
    if polynomial.degree() == 2:
        a, b, c = polynomial.all_coeffs()
        root = attempt(apply, sympy.Pow, b * b - 4 * a * c, HALF)
        return () if root is None else ((-b - root) / (2 * a), (-b + root) / (2 * a))
    if polynomial.degree() <= 1:
        return tuple(polynomial.ground_roots()) if polynomial.degree() == 1 else ()
    brackets, simple = polynomial.intervals(fast=True, sqf=True), polynomial.as_expr()
    exact = [a for a, b in brackets if a == b]
    if exact:
        return (*exact, *_polynomial_roots(polynomial.quo(sympy.Poly(x - exact[0], x)).as_expr(), x))
    return tuple(_root(simple, x, a, b) for a, b in brackets)


def _by_rolle(h: Expr, x: Expr, low: Expr, high: Expr, depth: int) -> list[Expr]:
    if depth > _DEEPEST or len(parts_of(h)) > _MOST_PARTS:
        raise Undecided
    depth += not _is_polynomial(h)
    divisor, quotient = _with_a_term_freed(h)
    found = list(zeros(divisor, x, low, high, depth))
    for a, b in list(pairwise((low, *found, high))):
        turns = zeros(derivative(quotient, x), x, a, b, depth)
        found += [*turns, *(z for ends in pairwise((a, *turns, b)) for z in _crossing(quotient, x, *ends))]
    return found


def _with_a_term_freed(h: Expr) -> tuple[Expr, Expr]:
    """A divisor, and a quotient with a constant or a logarithm for a term, which a derivative removes."""
    groups: dict[Expr, Expr] = {}
    for term in sympy.Add.make_args(h):
        rest = sympy.Mul(*(factor for factor in sympy.Mul.make_args(term) if not _is_polynomial(factor)))
        groups[rest] = groups.get(rest, 0) + term / rest
    if list(groups) == [ONE]:
        return ONE, h

    def logarithm(rest: Expr) -> Expr:
        found = (f for f in sympy.Mul.make_args(rest) if f.as_base_exp()[0].func in (terms.log, terms.atan))
        return next(found, ONE)

    rest = min(groups, key=lambda rest: (logarithm(rest) == 1, len(parts_of(groups[rest]))))
    divisor = groups[rest] * rest / logarithm(rest)
    return divisor, sympy.Add(*(coefficient * each / divisor for each, coefficient in groups.items()))


def _by_halving(h: Expr, x: Expr, low: Expr, high: Expr, _depth: int) -> list[Expr]:
    slopes = [h, derivative(h, x)]
    while len(slopes) <= _HIGHEST_ORDER and len(parts_of(slopes[-1])) < _MOST_PARTS // 8:
        slopes.append(derivative(slopes[-1], x))
    if (parts := _halves(tuple(slopes), x, low, high)) is None:
        raise Undecided
    found = [b for _, b, _ in parts if b != high]
    for a, b, order in parts:
        cuts: list[Expr] = []
        for slope in reversed(slopes[:order]):
            crossings = [z for ends in pairwise((a, *cuts, b)) for z in _crossing(slope, x, *ends)]
            cuts = in_order([*crossings, *(cut for cut in cuts if not sign_at(slope, {x: cut}))])
        found += cuts
    return found


@remembered
def _halves(slopes: tuple[Expr, ...], x: Expr, low: Expr, high: Expr) -> list[tuple[Expr, Expr, int]] | None:
    """Parts of the interval, each with the order of a derivative that has no zero in it."""
    parts, pending = [], [(low, high)]
    for _ in range(_MOST_BOXES):
        a, b = pending.pop()
        if (order := _order_without_zero(slopes, x, a, b)) is not None:
            parts.append((a, b, order))
        elif abs(magnitude(enclose(cut := middle(a, b)).low)) <= _FARTHEST:
            pending += [(a, cut), (cut, b)]
        else:
            break
        if sum(order for _, _, order in parts) > _MOST_ZEROS:
            break
        if not pending:
            return parts
    return None


def _order_without_zero(slopes: tuple[Expr, ...], x: Expr, a: Expr, b: Expr) -> int | None:
    """That of the first derivative that is nowhere zero."""
    known = {x: enclose(x, {x: (a, b)})}
    if (
        order := next((n for n, s in enumerate(slopes) if evaluate(s, known, PRECISIONS[0]).sign), None)
    ) is not None:
        return order
    # Far out, one term may outweigh the others.
    parts = sympy.Add.make_args(slopes[0]) if not (is_finite(a) and is_finite(b)) else ()
    for term in (part for part in parts if known[part].sign):
        if evaluate(sympy.Add(*(part / term for part in parts)), known, PRECISIONS[0]).sign:
            return 0
    return None


def _crossing(h: Expr, x: Expr, low: Expr, high: Expr) -> Iterator[Expr]:
    """Its zero, if any, on an interval where it is strictly monotone."""
    near = middle(low, high)
    if not (there := sign_at(h, {x: near})):
        yield near
        return
    side = there * sign_at(derivative(h, x), {x: near})
    if not side:
        raise Undecided
    end = low if side > 0 else high
    if (value := attempt(substitute, h, {x: end}) if is_finite(end) else None) is not None:
        if sign(value) == -there:
            yield _root(h, x, *in_order((near, end)))
        return
    for power in (2**n for n in range(9)):
        far = end + (near - end) / 2**power if is_finite(end) else near - side * 2**power * (abs(near) + 1)
        if attempt(sign_at, h, {x: far}) == -there:
            yield _root(h, x, *in_order((near, far)))
            return
    if sign(limit(h, x, end, side)) == -there:
        raise Undecided


def _root(h: Expr, x: Expr, low: Expr, high: Expr) -> Expr:
    """The only one in a bracket at whose ends it has opposite signs."""
    if sign(low) < 0 < sign(high) and not sign_at(h, {x: terms.ZERO}):
        return terms.ZERO
    slope, at_low = derivative(h, x), sign_at(h, {x: low})

    def enclosure(bits: int) -> Interval:
        """By the interval Newton method, with a bisection at each step."""
        bracket = enclose(x, {x: (low, high)}, bits)
        for _ in range(_MOST_REFINEMENTS):
            rate, before = evaluate(slope, {x: bracket}, bits), bracket
            # A step from zero itself finds a root however near to zero it is.
            cut = libmp.fzero if rate.sign and libmp.fzero in bracket else _cut(bracket, bits)
            value = evaluate(h, {x: Interval(cut, cut)}, bits)
            if value.sign:
                bracket = Interval(cut, bracket.high) if value.sign == at_low else Interval(bracket.low, cut)
            elif not rate.sign:
                near = libmp.mpf_shift(libmpi.mpi_delta(bracket, bits), -bits // 2)
                tight = Interval(libmp.mpf_sub(cut, near), libmp.mpf_add(cut, near))
                if [evaluate(h, {x: Interval(end, end)}, bits).sign for end in tight] == [at_low, -at_low]:
                    bracket = tight
            if rate.sign:
                a, b = libmpi.mpi_sub((cut, cut), libmpi.mpi_mul(value, reciprocal(rate, bits), bits), bits)
                bracket = Interval(
                    a if libmp.mpf_gt(a, bracket.low) else bracket.low,
                    b if libmp.mpf_lt(b, bracket.high) else bracket.high,
                )
            if bracket == before or (rate.sign and not value.sign and _is_narrow(before, bits)):
                break
        return bracket

    first = enclosure(PRECISIONS[0])
    spread = spread_of(h, {x: first})
    return constant((h, low, high), lambda bits: first if bits == PRECISIONS[0] else enclosure(bits), spread)


def _is_narrow(bracket: Interval, bits: int) -> bool:
    return magnitude(libmpi.mpi_delta(bracket, bits)) < magnitude(bracket.low) - bits // 2


def _cut(bracket: Interval, bits: int) -> Any:
    """The middle: by orders of magnitude, where the ends differ in theirs."""
    small, large = sorted(bracket, key=lambda end: (end != libmp.fzero, magnitude(end)))
    if bracket.signs >= {-1, 1}:
        return libmp.fzero
    orders = 8 if small == libmp.fzero else (magnitude(large) - magnitude(small)) // 2
    return libmp.mpf_shift(large, -orders) if orders > 1 else libmpi.mpi_mid(bracket, bits)
