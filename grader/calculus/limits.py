"""One-sided limits of an expression without kinks. SymPy is asked only about an indeterminate form."""

import itertools

import sympy

from grader.calculus import terms
from grader.calculus.reals import PI, apply, in_order, is_finite, sign, substitute
from grader.calculus.terms import INFINITY, ONE, ZERO, Constant, Expr, derivative, is_constant, remembered
from grader.calculus.work import Undecided, attempt

_IN_SYMPY = {
    **{terms.exp: sympy.exp, terms.log: sympy.log, terms.atan: sympy.atan},
    **{terms.sin: sympy.sin, terms.cos: sympy.cos},
}
_FROM_SYMPY = {theirs: ours for ours, theirs in _IN_SYMPY.items()}
_MOST_WAVES = 3
_WIDEST_SPREAD = 2000


def limit(h: Expr, x: Expr, end: Expr, side: int) -> Expr:
    """As x nears the end from above (`side` is 1) or below (-1). It may be infinite."""
    least, *others = limit_bounds(h, x, end, side)
    if others:
        raise Undecided
    return least


def limit_bounds(h: Expr, x: Expr, end: Expr, side: int) -> list[Expr]:
    """The limit; or the lower and the upper limit, where one sine or cosine oscillates without end."""
    waves = [
        w for w in terms.calls_of(h, terms.sin, terms.cos) if not is_finite(limit(w.args[0], x, end, side))
    ]
    squares = [p for p in terms.parts_of(h) if p.is_Pow and p.base in waves and p.exp.is_even and p.exp > 0]
    levels = {wave: sympy.Symbol(f"wave_{n}") for n, wave in enumerate((*squares, *waves))}
    calm = substitute(h, levels)
    ranges = {s: (ZERO if wave.is_Pow else -ONE, ONE) for wave, s in levels.items() if calm.has(s)}
    # It lies between its values at the waves' extremes, if it is affine in each.
    if len(ranges) > _MOST_WAVES or any(derivative(derivative(calm, s), s) != 0 for s in ranges):
        raise Undecided
    corners = (dict(zip(ranges, corner, strict=True)) for corner in itertools.product(*ranges.values()))
    bounds = in_order(_limit(substitute(calm, corner), x, end, side) for corner in corners)
    if bounds[1:] and len(ranges) > 1:
        raise Undecided
    return bounds


@remembered
def _limit(h: Expr, x: Expr, end: Expr, side: int) -> Expr:
    if is_constant(h) or h == x:
        return end if h == x else h
    values = [_limit(arg, x, end, side) for arg in h.args]
    if h.is_Add or h.is_Mul:
        is_extreme = [not is_finite(value) or (h.is_Mul and sign(value) == 0) for value in values]
        extreme = list(itertools.compress(values, is_extreme))
        rest = apply(h.func, *(value for value, flag in zip(values, is_extreme, strict=True) if not flag))
        joint = h.func(*(ZERO if is_finite(value) else value for value in extreme))
        if joint is sympy.nan:
            joint = _indeterminate(h.func(*itertools.compress(h.args, is_extreme)), x, end, side)
        return apply(h.func, joint, rest) if is_finite(joint) else joint * (sign(rest) if h.is_Mul else 1)
    if is_finite(value := values[0]):
        if (direct := attempt(apply, h.func, *values)) is not None:
            return direct
        if sign(value):
            raise Undecided
        if h.func == terms.log or not h.exp.is_odd:
            return -INFINITY if h.func == terms.log else INFINITY
        slope = attempt(substitute, derivative(h.base, x), {x: end}) if is_finite(end) else None
        return INFINITY * side * sign(slope) if slope and sign(slope) else _indeterminate(h, x, end, side)
    if h.func == terms.atan:
        return sign(value) * PI / 2
    return _tame(value**h.exp if h.is_Pow else _IN_SYMPY[h.func](value))


def _indeterminate(h: Expr, x: Expr, end: Expr, side: int) -> Expr:
    t = sympy.Symbol("t_", positive=True)
    path = _in_sympy(end) + side / t if is_finite(end) else -side * t
    try:
        return _tame(sympy.limit(_in_sympy(h).xreplace({x: path}), t, INFINITY))
    except (NotImplementedError, sympy.PoleError, ValueError, TypeError):
        raise Undecided from None


def _in_sympy(h: Expr) -> Expr:
    if isinstance(h, Constant):
        if h.definition is None or h.spread > _WIDEST_SPREAD:
            raise Undecided
        return _in_sympy(h.definition)
    return _IN_SYMPY.get(h.func, h.func)(*map(_in_sympy, h.args)) if h.args else h


def _tame(number: Expr) -> Expr:
    """One of SymPy's numbers as one of ours."""
    if number.is_Rational or not is_finite(number):
        return number
    if number in (sympy.pi, sympy.E):
        return PI if number == sympy.pi else apply(terms.exp, ONE)
    if (
        number.is_Add
        or number.is_Mul
        or number.func in _FROM_SYMPY
        or (number.is_Pow and number.exp.is_Rational)
    ):
        args = [_tame(arg) for arg in number.args]
        if all(map(is_finite, args)):
            return apply(_FROM_SYMPY.get(number.func, number.func), *args)
    raise Undecided
