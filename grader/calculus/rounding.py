"""The exact points that a point written with a few decimals may stand for."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import islice, product

import sympy
from mpmath import libmp
from mpmath.libmp import libmpi

from grader.calculus import terms
from grader.calculus.domains import Partial
from grader.calculus.intervals import PRECISIONS, Interval, evaluate, magnitude
from grader.calculus.landmarks import Line, T, Vector, axes, hessian
from grader.calculus.pieces import pieces
from grader.calculus.reals import PI, apply, compare, constant, fraction_near, spread_of
from grader.calculus.terms import HALF, ONE, ZERO, Expr, derivative
from grader.calculus.work import Undecided, attempt
from grader.calculus.zeros import zeros

_FEWEST_DIGITS, COMPUTED = 3, 15
"""With fewer digits a number is meant as it is. With as many as the second, a program worked it out."""
_MOST_READINGS, _NEWTON_STEPS = 4, 14


def digits_of(number: Expr) -> int | None:
    """How many it was rounded to, counting one at most before the point. None if it looks exact."""
    if not (number.is_Rational and _terminates(number)):
        return None
    _, digits, exponent = Decimal(repr(float(number))).normalize().as_tuple()
    assert isinstance(exponent, int)
    count = len(digits) if len(digits) >= COMPUTED else min(len(digits), 1 - exponent)
    return count if count >= _FEWEST_DIGITS and exponent < 0 else None


def _terminates(number: Expr) -> bool:
    return bool(pow(10, number.q.bit_length(), number.q) == 0)


def _unit(number: Expr) -> Expr:
    """Of its last digit; of a computed number, a few of them."""
    if (digits_of(number) or 0) >= COMPUTED:
        return abs(number) / 10**14
    return sympy.Integer(10) ** Decimal(repr(float(number))).normalize().as_tuple().exponent


def _stands_for(written: Expr, exact: Expr) -> bool:
    """Whether it is the exact number, rounded or cut short. Nobody rounds a decimal that ends."""
    if (digits := digits_of(written)) is None:
        return compare(written, exact) == 0
    error = abs(fraction_near(exact - written)) / Fraction(_unit(written))
    if digits >= COMPUTED:
        return error <= 1
    is_cut = error < 1 and abs(fraction_near(exact)) > abs(Fraction(written))
    return (error <= 0.5 or is_cut) and not (exact.is_Rational and _terminates(exact))


def exact_points(point: Vector, functions: Sequence[Partial], variables: Vector) -> list[Vector]:
    """Those in closed form, and those where a function turns, has a corner or is zero."""
    if not any(map(digits_of, point)):
        return []
    found: list[Vector | None] = []
    if len(variables) > 1:
        found += [attempt(stationary_point_near, f.expression, variables, point) for f in functions[:1]]
    found += islice(product(*(list(_closed_forms(entry)) or [entry] for entry in point)), 2)
    for f, (entry, axis) in product(functions, zip(point, axes(len(point)), strict=True)):
        if digits_of(entry):
            line = Line(point, axis)
            found += map(line.at, attempt(_special, f, variables, line, _unit(entry)) or ())
    fitting = (each for each in found if each and each != point and all(map(_stands_for, point, each)))
    return list(dict.fromkeys(fitting))[:_MOST_READINGS]


def _special(f: Partial, variables: Vector, line: Line, reach: Expr) -> list[Expr]:
    parts = pieces(f.changed(line.changes(variables)), T, -reach, reach)
    found = [piece.high for piece in parts[:-1]]
    for a, b, h in (piece for piece in parts if piece.expression is not None):
        found += [z for each in (derivative(h, T), h) for z in zeros(each, T, a, b)]
    return found


def _closed_forms(number: Expr) -> Iterator[Expr]:
    """A simple fraction, one of π, or the square root, logarithm or exponential of one."""
    if (digits := digits_of(number)) is None:
        return

    def simple(value: Expr) -> Expr:
        return sympy.Rational(fraction_near(value).limit_denominator(10 ** (digits // 3)))

    size, side = abs(number), sympy.sign(number)
    forms = (
        lambda: simple(number),
        lambda: simple(number / PI) * PI,
        lambda: side * apply(sympy.Pow, simple(number**2), HALF),
        lambda: side * apply(terms.exp, simple(apply(terms.log, size))),
        lambda: apply(terms.log, simple(apply(terms.exp, number))) if size < 5 else ZERO,
    )
    yield from (form for form in map(attempt, forms) if form is not None and _stands_for(number, form))


def stationary_point_near(h: Expr, variables: Vector, point: Vector) -> Vector:
    """By Newton's method in two variables, if that converges quadratically."""
    (p, q), (a, b, c) = (derivative(h, x) for x in variables), hessian(h, variables)
    if (determinant := a * c - b * b) == 0:
        raise Undecided
    steps = ((c * p - b * q) / determinant, (a * q - b * p) / determinant)

    def enclosures(bits: int) -> list[Interval]:
        at = [evaluate(entry, {}, bits).low for entry in point]
        scale = max(map(magnitude, at))
        for _ in range(_NEWTON_STEPS):
            known = {x: Interval(entry, entry) for x, entry in zip(variables, at, strict=True)}
            moves = [evaluate(step, known, 2 * bits) for step in steps]
            if any(end in (libmp.finf, libmp.fninf) for move in moves for end in move):
                break
            at = [libmp.mpf_sub(entry, move.low, 2 * bits) for entry, move in zip(at, moves, strict=True)]
            if all(end == libmp.fzero or magnitude(end) < scale - bits - 8 for move in moves for end in move):
                error = libmp.mpf_shift(libmp.fone, scale - bits)
                return [
                    Interval(*libmpi.mpi_add((e, e), (libmp.mpf_neg(error), error), 2 * bits)) for e in at
                ]
        raise Undecided

    spread = spread_of(h, dict(zip(variables, enclosures(PRECISIONS[0]), strict=True)))
    return tuple(
        constant((h, *point, n * ONE), lambda bits, n=n: enclosures(bits)[n], spread)  # type: ignore[misc]
        for n in range(2)
    )
