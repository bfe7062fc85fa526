"""Where to look for a witness: at the points and along the lines that a formula itself singles out."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, islice
from typing import NamedTuple

import sympy

from grader.calculus import terms
from grader.calculus.reals import apply, sign, substitute
from grader.calculus.terms import ONE, ZERO, Expr, derivative, is_constant, parts_of, remembered
from grader.calculus.work import attempt

Vector = tuple[Expr, ...]

T = sympy.Symbol("along_")
"""The variable on a line."""
SCALES = tuple(sympy.Integer(10) ** n for n in sorted(range(-12, 13), key=abs))

_MOST_LANDMARKS, _MOST_DIRECTIONS = 12, 12


class Line(NamedTuple):
    origin: Vector
    direction: Vector

    def at(self, t: Expr) -> Vector:
        return tuple(apply(sympy.Add, a, t * b) for a, b in zip(self.origin, self.direction, strict=True))

    def changes(self, variables: Sequence[Expr]) -> dict[Expr, Expr]:
        return dict(zip(variables, self.at(T), strict=True))


@remembered
def linear_form(h: Expr, variables: Vector) -> Vector | None:
    """The gradient of an affine expression that is not constant."""
    slopes = tuple(derivative(h, variable) for variable in variables)
    is_affine = all(map(is_constant, slopes)) and not terms.calls_of(h, *terms.KINKS)
    return slopes if is_affine and any(map(sign, slopes)) else None


def normalised(direction: Vector) -> Vector:
    """With 1 for its first entry that is not zero."""
    first = next(entry for entry in direction if sign(entry))
    return tuple(apply(sympy.Mul, entry, 1 / first) for entry in direction)


def _planes(expressions: Iterable[Expr], variables: Vector) -> list[tuple[Vector, Expr]]:
    """The gradient and the value at the origin of each affine part, those that are shifted first."""
    parts = [part for h in expressions for part in parts_of(h)]
    parts += [terms.switch_of(part) for part in parts if part.func == terms.larger]
    found: dict[tuple[Vector, Expr], None] = {}
    for part in (*parts, *variables):
        if (form := linear_form(part, variables)) and (
            offset := attempt(substitute, part, dict.fromkeys(variables, ZERO))
        ) is not None:
            *form_, offset = normalised((*form, offset))
            found[tuple(form_), offset] = None
    return sorted(found, key=lambda plane: plane[1] == 0)


def landmarks(expressions: Iterable[Expr], variables: Vector) -> list[Vector]:
    """The origin, and the points at which affine parts are zero."""
    planes, points = _planes(expressions, variables), [(ZERO,) * len(variables)]
    if len(variables) == 1:
        points += [(-offset,) for _, offset in planes]
    else:
        for ((a, b), p), ((c, d), q) in combinations(planes[: 2 * _MOST_LANDMARKS], 2):
            if sign(determinant := a * d - b * c):
                points.append(((b * q - d * p) / determinant, (c * p - a * q) / determinant))
    return list(dict.fromkeys(points))[:_MOST_LANDMARKS]


def axes(count: int) -> list[Vector]:
    return [tuple(ONE if i == j else ZERO for j in range(count)) for i in range(count)]


def directions(h: Expr, variables: Vector, point: Vector) -> list[Vector]:
    """The axes and diagonals, those along which an affine part is constant, and those of least curvature."""
    if len(variables) == 1:
        return axes(1)
    place = dict(zip(variables, point, strict=True))
    a, b, c = (attempt(substitute, entry, place) or ZERO for entry in hessian(h, variables))
    found = [*axes(2), (ONE, ONE), (ONE, -ONE), (-b, a), (c, -b)]
    found += [(-form[1], form[0]) for form, _ in _planes([h], variables)]
    found += [(ONE, 2 * ONE), (2 * ONE, -ONE)]
    usable = (attempt(normalised, each) for each in found if any(attempt(sign, entry) for entry in each))
    return list(dict.fromkeys(filter(None, usable)))[:_MOST_DIRECTIONS]


def hessian(h: Expr, variables: Vector) -> tuple[Expr, Expr, Expr]:
    """Its upper triangle, in two variables."""
    x, y = variables
    return derivative(derivative(h, x), x), derivative(derivative(h, x), y), derivative(derivative(h, y), y)


def lines(
    expressions: Sequence[Expr], variables: Vector, first: Sequence[Vector] = (), most: int = 60
) -> Iterator[Line]:
    """Through the `first` points, the landmarks, and points beside those."""
    points = [*first, *landmarks(expressions, variables)]
    points += [(a + 3 * ONE / 10, b + 3 * ONE / 2) for a, b in points]
    found = (Line(p, d) for p in dict.fromkeys(points) for d in directions(expressions[-1], variables, p))
    return islice(found, most)
