"""Exact bounds on an expression, from those on its parts that depend on one quantity alone."""

from collections.abc import Iterator

import sympy

from grader.calculus import terms
from grader.calculus.intervals import Box, enclose
from grader.calculus.landmarks import linear_form
from grader.calculus.pieces import span
from grader.calculus.reals import apply, by_size, is_finite, sign, substitute
from grader.calculus.terms import INFINITY, ZERO, Expr, is_constant, parts_of, variables_of
from grader.calculus.work import attempt

INNER = sympy.Symbol("inner_")
"""The variable of an outer function."""

Range = tuple[Expr, Expr]


def compositions(h: Expr) -> Iterator[tuple[Expr, Expr]]:
    """Each way to write it as a function of `INNER` and what that stands for, the innermost first."""
    candidates = [*parts_of(h)[:-1], *map(terms.switch_of, terms.calls_of(h, terms.larger))]
    for part in dict.fromkeys(p for p in candidates if variables_of(p) == variables_of(h)):
        inner, changes = part, {part: INNER}
        if part.is_Add or part.is_Mul:
            # A sum or a product may be spread through a larger one, where solving for one operand finds it.
            inner = part.func(*(arg for arg in part.args if not is_constant(arg)))
            first = part.func.make_args(inner)[0]
            if part.is_Add:
                times, core = first.as_coeff_Mul()
                changes = {core: (INNER - (inner - first)) / times}
            else:
                changes = {first: INNER * first / inner}
        outer = attempt(substitute, h, changes)
        if outer is not None and variables_of(outer) == {INNER} and not linear_form(outer, (INNER,)):
            yield outer, inner


def is_never_zero(h: Expr) -> bool:
    """Whether its form shows that."""
    if h.is_Mul or h.is_Pow:
        return all(map(is_never_zero, h.args))
    signs = [enclose(term, everywhere(h)).signs for term in sympy.Add.make_args(h)]
    if h.is_Add and not set().union(*signs) >= {-1, 1}:
        return any(map(is_never_zero, h.args))
    return h.func == terms.exp or bool(enclose(h, everywhere(h)).sign)


def everywhere(h: Expr) -> dict[Expr, Range]:
    return dict.fromkeys(variables_of(h), (-INFINITY, INFINITY))


def bounds(h: Expr, box: Box) -> Range:
    """A lower and an upper one. A variable that the box lacks takes any value."""
    if is_constant(h):
        return h, h
    if h.is_Symbol:
        return box.get(h, (-INFINITY, INFINITY))
    x, *others = variables_of(h)
    if not others and (found := attempt(span, h, x, *bounds(x, box))):
        return found
    for outer, inner in compositions(h) if others else ():
        if found := attempt(span, outer, INNER, *bounds(inner, box)):
            return found
    if h.is_Add or h.is_Mul or h.func == terms.larger:
        parts = terms.grouped(h, variables_of) if h.func != terms.larger else h.args
        first, *rest = (bounds(part, box) for part in (parts if parts[1:] else h.args))
        for other in rest:
            first = _joined(h.func, first, other)
        return first
    outer = h.func(INNER, *h.args[1:])
    return attempt(span, outer, INNER, *bounds(h.args[0], box)) or (-INFINITY, INFINITY)


def _joined(function: Expr, u: Range, v: Range) -> Range:
    if function is sympy.Mul:
        products = [_product(a, b) for a in u for b in v]
        return min(products, key=by_size), max(products, key=by_size)
    join = _sum if function is sympy.Add else lambda a, b: max(a, b, key=by_size)
    return join(u[0], v[0]), join(u[1], v[1])


def _sum(a: Expr, b: Expr) -> Expr:
    return apply(sympy.Add, a, b) if is_finite(a) and is_finite(b) else b if is_finite(a) else a


def _product(a: Expr, b: Expr) -> Expr:
    if is_finite(a) and is_finite(b):
        return apply(sympy.Mul, a, b)
    return INFINITY * sign(a) * sign(b) if sign(a) and sign(b) else ZERO
