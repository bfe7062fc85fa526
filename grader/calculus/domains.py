"""A formula as an expression together with the conditions under which it is defined as it was written."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import sympy

from grader.calculus import terms
from grader.calculus.reals import PI, apply, sign, sign_at, substitute
from grader.calculus.terms import HALF, ONE, ZERO, Expr, is_constant, parts_of
from grader.calculus.work import Undecided, Undefined
from grader.formulas.tree import Node

Place = Mapping[Expr, Expr]
"""A value for each variable."""
POSITIVE, NEGATIVE, NONZERO = frozenset({1}), frozenset({-1}), frozenset({-1, 1})
NONNEGATIVE, NONPOSITIVE = POSITIVE | {0}, NEGATIVE | {0}

_HIGHEST_POWER = 10_000


class Condition(NamedTuple):
    expression: Expr
    signs: frozenset[int]
    """Those that it may have."""


NOWHERE = (Condition(ZERO, POSITIVE),)


def conditions_of(expression: Expr) -> tuple[Condition, ...]:
    """Those of its domain. Each is defined where the ones before it hold."""
    return tuple(dict.fromkeys(c for part in parts_of(expression) if (c := _condition(part.func, part.args))))


def _condition(function: Expr, args: Sequence[Expr]) -> Condition | None:
    if function == terms.log:
        signs = POSITIVE
    elif function is sympy.Pow and args[1].is_negative:
        signs = NONZERO if args[1].is_Integer else POSITIVE
    elif function is sympy.Pow and not args[1].is_Integer:
        signs = NONNEGATIVE
    else:
        return None
    return None if is_constant(args[0]) else Condition(args[0], signs)


def hold_at(conditions: Iterable[Condition], place: Place) -> bool:
    return all(sign_at(expression, place) in signs for expression, signs in conditions)


def restricted(conditions: Iterable[Condition], changes: Place) -> tuple[Condition, ...]:
    """After a change of variables, as to a line."""
    kept = []
    for expression, signs in conditions:
        try:
            changed = substitute(expression, changes)
        except Undefined:
            return NOWHERE
        if not is_constant(changed):
            kept.append(Condition(changed, signs))
        elif sign(changed) not in signs:
            return NOWHERE
    return tuple(kept)


class Partial(NamedTuple):
    """A function that need not be defined everywhere."""

    expression: Expr
    domain: tuple[Condition, ...]

    @classmethod
    def of(cls, expression: Expr) -> "Partial":
        return cls(expression, conditions_of(expression))

    @classmethod
    def read(cls, tree: Node) -> "Partial":
        reader = _Reader()
        try:
            return cls(reader.read(tree), tuple(reader.domain))
        except Undefined:
            return cls(ZERO, NOWHERE)

    def at(self, place: Place) -> Expr | None:
        return substitute(self.expression, place) if hold_at(self.domain, place) else None

    def changed(self, changes: Place) -> "Partial":
        domain = restricted(self.domain, changes)
        return Partial(ZERO if domain == NOWHERE else substitute(self.expression, changes), domain)

    def below(self, level: Expr) -> tuple[Condition, ...]:
        return (*self.domain, Condition(self.expression - level, NEGATIVE))


class _Reader:
    """Writes each function in terms of a few. The domain is noted before anything can cancel."""

    def __init__(self) -> None:
        self.domain: dict[Condition, None] = {}

    def read(self, node: Node) -> Expr:
        if node.op == "number":
            return sympy.Rational(node.text)
        if node.op == "variable":
            return sympy.Symbol(node.text)
        if node.op == "constant":
            if node.text == "inf":
                raise Undefined
            return PI if node.text == "pi" else apply(terms.exp, ONE)
        args = [self.read(arg) for arg in node.args]
        if node.op == "pow":
            is_fraction = any(part.op == "div" for part in node.args[1].walk())
            return self._power(args[0], args[1], is_fraction)
        result = self._operations()[node.op](*args)
        return apply(sympy.Add, result)

    def _apply(self, function: Expr, *args: Expr) -> Expr:
        if condition := _condition(function, args):
            self.domain[condition] = None
        return apply(function, *args)

    def _power(self, base: Expr, exponent: Expr, is_fraction: bool = True) -> Expr:
        """A negative number has a root of odd order, if the exponent was written as a fraction."""
        if base == apply(terms.exp, ONE):
            return apply(terms.exp, exponent)
        if not exponent.is_Rational:
            return apply(terms.exp, exponent * self._apply(terms.log, base))
        if abs(exponent) > _HIGHEST_POWER:
            raise Undecided
        if exponent.is_Integer or exponent.q % 2 == 0 or not is_fraction:
            return self._apply(sympy.Pow, base, exponent)
        size = self._apply(sympy.Pow, apply(terms.absolute, base), exponent)
        return size * apply(terms.signum, base) if exponent.p % 2 else size

    def _operations(self) -> dict[str, Callable[..., Expr]]:
        def of(function: Expr) -> Callable[..., Expr]:
            return lambda *args: self._apply(function, *args)

        def over(above: Expr, below: Expr) -> Expr:
            return above * self._power(below, -ONE)

        def asin(u: Expr) -> Expr:
            return 2 * apply(terms.atan, over(u, 1 + self._power(1 - u**2, HALF)))

        exp, sin, cos, floor, larger = map(of, (terms.exp, terms.sin, terms.cos, terms.floor, terms.larger))
        return {
            **{"add": sympy.Add, "mul": sympy.Mul, "neg": lambda u: -u, "div": over},
            **{"exp": exp, "log": of(terms.log), "sin": sin, "cos": cos, "atan": of(terms.atan)},
            **{"abs": of(terms.absolute), "sign": of(terms.signum), "floor": floor, "asin": asin},
            "sqrt": lambda u: self._power(u, HALF),
            "cbrt": lambda u: self._power(u, ONE / 3),
            "tan": lambda u: over(sin(u), cos(u)),
            "acos": lambda u: PI / 2 - asin(u),
            "sinh": lambda u: (exp(u) - exp(-u)) / 2,
            "cosh": lambda u: (exp(u) + exp(-u)) / 2,
            "tanh": lambda u: 1 - 2 / (exp(2 * u) + 1),
            "ceiling": lambda u: -floor(-u),
            "max": lambda *args: reduce(larger, args),
            "min": lambda *args: -reduce(larger, [-arg for arg in args]),
        }
