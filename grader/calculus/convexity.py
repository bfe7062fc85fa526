"""Convexity on a function's domain, which has to be convex too.

In one variable the pieces decide. In two, rules of composition and the Hessian prove it, and lines refute it.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise, product
from typing import NamedTuple

import sympy

from grader.calculus import terms
from grader.calculus.domains import (
    NEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    Condition,
    Partial,
    conditions_of,
)
from grader.calculus.intervals import PRECISIONS, enclose, evaluate
from grader.calculus.landmarks import (
    SCALES,
    Line,
    T,
    Vector,
    axes,
    hessian,
    landmarks,
    linear_form,
    lines,
    normalised,
)
from grader.calculus.limits import limit
from grader.calculus.pieces import Piece, pieces
from grader.calculus.ranges import INNER, bounds, compositions
from grader.calculus.reals import compare, middle, sign, substitute
from grader.calculus.search import find, find_between, is_never, windows
from grader.calculus.terms import INFINITY, ZERO, Expr, derivative, is_constant, remembered, variables_of
from grader.calculus.work import Undecided, attempt
from grader.calculus.zeros import vanishes

Bends = frozenset[Vector]
"""Linear forms such that a convex function is strictly convex along any line on which one of them varies."""

_IN_EVERY_DIRECTION = frozenset(axes(2))
_THREE = sympy.symbols("start_ inner_ end_")
_EXCESS = 2 * _THREE[1] - _THREE[0] - _THREE[2]


class Chord(NamedTuple):
    """The function is undefined at the inner point, or else that is the midpoint and lies above the chord."""

    start: Vector
    inner: Vector
    end: Vector


def dent(f: Partial, variables: Vector) -> Chord | None:
    """None if it is convex."""
    if len(variables) == 1:
        return _dent_on(Line((ZERO,), axes(1)[0]), f, variables)
    if _proof(f, variables) is not None:
        return None
    a, b, c = hessian(f.expression, variables)
    domain = (*f.domain, *conditions_of(a + 3 * b + 7 * c))
    bent = (attempt(find, [*domain, Condition(h, NEGATIVE)], variables) for h in (a, c, a * c - b * b))

    def candidates() -> Iterator[Line]:
        yield from lines(_expressions(f), variables, most=12)
        for point in filter(None, bent):
            yield from lines(_expressions(f), variables, [point], most=6)
        yield from lines(_expressions(f), variables)

    for line in candidates():
        if chord := attempt(_dent_on, line, f, variables):
            return chord
    raise Undecided


def flat(f: Partial, variables: Vector) -> tuple[Vector, Vector] | None:
    """The ends of a segment on which a convex function is affine. None if it is strictly convex."""
    if len(variables) > 1 and _is_strict(_proof(f, variables) or ()):
        return None
    for line in lines(_expressions(f), variables) if len(variables) > 1 else [Line((ZERO,), axes(1)[0])]:
        on_line = f.changed(line.changes(variables))
        piece = _flat_piece(on_line, T) if len(variables) == 1 else attempt(_flat_piece, on_line, T)
        if piece:
            start = middle(piece.low, piece.high)
            return line.at(start), line.at(middle(start, piece.high))
    if len(variables) > 1:
        raise Undecided
    return None


def is_proven_convex(f: Partial, variables: Vector, *, strictly: bool = False) -> bool:
    """In two variables."""
    return (bends := _proof(f, variables)) is not None and (_is_strict(bends) or not strictly)


def _is_strict(bends: Iterable[Vector]) -> bool:
    return any(sign(a * d - b * c) for (a, b), (c, d) in combinations(bends, 2))


def _expressions(f: Partial) -> list[Expr]:
    return [*(condition.expression for condition in f.domain), f.expression]


def _flat_piece(f: Partial, x: Expr, low: Expr = -INFINITY, high: Expr = INFINITY) -> Piece | None:
    defined = (piece for piece in pieces(f, x, low, high) if piece.expression is not None)
    return next((p for p in defined if vanishes(derivative(derivative(p.expression, x), x), x, *p[:2])), None)


def _dent_on(line: Line, f: Partial, variables: Vector) -> Chord | None:
    f = f.changed(line.changes(variables))
    try:
        found = _triple(f, T)
    except Undecided:
        parts = (
            attempt(_triple, f, T, *window) for window in windows(_expressions(f), T, -INFINITY, INFINITY)
        )
        if not (found := _chord_near(f, T, _marks(f, T)) or next(filter(None, parts), None)):
            raise
    return Chord(*map(line.at, found)) if found else None


def _triple(f: Partial, x: Expr, low: Expr = -INFINITY, high: Expr = INFINITY) -> Vector | None:
    """The three points of a `Chord`, if it is not convex on the interval. They may reach beyond that."""
    parts = pieces(f, x, low, high)
    points = [point for piece in parts for point in (middle(*piece[:2]), piece.high)][:-1]
    inside = [n for n, point in enumerate(points) if f.at({x: point}) is not None]
    gaps = [(points[m], points[(m + n) // 2], points[n]) for m, n in pairwise(inside) if n > m + 1]
    if any(n > m + 2 for m, n in pairwise(inside)) or (fault := _fault(f, parts, x)) is None:
        return next(iter(gaps), None)
    # The centre of a narrow dip makes a plainer witness than its far skirts.
    centres = [*_marks(f, x), fault] if terms.calls_of(f.expression, terms.exp) else [fault]
    if not (found := _chord_near(f, x, centres) or next(iter(gaps), None)):
        raise Undecided
    return found


def _marks(f: Partial, x: Expr) -> list[Expr]:
    return [mark for (mark,) in landmarks([f.expression], (x,))[1:]]


def _chord_near(f: Partial, x: Expr, centres: Iterable[Expr]) -> Vector | None:
    """Three evenly spaced points, of which the second lies above the chord."""
    for centre, step, offset in product(centres, SCALES, (0, 1, -1)):
        triple = tuple(centre + (offset + n) * step for n in (-1, 0, 1))
        rough = [enclose(f.expression, {x: (point, point)}) for point in triple]
        if evaluate(_EXCESS, dict(zip(_THREE, rough, strict=True)), PRECISIONS[0]).sign < 0:
            continue
        a, b, c = (attempt(f.at, {x: point}) for point in triple)
        if a is not None and b is not None and c is not None and attempt(sign, 2 * b - a - c) == 1:
            return triple
    return None


def _fault(f: Partial, parts: Sequence[Piece], x: Expr) -> Expr | None:
    """A point near which it is not convex."""
    for left, right in pairwise(parts):
        if (value := f.at({x: (point := left.high)})) is None:
            continue
        sides = [(h, side) for h, side in ((left.expression, -1), (right.expression, 1)) if h is not None]
        jumps = [compare(value, limit(h, x, point, side)) for h, side in sides]
        # At an end of the domain, it may jump up.
        if -1 in jumps or (sides[1:] and any(jumps)):
            return point
        if sides[1:] and compare(*(limit(derivative(h, x), x, point, side) for h, side in sides)) > 0:
            return point
    for a, b, h in (piece for piece in parts if piece.expression is not None):
        if (
            point := find_between([Condition(derivative(derivative(h, x), x), NEGATIVE)], x, a, b)
        ) is not None:
            return point
    return None


@remembered
def _proof(f: Partial, variables: Vector) -> Bends | None:
    """None if no proof was found."""
    for n, (expression, signs) in enumerate(f.domain):
        outside = Condition(expression, frozenset({-1, 0, 1}) - signs)
        if is_never([*f.domain[:n], outside], variables):
            continue
        if signs == NONZERO or _bends(-expression, variables) is None:
            return None
    return _bends(f.expression, variables)


@remembered
def _bends(h: Expr, variables: Vector) -> Bends | None:
    """What the rules prove together, stopping once it is strictly convex."""
    if is_constant(h) or linear_form(h, variables):
        return frozenset()
    if along := _along_one_form(h, variables):
        return attempt(_of_one_form, *along)
    proven = None
    for rule in (_by_parts, _by_composition, _by_hessian):
        if (bends := attempt(rule, h, variables)) is not None:
            proven = bends.union(proven or ())
        if _is_strict(proven or ()):
            break
    return proven


def _along_one_form(h: Expr, variables: Vector) -> tuple[Expr, Vector] | None:
    """As a function of `INNER`, with the linear form that this stands for."""
    ways = (
        compositions(h)
        if len(variables_of(h)) > 1
        else [(h.xreplace({x: INNER}), x) for x in variables_of(h)]
    )
    return next(((outer, normalised(form)) for outer, u in ways if (form := linear_form(u, variables))), None)


def _of_one_form(outer: Expr, form: Vector) -> Bends | None:
    f = Partial.of(outer)
    return None if _triple(f, INNER) else frozenset([] if _flat_piece(f, INNER) else [form])


def _by_parts(h: Expr, variables: Vector) -> Bends | None:
    """Sums, maxima and positive multiples of convex functions are convex."""
    if h.is_Mul:
        varying = [arg for arg in h.args if not is_constant(arg)]
        return _bends(varying[0], variables) if not varying[1:] and sign(h / varying[0]) > 0 else None

    def form(term: Expr) -> object:
        return along[1] if (along := _along_one_form(term, variables)) else term

    def all_of(parts: Sequence[Expr]) -> list[Bends] | None:
        found = [_bends(part, variables) for part in parts] if parts[1:] else [None]
        return None if None in found else [bends for bends in found if bends is not None]

    if h.func == terms.larger and (both := all_of(h.args)):
        return _IN_EVERY_DIRECTION if all(map(_is_strict, both)) else both[0] & both[1]
    proven = None
    for key in (form, lambda term: term.is_polynomial() or form(term)) if h.is_Add else ():
        if found := all_of(terms.grouped(h, key)):
            proven = frozenset().union(*found, proven or ())
    return proven


def _by_composition(h: Expr, variables: Vector) -> Bends | None:
    """A convex function that rises, of a convex one; or that falls, of a concave one; or of a norm."""
    for outer, inner in compositions(h):
        if _is_convex_quadratic(inner, variables):
            # The square root of the quadratic less its minimum is a norm.
            radial = substitute(outer, {INNER: _least(inner, variables) + INNER**2})
            if _rises(radial, ZERO, INFINITY):
                is_strict = not _flat_piece(Partial.of(radial), INNER, ZERO, INFINITY)
                return _bends(inner, variables) if is_strict else frozenset()
        low, high = bounds(inner, {})
        for way in (1, -1):
            turned, ends = substitute(outer, {INNER: way * INNER}), (way * low, way * high)[::way]
            if attempt(_rises, turned, *ends) and (bends := _bends(way * inner, variables)) is not None:
                return frozenset() if _is_level(turned, *ends) else bends
    return None


def _rises(outer: Expr, low: Expr, high: Expr) -> bool:
    """Whether it is convex, continuous and nowhere falling."""
    f, slope = Partial.of(outer), derivative(outer, INNER)
    if terms.calls_of(outer, terms.signum, terms.floor) or _triple(f, INNER, low, high):
        return False
    return find_between([*f.domain, *Partial.of(slope).below(ZERO)], INNER, low, high) is None


def _is_level(outer: Expr, low: Expr, high: Expr) -> bool:
    """Whether it is constant on some piece."""
    parts = pieces(Partial.of(outer), INNER, low, high)
    return any(h is not None and vanishes(derivative(h, INNER), INNER, a, b) for a, b, h in parts)


def _is_convex_quadratic(h: Expr, variables: Vector) -> bool:
    a, b, c = hessian(h, variables)
    is_quadratic = not terms.calls_of(h, *terms.KINKS) and all(map(is_constant, (a, b, c)))
    return is_quadratic and sign(a) > 0 and sign(a * c - b * b) > 0


def _least(quadratic: Expr, variables: Vector) -> Expr:
    (a, b, c), origin = hessian(quadratic, variables), dict.fromkeys(variables, ZERO)
    p, q = (substitute(derivative(quadratic, variable), origin) for variable in variables)
    return substitute(quadratic, origin) - (c * p * p - 2 * b * p * q + a * q * q) / (2 * (a * c - b * b))


def _by_hessian(h: Expr, variables: Vector) -> Bends | None:
    """Where it is analytic on an open convex set, which its own domain has to be."""
    domain = [Condition(u, signs if signs == NONZERO else POSITIVE) for u, signs in conditions_of(h)]
    is_whole = all(is_never([Condition(u, NONPOSITIVE)], variables) for u, _ in domain)
    is_open = list(conditions_of(h)) == domain and all(
        signs == POSITIVE and linear_form(u, variables) for u, signs in domain
    )
    if terms.calls_of(h, *terms.KINKS) or not (is_whole or is_open):
        return None
    a, b, c = hessian(h, variables)
    determinant = sympy.Add(a * c, -b * b)
    if any(find([*domain, Condition(entry, NEGATIVE)], variables) for entry in (a, c, determinant)):
        return None
    # On the whole plane, an analytic convex function that is affine on a segment is so on all parallel lines.
    if is_whole:
        is_strict = attempt(find, [Condition(determinant, POSITIVE)], variables) is not None
    else:
        is_strict = is_never([*domain, Condition(determinant, NONPOSITIVE)], variables)
    return _IN_EVERY_DIRECTION if is_strict else frozenset()
