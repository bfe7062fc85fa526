"""Real numbers: rational ones exactly, and the others by enclosures as narrow as a comparison needs.

No enclosure can prove that a number is zero. One is taken for zero when it is enclosed 38 digits closer to
zero than the square of the smallest thing that it is made of.
"""

import hashlib
import math
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import cache, cmp_to_key
from typing import Any

import sympy
from mpmath import libmp
from mpmath.libmp import libmpi

from grader.calculus import terms
from grader.calculus.intervals import PRECISIONS, Interval, as_fraction, enclose, evaluate, magnitude
from grader.calculus.terms import INFINITY, ZERO, Constant, Expr, is_constant, parts_of, remembered
from grader.calculus.work import Undecided, Undefined, attempt

_BITS_OF_ZERO = 128
_LARGEST_DENOMINATOR = 2**48
_LONGEST_RATIONAL, _EXTREME = 20_000, 1000
"""In bits."""


def constant(
    key: Iterable[Expr], enclosure: Callable[[int], Any], spread: int, definition: Expr | None = None
) -> Expr:
    """A new number, which is the same as any other with this key; or the fraction that it turns out to be."""
    name = hashlib.sha256("".join(map(_spelt, key)).encode()).hexdigest()[:24]
    number = sympy.Symbol.__xnew__(Constant, f"c{name}")
    number.enclosure, number.definition = cache(enclosure), definition
    number.spread = max(spread, _orders([Interval(*number.enclosure(PRECISIONS[0]))]))
    return tidied(number)


@remembered
def _spelt(expression: Expr) -> str:
    if expression.is_Rational:
        return f"{expression.p:x}/{expression.q:x},"
    return f"{getattr(expression, 'name', expression.func.__name__)}({''.join(map(_spelt, expression.args))})"


def spread_of(expression: Expr, known: dict[Expr, Interval] | None = None) -> int:
    """As `Constant.spread`. `known` has the values of any variables."""
    known = dict(known or {})
    evaluate(expression, known, PRECISIONS[0])
    return max([_orders(known.values()), *(part.spread for part in known if isinstance(part, Constant))])


def _orders(enclosures: Iterable[Interval]) -> int:
    return max((abs(magnitude(end)) for each in enclosures if each.sign for end in each), default=0)


@remembered
def sign(number: Expr) -> int:
    if number.is_Rational:
        return int(number.p > 0) - int(number.p < 0)
    for precision in PRECISIONS:
        enclosure = enclose(number, None, precision)
        if len(enclosure.signs) == 1:
            return enclosure.sign
        if (spread := spread_of(number)) > PRECISIONS[-1]:
            break
        if all(_is_below(end, -_BITS_OF_ZERO - 2 * spread) for end in enclosure):
            return 0
    # Its form may still show its sign, or let a part cancel that is too small to be seen beside the rest.
    if number.is_Mul:
        return math.prod(map(sign, number.args))
    if number.is_Pow and sign(number.base):
        return int(sign(number.base) ** (number.exp.p % 2))
    if isinstance(number, Constant) and number.definition is not None and number.definition.func == terms.exp:
        return 1
    if number.is_Add and (fraction := number.as_numer_denom())[1].free_symbols:
        return sign(fraction[0]) * sign(fraction[1])
    raise Undecided


def _is_below(end: Any, order: int) -> bool:
    return bool(end == libmp.fzero or (end[1] and magnitude(end) < order))


def is_finite(number: Expr) -> bool:
    return number not in (INFINITY, -INFINITY)


def compare(a: Expr, b: Expr) -> int:
    """The sign of `a - b`. Either may be infinite."""
    if a == b:
        return 0
    return sign(a - b if is_finite(a) and is_finite(b) else -b if is_finite(a) else a)


by_size = cmp_to_key(compare)


def in_order(numbers: Iterable[Expr]) -> list[Expr]:
    """Ascending, and each once."""
    ordered = sorted(dict.fromkeys(numbers), key=by_size)
    return [number for i, number in enumerate(ordered) if not i or compare(ordered[i - 1], number)]


def fraction_near(number: Expr) -> Fraction:
    return as_fraction(libmpi.mpi_mid(enclose(number), PRECISIONS[0]))


