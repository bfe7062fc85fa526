"""Interval arithmetic on mpmath's floating-point numbers, whose exponents neither overflow nor underflow."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial, reduce
from typing import Any, NamedTuple

from mpmath import libmp
from mpmath.libmp import finf, fninf, fnone, fone, fzero, libmpi, mpf_lt, mpf_sign

from grader.calculus import terms
from grader.calculus.terms import INFINITY, Constant, Expr
from grader.calculus.work import Undecided

PRECISIONS = (384, 3072)
"""In bits. The second is tried where the first cannot tell."""

_LARGEST_ARGUMENT = 256
"""In bits, of `exp`, `sin`, `cos` and `floor`. Beyond it they are bounded and not computed."""
_LONGEST_FRACTION = 5000


class Interval(NamedTuple):
    low: Any
    high: Any

    @property
    def signs(self) -> set[int]:
        """Those of the numbers in it."""
        return set(range(mpf_sign(self.low), mpf_sign(self.high) + 1))

    @property
    def sign(self) -> int:
        """0 if it holds 0."""
        return 0 if 0 in (signs := self.signs) else min(signs)


Box = Mapping[Expr, tuple[Expr, Expr]]
"""The least and the greatest value of each variable. They may be infinite."""

_EVERYTHING = Interval(fninf, finf)


def enclose(expression: Expr, box: Box | None = None, precision: int = PRECISIONS[0]) -> Interval:
    """Holds every value that the expression takes in the box, wherever it is defined."""
    known = {
        variable: Interval(enclose(low, None, precision).low, enclose(high, None, precision).high)
        for variable, (low, high) in (box or {}).items()
    }
    return evaluate(expression, known, precision)


def evaluate(expression: Expr, known: dict[Expr, Interval], precision: int) -> Interval:
    """`known` has the variables, and is given each subexpression."""
    if (found := known.get(expression)) is None:
        found = known[expression] = Interval(*_evaluated(expression, known, precision))
    return found


def magnitude(number: Any) -> int:
    """Its binary exponent: 0 for zero and for an infinity."""
    return int(number[2] + number[3]) if number[1] else 0


def as_fraction(number: Any) -> Fraction:
    if abs(magnitude(number)) > _LONGEST_FRACTION or number in (finf, fninf, libmp.fnan):
        raise Undecided
    return Fraction(*map(int, libmp.to_rational(number)))


def _evaluated(expression: Expr, known: dict[Expr, Interval], precision: int) -> Any:
    if expression.is_Rational:
        return (libmp.from_rational(expression.p, expression.q, precision, way) for way in "fc")
    if isinstance(expression, Constant):
        return expression.enclosure(precision)
    if expression in (INFINITY, -INFINITY):
        return [finf if expression == INFINITY else fninf] * 2
    if expression.is_Pow:
        return _power(evaluate(expression.base, known, precision), expression.exp, precision)
    args = [evaluate(arg, known, precision) for arg in expression.args]
    if expression.is_Add or expression.is_Mul:
        return reduce(partial(libmpi.mpi_add if expression.is_Add else _product, prec=precision), args)
    if expression.func not in _FUNCTIONS:
        raise Undecided
    return _FUNCTIONS[expression.func](*args, precision)


def _product(u: Any, v: Any, prec: int) -> Any:
    """An infinite end is only approached, so zero times it is zero."""
    return (fzero, fzero) if (fzero, fzero) in (u, v) else libmpi.mpi_mul(u, v, prec)


def _power(base: Interval, exponent: Expr, precision: int) -> Any:
    if exponent.is_negative:
        return reciprocal(Interval(*_power(base, -exponent, precision)), precision)
    if exponent.is_Integer:
        return libmpi.mpi_pow_int(base, int(exponent), precision)
    if mpf_sign(base.high) <= 0:
        return fzero, fzero
    logarithm = _product(_log(base, precision), evaluate(exponent, {}, precision), precision)
    return _exp(Interval(*logarithm), precision)


def reciprocal(u: Interval, precision: int) -> Any:
    if u.signs >= {-1, 1} or u.signs == {0}:
        return _EVERYTHING
    low = fninf if u.high == fzero else libmp.mpf_div(fone, u.high, precision, "f")
    return low, finf if u.low == fzero else libmp.mpf_div(fone, u.low, precision, "c")


def _is_huge(number: Any) -> bool:
    return magnitude(number) > _LARGEST_ARGUMENT


def _exp(u: Interval, precision: int) -> Any:
    most = libmp.mpf_shift(fone, _LARGEST_ARGUMENT)
    low = (most if mpf_sign(u.low) > 0 else fninf) if _is_huge(u.low) else u.low
    high = (finf if mpf_sign(u.high) > 0 else libmp.mpf_neg(most)) if _is_huge(u.high) else u.high
    return libmpi.mpi_exp((low, high), precision)


def _log(u: Interval, precision: int) -> Any:
    if mpf_sign(u.high) <= 0:
        return _EVERYTHING
    return libmpi.mpi_log((fzero if mpf_sign(u.low) < 0 else u.low, u.high), precision)


def _wave(function: Callable[[Any, int], Any], u: Interval, precision: int) -> Any:
    return (fnone, fone) if any(map(_is_huge, u)) else function(u, precision)


def _floor(u: Interval, precision: int) -> Any:
    if any(map(_is_huge, u)):
        return libmp.mpf_sub(u.low, fone, precision, "f"), u.high
    return libmp.mpf_floor(u.low), libmp.mpf_floor(u.high)


_FUNCTIONS: dict[Expr, Callable[..., Any]] = {
    terms.exp: _exp,
    terms.log: _log,
    terms.sin: partial(_wave, libmpi.mpi_sin),
    terms.cos: partial(_wave, libmpi.mpi_cos),
    terms.atan: libmpi.mpi_atan,
    terms.absolute: libmpi.mpi_abs,
    terms.larger: lambda u, v, _: [b if mpf_lt(a, b) else a for a, b in zip(u, v, strict=True)],
    terms.signum: lambda u, _: [libmp.from_int(mpf_sign(end)) for end in u],
    terms.floor: _floor,
}
