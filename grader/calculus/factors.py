"""Simpler expressions, one of which is zero wherever a given one is."""

import math
import operator
from collections.abc import Iterator
from functools import reduce

import sympy
from sympy.polys.fields import FracField

from grader.calculus import terms
from grader.calculus.reals import PI, apply, compare, sign
from grader.calculus.terms import Expr, is_constant, is_root, parts_of, remembered
from grader.calculus.work import Undecided

_MOST_ATOMS, _MOST_TERMS, _HIGHEST_DEGREE = 10, 400, 120
_HIGHEST_FACTORED, _HIGHEST_ROOT, _LARGEST_SHIFT = 30, 4, 50


def plain_factors(h: Expr) -> Iterator[Expr]:
    """Those that its form shows: a product is taken apart, and an outer function is inverted."""
    if is_constant(h):
        return
    if h.is_Mul:
        yield from (factor for arg in h.args for factor in plain_factors(arg))
        return
    varying = [term for term in sympy.Add.make_args(h) if not is_constant(term)]
    outer = [factor for factor in sympy.Mul.make_args(varying[0]) if not is_constant(factor)]
    if len(varying) + len(outer) > 2 or not (outer[0].is_Pow or outer[0].func in _INVERTED):
        yield h
        return
    times = sympy.Mul(*filter(is_constant, sympy.Mul.make_args(varying[0])))
    if not sign(times):
        return
    level = apply(sympy.Mul, -sympy.Add(*filter(is_constant, sympy.Add.make_args(h))), 1 / times)
    for value in _preimages(outer[0], level):
        yield from plain_factors(outer[0].args[0] - value)


_INVERTED = (terms.exp, terms.log, terms.atan)


def _preimages(call: Expr, level: Expr) -> list[Expr]:
    """The arguments at which a function or a power has this value."""
    if call.func == terms.exp:
        return [apply(terms.log, level)] if sign(level) > 0 else []
    if call.func == terms.log:
        return [apply(terms.exp, level)]
    if call.func == terms.atan:
        is_taken = compare(level * sign(level), PI / 2) < 0
        return [apply(terms.sin, level) / apply(terms.cos, level)] if is_taken else []
    if sign(level) == 0:
        return [terms.ZERO] if call.exp.is_positive else []
    size = apply(sympy.Pow, level * sign(level), 1 / call.exp)
    if call.exp.is_odd:
        return [size * sign(level)]
    return [] if sign(level) < 0 else [size, -size] if call.exp.is_even else [size]


@remembered
def factors(h: Expr) -> tuple[Expr, ...]:
    """Also factorises it as a polynomial in the functions that it calls, and clears its roots."""
    return tuple(dict.fromkeys(factor for part in plain_factors(h) for factor in _algebraic_factors(part)))


def _algebraic_factors(h: Expr) -> Iterator[Expr]:
    form = _Fraction(h)
    if not form.numerator:
        return
    is_small = len(form.numerator) <= _MOST_TERMS // 4 and max(form.numerator.degrees()) <= _HIGHEST_FACTORED
    for factor, _ in (form.numerator.factor_list() if is_small else form.numerator.sqf_list())[1]:
        polynomial, written = factor.as_expr(), factor.as_expr(*form.atoms.values())
        roots = [
            (symbol, atom)
            for symbol, atom in form.atoms.items()
            if is_root(atom)
            and not is_constant(atom)
            and atom.exp.q <= _HIGHEST_ROOT
            and polynomial.has(symbol)
        ]
        if not roots or list(plain_factors(written)) != [written]:
            yield from plain_factors(written)
            continue
        symbol, atom = max(roots, key=lambda root: len(parts_of(root[1])))
        base = sympy.Symbol("base_")
        norm = sympy.resultant(polynomial, symbol**atom.exp.q - base, symbol)
        # Where the norm is zero throughout, a factor changes sign only together with a coefficient.
        for each in (norm, *sympy.Poly(polynomial, symbol).coeffs()[:1]):
            yield from factors(each.xreplace({**form.atoms, base: atom.base}))


class _Fraction:
    """An expression as a quotient of polynomials in its `atoms`, which are whatever else it is made of."""

    def __init__(self, h: Expr) -> None:
        h = h.xreplace({leaf: _split(leaf) for leaf in _leaves(h) if leaf.func == terms.exp})
        powers = {leaf: _as_power(leaf) for leaf in _leaves(h)}
        units: dict[Expr, list[Expr]] = {}
        for family, exponent in powers.values():
            units.setdefault(family, []).append(exponent)
        unit = {family: _common_divisor(exponents) for family, exponents in units.items()}
        if len(unit) > _MOST_ATOMS:
            raise Undecided
        symbols = sympy.symbols(f"atom_:{len(unit)}")
        self._field = FracField(symbols, sympy.QQ)
        self.atoms = {s: _raised(family, unit[family]) for s, family in zip(symbols, unit, strict=True)}
        generators = dict(zip(unit, self._field.gens, strict=True))
        self._powers = {leaf: (generators[family], n / unit[family]) for leaf, (family, n) in powers.items()}
        self.numerator = self._converted(h).numer

    def _converted(self, part: Expr) -> Expr:
        if part.is_Rational:
            return self._field(part)
        if part.is_Add or part.is_Mul:
            join = operator.add if part.is_Add else operator.mul
            return reduce(lambda u, v: _small(join(u, v)), map(self._converted, part.args))
        base, exponent = self._powers.get(part) or (self._converted(part.base), part.exp)
        longest, times = max(len(base.numer), len(base.denom)), abs(int(exponent))
        if times > _HIGHEST_DEGREE or math.comb(longest + times - 1, times) > 50 * _MOST_TERMS:
            raise Undecided
        if not base and exponent < 0:
            raise Undecided
        return _small(base ** int(exponent))


def _small(fraction: Expr) -> Expr:
    if any(
        len(p) > _MOST_TERMS or max(p.degrees()) > _HIGHEST_DEGREE for p in (fraction.numer, fraction.denom)
    ):
        raise Undecided
    return fraction


def _leaves(h: Expr) -> Iterator[Expr]:
    if h.is_Add or h.is_Mul or (h.is_Pow and not is_root(h)):
        yield from (leaf for arg in h.args for leaf in _leaves(arg))
    elif not h.is_Rational:
        yield h


def _split(exponential: Expr) -> Expr:
    """That of an affine sum as a product, unless a large shift would make one factor enormous."""
    parts = sympy.Add.make_args(exponential.args[0])
    if all(abs(p) <= _LARGEST_SHIFT if p.is_Rational else p.as_coeff_Mul()[1].is_Symbol for p in parts):
        return sympy.Mul(*(apply(terms.exp, part) for part in parts))
    return exponential


def _as_power(leaf: Expr) -> tuple[Expr, Expr]:
    """A family and an exponent, so that `exp(2u)` and `exp(-u)` are powers of one atom, as are roots of u."""
    if leaf.func == terms.exp:
        times, rest = leaf.args[0].as_content_primitive()
        return (terms.exp(-rest), -times) if rest.could_extract_minus_sign() else (terms.exp(rest), times)
    return (leaf.base, leaf.exp) if is_root(leaf) else (leaf, terms.ONE)


def _common_divisor(exponents: list[Expr]) -> Expr:
    return sympy.Rational(math.gcd(*(n.p for n in exponents)), math.lcm(*(n.q for n in exponents)))


def _raised(family: Expr, unit: Expr) -> Expr:
    return terms.exp(unit * family.args[0]) if family.func == terms.exp else family**unit
