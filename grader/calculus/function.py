"""A student's function, and all that an example's property may ask about it.

Each method gives a verdict or a witness, or raises `Undecided`.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import total_ordering

import sympy
from mpmath import libmp
from mpmath.libmp import libmpi

from grader.calculus import convexity, descent, infimum, local, support
from grader.calculus.domains import NEGATIVE, NONPOSITIVE, POSITIVE, Condition, Partial
from grader.calculus.intervals import PRECISIONS, enclose, magnitude
from grader.calculus.landmarks import SCALES, Line, T, Vector, axes, directions
from grader.calculus.limits import limit
from grader.calculus.pieces import germ
from grader.calculus.reals import compare, fraction_near, in_order, is_finite, sign
from grader.calculus.search import find, find_on, is_excluded, is_never
from grader.calculus.terms import ONE, ZERO, Expr, dot
from grader.calculus.work import Undecided, attempt
from grader.formulas.formula import Formula

_DIGITS_SHOWN, _LONGEST_DECIMAL = 7, 20


@total_ordering
class Real:
    """A real number or an infinity, which compares exactly with another or with an integer."""

    def __init__(self, value: Expr) -> None:
        self.value = sympy.S(value) if isinstance(value, int) else value

    def __eq__(self, other: object) -> bool:
        return compare(self.value, _value_of(other)) == 0

    def __lt__(self, other: object) -> bool:
        return compare(self.value, _value_of(other)) < 0

    def __add__(self, other: "Real") -> "Real":
        return Real(self.value + other.value)

    def __sub__(self, other: "Real") -> "Real":
        return Real(self.value - other.value)

    def __truediv__(self, divisor: int) -> "Real":
        return Real(self.value / divisor)

    @property
    def is_finite(self) -> bool:
        return is_finite(self.value)

    def __str__(self) -> str:
        """A short decimal in full, and any other number rounded."""
        if not self.is_finite:
            return "∞" if sign(self.value) > 0 else "-∞"
        if attempt(sign, self.value) == 0:
            return "0"
        enclosure = next((e for bits in PRECISIONS if (e := enclose(self.value, None, bits)).sign), None)
        centre = libmpi.mpi_mid(enclosure, PRECISIONS[0]) if enclosure else libmp.fzero
        if abs(magnitude(centre)) > 10**15 or centre in (libmp.finf, libmp.fninf, libmp.fzero):
            return "≈ 0" if magnitude(centre) < 0 or centre == libmp.fzero else "≈ " + "-" * centre[0] + "∞"
        whole = libmp.to_str(centre, _LONGEST_DECIMAL, min_fixed=-5)
        digits = _DIGITS_SHOWN + max(0, min(magnitude(centre), 33) * 3 // 10)
        is_short = self.value.is_Rational and len(whole.partition("e")[0].strip("-0.")) < _LONGEST_DECIMAL - 2
        text = whole if is_short else libmp.to_str(centre, digits, min_fixed=-5)
        return str(text).replace(".0e", "e").removesuffix(".0")


def _value_of(other: object) -> Expr:
    return other.value if isinstance(other, Real) else sympy.Integer(other)


@dataclass(frozen=True, eq=False)
class Point:
    """A point or a vector, with one entry for each variable."""

    entries: Vector

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Point) and not any(map(compare, self.entries, other.entries))

    def __sub__(self, other: "Point") -> "Point":
        return Point(tuple(a - b for a, b in zip(self.entries, other.entries, strict=True)))

    def __matmul__(self, other: "Point") -> Real:
        return Real(dot(self.entries, other.entries))

    @property
    def is_zero(self) -> bool:
        return not any(map(sign, self.entries))

    @property
    def bare(self) -> str:
        """Without brackets, as the arguments of a function."""
        return ", ".join(str(Real(entry)) for entry in self.entries)

    def __str__(self) -> str:
        return f"({self.bare})" if self.entries[1:] else self.bare


@dataclass(frozen=True)
class Span:
    """An interval of the real line."""

    low: Real
    high: Real
    closed_ends: Sequence[Real]


class NotDefined(Exception):
    def __init__(self, function: str, point: Point) -> None:
        super().__init__(function)
        self.function, self.point = function, point


class NoGradient(Exception):
    """The slopes just before and after a point, in some direction. None is a side outside the domain."""

    def __init__(self, function: str, point: Point, corner: local.Corner) -> None:
        super().__init__(function)
        self.function, self.point, self.direction = function, point, Point(corner.direction)
        self.before, self.after = (None if each is None else Real(each) for each in corner[1:])


@dataclass(frozen=True)
class Infimum:
    value: Real
    point: Point
    """Where it is attained, or else approached."""
    is_attained: bool
    is_exact: bool
    """If not, the minimum is attained and is at most `value`, which is taken at `point`."""


class Function:
    """A function of one or two variables. Its domain is where its formula is defined."""

    def __init__(self, name: str, formula: Formula) -> None:
        self.name, self._formula = name, formula
        self.variables = tuple(map(sympy.Symbol, formula.variables))
        self.partial = Partial.read(formula.tree)

    @property
    def is_nowhere_defined(self) -> bool:
        return bool(self.partial.domain) and is_never(self.partial.domain, self.variables)

    def is_defined_at(self, point: Point) -> bool:
        """Undecided at a gap that continuity would fill, since whoever wrote it may have meant that."""
        if self.partial.at(dict(zip(self.variables, point.entries, strict=True))) is not None:
            return True
        limits = []
        for direction in directions(ZERO, self.variables, point.entries)[:4]:
            f = self.partial.changed(Line(point.entries, direction).changes(self.variables))
            sides = ((germ(f, T, ZERO, side).expression, side) for side in (1, -1))
            limits += [limit(h, T, ZERO, side) for h, side in sides if h is not None]
        if len(distinct := in_order(limits)) == 1 and is_finite(distinct[0]):
            raise Undecided
        return False

    def __call__(self, point: Point) -> Real:
        """Raises `NotDefined`."""
        if not self.is_defined_at(point):
            raise NotDefined(self.name, point)
        return Real(self.partial.at(dict(zip(self.variables, point.entries, strict=True))))

    def gradient(self, point: Point) -> Point:
        """Raises `NotDefined` or `NoGradient`."""
        self(point)
        found = local.gradient(self.partial, self.variables, point.entries)
        if isinstance(found, local.Corner):
            raise NoGradient(self.name, point, found)
        return Point(found)

    def lower_point(self, point: Point, subject_to: "Function | None" = None) -> Point | None:
        """Any at which it is lower than at this one, and at which `subject_to` is at most 0."""
        f, g = self.partial, subject_to.partial if subject_to else None
        feasible = (*g.domain, Condition(g.expression, NONPOSITIVE)) if g else ()
        try:
            return _point(find([*feasible, *f.below(self(point).value)], self.variables, [point.entries]))
        except Undecided:
            if self._is_optimal(point, subject_to):
                return None
            raise

    def _is_optimal(self, point: Point, constraint: "Function | None") -> bool:
        """Whether the point minimises the Lagrangian, by bounds on that or as it is convex."""
        f, slope = self.partial, local.gradient(self.partial, self.variables, point.entries)
        if isinstance(slope, local.Corner):
            return False
        gain = Partial(f.expression - self(point).value, f.domain)
        if any(map(sign, slope)):
            if not constraint or constraint(point) != 0:
                return False
            normal = local.gradient(constraint.partial, self.variables, point.entries)
            if isinstance(normal, local.Corner) or sign(along := dot(slope, normal)) >= 0:
                return False
            multiplier = -dot(slope, slope) / along
            if any(sign(a + multiplier * b) for a, b in zip(slope, normal, strict=True)):
                return False
            lagrangian = gain.expression + multiplier * constraint.partial.expression
            gain = Partial(lagrangian, (*f.domain, *constraint.partial.domain))
        if is_excluded(Condition(gain.expression, NEGATIVE), {}):
            return True
        return len(self.variables) > 1 and convexity.is_proven_convex(gain, self.variables)

    def lower_point_on_axis(self, point: Point, axis: int) -> Point | None:
        """Any at which it is lower, and that differs from this one in that coordinate alone."""
        line = Line(point.entries, axes(len(self.variables))[axis])
        return _point(find_on(line, self.partial.below(self(point).value), self.variables))

    def lower_nearby(self, point: Point) -> Point | None:
        """One of points as near as one likes at which it is lower. None at a local minimum."""
        return _point(local.lower_nearby(self.partial, self.variables, point.entries))

    def higher_nearby(self, point: Point) -> Point | None:
        opposite = Partial(-self.partial.expression, self.partial.domain)
        return _point(local.lower_nearby(opposite, self.variables, point.entries))

    def infimum(self, span: Span) -> Infimum:
        """In one variable. Raises `NotDefined` unless its domain holds the interval."""
        ends = [end.value for end in span.closed_ends]
        found = infimum.bottom(self.partial, self.variables[0], span.low.value, span.high.value, ends)
        point = Point((found.point,))
        value = self(point) if found.value is None else Real(found.value)
        return Infimum(value, point, found.is_attained, found.is_exact)

    def dent(self) -> tuple[Point, Point, Point] | None:
        """None if it is convex. Else two points, and between them one that is outside its domain, or else is
        their midpoint and lies above the chord."""
        chord = convexity.dent(self.partial, self.variables)
        return (Point(chord.start), Point(chord.inner), Point(chord.end)) if chord else None

    def any_chord(self) -> tuple[Point, Point, Point] | None:
        """Two points of its domain with their midpoint, if some are easily found."""
        start = attempt(find, [*self.partial.domain, Condition(ONE, POSITIVE)], self.variables)
        for step in (side * scale for scale in SCALES for side in (1, -1)) if start else ():
            a, b, c = (Point(tuple(entry + n * step for entry in start or ())) for n in range(3))
            if all(attempt(self.is_defined_at, point) for point in (a, b, c)):
                return a, b, c
        return None

    def flat_segment(self) -> tuple[Point, Point] | None:
        """Of a convex function, one on which it is affine. None if it is strictly convex."""
        ends = convexity.flat(self.partial, self.variables)
        return (Point(ends[0]), Point(ends[1])) if ends else None

    def supporting_quadratic(self, point: Point) -> tuple[Point, Real | None] | None:
        """Of a convex function, a slope p and a c > 0 with f(y) ≥ f(x) + p·(y - x) + c·|y - x|² for all y.

        None if there are none. The c is None where such a pair is only known to exist.
        """
        self(point)
        found = support.support(self.partial, self.variables, point.entries)
        return found and (Point(found.slope), None if found.curvature is None else Real(found.curvature))

    def ends_of_descent(self, first: Point, second: Point) -> tuple[Point | None, Point | None]:
        """Where gradient descent with small steps ends from two different starts. None is nowhere."""
        self(first), self(second)
        a, b = (
            descent.end_of(
                self.partial, self._formula, self.variables, start.entries, _distance(first, second)
            )
            for start in (first, second)
        )
        one, other = _point(a.point), _point(b.point)
        if one and other and (error := a.error + b.error) and _distance(one, other) <= error:
            if not convexity.is_proven_convex(self.partial, self.variables, strictly=True):
                raise Undecided
            return one, one
        return one, other


def _point(entries: Vector | None) -> Point | None:
    return Point(entries) if entries else None


def _distance(a: Point, b: Point) -> float:
    return math.hypot(*(fraction_near(entry) for entry in (a - b).entries))