@remembered
def tidied(number: Expr) -> Expr:
    """A fraction, if it equals one."""
    if number.is_Rational:
        return number
    near = attempt(fraction_near, number) or Fraction(0)
    simple = sympy.Rational(near.limit_denominator(_LARGEST_DENOMINATOR))
    return simple if attempt(sign, number - simple) == 0 else number


def middle(low: Expr, high: Expr) -> Expr:
    """A short decimal well inside an interval. A wide interval is halved by orders of magnitude."""
    if sign(low) < 0:
        return ZERO if sign(high) > 0 else -middle(-high, -low)
    for precision in PRECISIONS:
        start, end = enclose(low, None, precision).high, enclose(high, None, precision).low
        is_far = end == libmp.finf or magnitude(end) > _EXTREME
        # An end too near zero to write down is as good as zero, if the other is not so near.
        a = (
            Fraction(0)
            if magnitude(start) < -2 * _EXTREME < -_EXTREME < magnitude(end)
            else as_fraction(start)
        )
        b = 7 * a + 2 if is_far and (end == libmp.finf or a < 2 ** (_EXTREME // 2)) else as_fraction(end)
        if a < b:
            centre = _decade(a * b, 2) if 0 < 1000 * a < b else (a + b) / 2
            step = _decade(min(b - centre, centre - a) / 2, 1)
            return sympy.Rational(round(centre / step) * step)
    raise Undecided


def _decade(value: Fraction, root: int) -> Fraction:
    """The power of ten just below this root of the value."""
    return Fraction(10) ** math.floor((math.log10(value.numerator) - math.log10(value.denominator)) / root)


def apply(function: Expr, *args: Expr) -> Expr:
    """An operation on expressions, worked out if they are numbers. Raises `Undefined`."""
    if function is sympy.Add or function is sympy.Mul:
        result = function(*args)
        return tidied(result) if is_constant(result) else result
    if function is sympy.Pow:
        return _power(*args)
    if not all(map(is_constant, args)):
        return function(*args)
    if function == terms.floor:
        whole = sympy.Integer(round(fraction_near(args[0])))
        return whole - int(compare(args[0], whole) < 0)
    if function in terms.KINKS:
        return terms.branch_of(function(*args), sign(terms.switch_of(function(*args))))
    if function == terms.log and sign(args[0]) <= 0:
        raise Undefined
    return _defined_as(function(*args))


def _power(base: Expr, exponent: Expr) -> Expr:
    if not is_constant(base):
        if abs(exponent) * max(map(_bits, parts_of(base))) > _LONGEST_RATIONAL:
            raise Undecided
        return base**exponent
    if exponent.is_negative or not exponent.is_Integer:
        if (sign(base) < 0 and not exponent.is_Integer) or (sign(base) == 0 and exponent.is_negative):
            raise Undefined
        if sign(base) == 0:
            return ZERO
    if exponent.is_Integer and abs(exponent) * max(map(_bits, parts_of(base))) <= _LONGEST_RATIONAL:
        return tidied(base**exponent)
    return _defined_as(sympy.Pow(base, exponent, evaluate=False))


def _bits(part: Expr) -> int:
    return int(max(abs(part.p), part.q).bit_length()) if part.is_Rational else 1


@remembered
def _defined_as(operation: Expr) -> Expr:
    return constant([operation], lambda bits: enclose(operation, None, bits), spread_of(operation), operation)


def substitute(expression: Expr, changes: Mapping[Expr, Expr]) -> Expr:
    """Raises `Undefined`."""
    done = dict(changes)

    def changed(part: Expr) -> Expr:
        if part not in done:
            args = tuple(map(changed, part.args))
            done[part] = part if args == part.args else apply(part.func, *args)
        return done[part]

    return changed(expression)


def sign_at(expression: Expr, point: Mapping[Expr, Expr]) -> int:
    """Where it is known to be defined."""
    enclosure = enclose(expression, {variable: (value, value) for variable, value in point.items()})
    return enclosure.sign or sign(substitute(expression, point))


PI = 4 * apply(terms.atan, terms.ONE)
