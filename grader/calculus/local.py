"""What a function does next to one point: its gradient, and whether it gets lower there."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import sympy

from grader.calculus import terms
from grader.calculus.domains import NEGATIVE, Condition, Partial, Place, restricted
from grader.calculus.landmarks import Line, T, Vector, axes, directions, hessian
from grader.calculus.pieces import germ, slope
from grader.calculus.reals import compare, in_order, is_finite, middle, sign_at, substitute
from grader.calculus.search import find_between, is_excluded
from grader.calculus.sweep import neighbourhood
from grader.calculus.terms import HALF, ONE, ZERO, Expr, derivative, dot, is_root, parts_of
from grader.calculus.work import Undecided, attempt
from grader.calculus.zeros import sign_between, zeros

_MOST_SIGNS = 6
_REACHES = (ONE, ONE / 10**3, ONE / 10**7, ONE / 10**13)


class Corner(NamedTuple):
    """A line on which the slopes before and after the point are not those of any gradient."""

    direction: Vector
    before: Expr | None
    after: Expr | None
    """None outside the domain."""


def slopes_along(f: Partial, variables: Vector, line: Line) -> Corner:
    on_line = f.changed(line.changes(variables))
    return Corner(line.direction, slope(on_line, T, ZERO, -1), slope(on_line, T, ZERO, 1))


def gradient(f: Partial, variables: Vector, point: Vector) -> Vector | Corner:
    place = dict(zip(variables, point, strict=True))
    if is_smooth_at(f, place):
        return tuple(substitute(derivative(f.expression, x), place) for x in variables)
    partials: list[Expr] = []
    for direction in directions(f.expression, variables, point):
        found = _, before, after = slopes_along(f, variables, Line(point, direction))
        if before is None or after is None or compare(before, after) or not is_finite(after):
            return found
        if len(partials) < len(variables):
            partials.append(after)
        elif compare(after, dot(partials, direction)):
            return found
    if len(variables) > 1 and not _has_continuous_gradient(f.expression, variables, place):
        raise Undecided
    return tuple(partials)


def is_smooth_at(f: Partial, place: Place) -> bool:
    parts = parts_of(f.expression)
    edges = [
        terms.switch_of(p) - p if p.func == terms.floor else terms.switch_of(p) for p in parts if _is_rough(p)
    ]
    return all(sign_at(edge, place) for edge in (*(condition.expression for condition in f.domain), *edges))


def _is_rough(part: Expr) -> bool:
    return part.func in terms.KINKS or is_root(part)


def _has_continuous_gradient(h: Expr, variables: Vector, place: Place) -> bool:
    """Whether all the branches that meet at the point have one value and one gradient there."""
    for each in (h, *(derivative(h, x) for x in variables)):
        signs = [s for s in terms.calls_of(each, terms.signum) if not sign_at(s.args[0], place)]
        if len(signs) > _MOST_SIGNS or terms.calls_of(each, terms.floor):
            return False
        branches = (
            dict(zip(signs, chosen, strict=True)) for chosen in product((ONE, -ONE), repeat=len(signs))
        )
        if in_order(substitute(each, {**place, **branch}) for branch in branches)[1:]:
            return False
    return True


def lower_nearby(f: Partial, variables: Vector, point: Vector) -> Vector | None:
    """A lower point, in a region of such that reaches the given one. None at a local minimum."""
    place = dict(zip(variables, point, strict=True))
    gain = Partial(f.expression - f.at(place), f.domain)
    if len(variables) == 1:
        return _lower_on(gain, variables, (point[0] + T,))
    straight = (Line(point, direction).at(T) for direction in directions(f.expression, variables, point))
    if found := next(filter(None, (attempt(_lower_on, gain, variables, path) for path in straight)), None):
        return found
    if is_smooth_at(f, place) and not any(sign_at(derivative(f.expression, x), place) for x in variables):
        a, b, c = hessian(f.expression, variables)
        if sign_at(a, place) > 0 and sign_at(a * c - b * b, place) > 0:
            return None
    for reach in _REACHES:
        if is_excluded(
            Condition(gain.expression, NEGATIVE), {x: (a - reach, a + reach) for x, a in place.items()}
        ):
            return None
    for order in (1, -1):
        try:
            found = _lower_in_a_region(gain.below(ZERO), variables[::order], point[::order])
        except Undecided:
            continue
        return found and found[::order]
    if found := next(
        filter(None, (attempt(_lower_on, gain, variables, path) for path in _curves(point))), None
    ):
        return found
    raise Undecided


def _lower_on(gain: Partial, variables: Vector, path: Vector) -> Vector | None:
    """On a curve that is at the point for T = 0."""
    on_path = gain.changed(dict(zip(variables, path, strict=True)))
    for side in (1, -1):
        low, high, h = germ(on_path, T, ZERO, side)
        if h is None:
            continue
        far = high if side > 0 else low
        stretches = (in_order((ZERO, far * reach)) for reach in _REACHES)
        for a, b in stretches:
            if (cuts := attempt(zeros, h, T, a, b)) is not None:
                break
        else:
            raise Undecided
        cell = (a, [*cuts, b][0]) if side > 0 else ([a, *cuts][-1], b)
        if sign_between(h, T, *cell) < 0:
            return tuple(substitute(entry, {T: middle(*cell)}) for entry in path)
    return None


def _lower_in_a_region(conditions: Sequence[Condition], variables: Vector, point: Vector) -> Vector | None:
    (x, y), (a, b) = variables, point
    if any(terms.calls_of(condition.expression, terms.signum) for condition in conditions):
        raise Undecided
    beside, reach = neighbourhood(conditions, x, y, a, b)
    for abscissa in beside:
        if (
            found := find_between(restricted(conditions, {x: abscissa}), y, b - reach, b + reach)
        ) is not None:
            return abscissa, found
    return None


def _curves(point: Vector) -> Iterator[Vector]:
    """Parabolas and cubics that touch an axis."""
    for power, factor, side, (u, v) in product(
        (2, 3), (ONE, 3 * HALF, HALF, 3), (1, -1), (axes(2), axes(2)[::-1])
    ):
        offset = side * factor * T**power
        yield tuple(sympy.Add(a, T * p, offset * q) for a, p, q in zip(point, u, v, strict=True))
