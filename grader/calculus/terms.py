"""Expressions: SymPy's sums, products and rational powers, of functions and constants opaque to it.

SymPy would otherwise evaluate such a number as `exp(exp(100))`, and simplify with complex values in mind.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any, TypeAlias

import sympy

Expr: TypeAlias = Any

exp, log, sin, cos, atan = map(sympy.Function, ("exp_", "log_", "sin_", "cos_", "atan_"))
absolute, larger, signum, floor = KINKS = tuple(map(sympy.Function, ("abs_", "max_", "sign_", "floor_")))
ZERO, ONE, HALF, INFINITY = sympy.S.Zero, sympy.S.One, sympy.S.Half, sympy.oo

remembered = lru_cache(maxsize=20_000)


class Constant(sympy.Symbol):  # type: ignore[misc]
    """An irrational number, known by an enclosure of any precision."""

    enclosure: Callable[[int], Any]
    spread: int
    """The most binary orders of magnitude by which anything that it is made of differs from 1."""
    definition: Expr | None
    """The operation that gives it. A root of an equation has none."""


@remembered
def parts_of(expression: Expr) -> tuple[Expr, ...]:
    """Its subexpressions, each once and after those that it holds."""
    return tuple(dict.fromkeys((*(part for arg in expression.args for part in parts_of(arg)), expression)))


@remembered
def variables_of(expression: Expr) -> frozenset[Expr]:
    if expression.is_Symbol and not isinstance(expression, Constant):
        return frozenset([expression])
    return frozenset().union(*map(variables_of, expression.args))


def is_constant(expression: Expr) -> bool:
    return not variables_of(expression)


def is_root(expression: Expr) -> bool:
    """A power whose exponent is no integer."""
    return bool(expression.is_Pow and not expression.exp.is_Integer)


def calls_of(expression: Expr, *functions: Expr) -> list[Expr]:
    """The innermost first."""
    return [part for part in parts_of(expression) if part.func in functions]


def switch_of(kink: Expr) -> Expr:
    """What changes sign where `absolute`, `larger` or `signum` changes its formula."""
    return kink.args[0] - kink.args[1] if kink.func == larger else kink.args[0]


def branch_of(kink: Expr, sign: int) -> Expr:
    """Its formula where its switch has this sign."""
    if kink.func == larger:
        return kink.args[sign < 0]
    return sign * kink.args[0] if kink.func == absolute else sympy.Integer(sign)


def grouped(expression: Expr, key: Callable[[Expr], object]) -> list[Expr]:
    """The terms of a sum or the factors of a product, with those that have the same key put together."""
    groups: dict[object, list[Expr]] = {}
    for arg in expression.args:
        groups.setdefault(key(arg), []).append(arg)
    return [expression.func(*group) for group in groups.values()]


def dot(first: Iterable[Expr], second: Iterable[Expr]) -> Expr:
    return sympy.Add(*(a * b for a, b in zip(first, second, strict=True)))


@remembered
def derivative(expression: Expr, variable: Expr) -> Expr:
    """At a kink it is the mean of the two sides, and a jump is ignored."""
    if variable not in variables_of(expression) or expression.func in (signum, floor):
        return ZERO
    if not (args := expression.args):
        return ONE
    slopes = [derivative(arg, variable) for arg in args]
    if expression.is_Add:
        return sympy.Add(*slopes)
    if expression.is_Mul:
        return sympy.Add(*(sympy.Mul(*args[:i], slope, *args[i + 1 :]) for i, slope in enumerate(slopes)))
    if expression.is_Pow:
        return args[1] * args[0] ** (args[1] - 1) * slopes[0]
    if expression.func == larger:
        return (slopes[0] + slopes[1] + signum(switch_of(expression)) * (slopes[0] - slopes[1])) / 2
    return _OUTER_SLOPES[expression.func](args[0]) * slopes[0]


_OUTER_SLOPES: dict[Expr, Callable[[Expr], Expr]] = {
    exp: exp,
    log: lambda u: 1 / u,
    sin: cos,
    cos: lambda u: -sin(u),
    atan: lambda u: 1 / (1 + u**2),
    absolute: signum,
}
