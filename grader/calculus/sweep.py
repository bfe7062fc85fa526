"""A cylindrical decomposition of the plane: a few vertical lines that meet every region of constant signs.

It applies where the curves that bound the regions are algebraic in the second variable.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise

import sympy

from grader.calculus import terms
from grader.calculus.domains import NONZERO, Condition, conditions_of
from grader.calculus.factors import factors
from grader.calculus.pieces import where
from grader.calculus.ranges import is_never_zero
from grader.calculus.reals import by_size, in_order, middle, substitute
from grader.calculus.terms import INFINITY, Expr, remembered, variables_of
from grader.calculus.work import Undecided, Undefined

_MOST_BRANCHES, _MOST_CURVES, _HIGHEST_DEGREE, _MOST_LINES = 200, 30, 12, 80


def abscissas(conditions: Sequence[Condition], x: Expr, y: Expr) -> list[Expr]:
    """Those between the critical ones first, since they are rational."""
    critical = _critical(_curves(conditions), x, y, -INFINITY, INFINITY)
    if len(critical) > _MOST_LINES:
        raise Undecided
    return [*(middle(a, b) for a, b in pairwise((-INFINITY, *critical, INFINITY))), *critical]


def neighbourhood(
    conditions: Sequence[Condition], x: Expr, y: Expr, a: Expr, b: Expr
) -> tuple[list[Expr], Expr]:
    """Two abscissas and a height, within which they meet just the open regions that reach (a, b)."""
    curves, reach = _curves(conditions), terms.ONE
    for curve in (curve for curve in curves if y in variables_of(curve)):
        for side in (1, -1):
            above = substitute(curve, {x: a, y: b + side * y})
            reach = min([reach, *_zeros(above, y, terms.ZERO, terms.ONE)], key=by_size)
    reach = middle(terms.ZERO, reach)
    curves += [y - b - reach, y - b + reach]
    left, right = _critical(curves, x, y, a - 1, a), _critical(curves, x, y, a, a + 1)
    return [middle([a - 1, *left][-1], a), middle(a, [*right, a + 1][0])], reach


def _curves(conditions: Iterable[Condition]) -> list[Expr]:
    branches: list[Expr] = []
    for condition in conditions:
        for branch in _branches(condition.expression):
            if len(branches := [*branches, branch]) > _MOST_BRANCHES:
                raise Undecided
    curves = list(dict.fromkeys(factor for branch in dict.fromkeys(branches) for factor in factors(branch)))
    curves = [
        curve for curve in curves if not is_never_zero(curve) and -curve not in curves[: curves.index(curve)]
    ]
    if len(curves) > _MOST_CURVES:
        raise Undecided
    return curves


def _branches(h: Expr) -> Iterator[Expr]:
    """The formulas that it has in its regions, and the switches between them."""
    if not (kinks := terms.calls_of(h, *terms.KINKS)):
        yield h
        return
    if (kink := kinks[0]).func == terms.floor:
        raise Undecided
    yield terms.switch_of(kink)
    for sign in (1, -1, 0) if kink.func == terms.signum else (1, -1):
        try:
            branch = substitute(h, {kink: terms.branch_of(kink, sign)})
        except Undefined:
            continue
        yield from _branches(branch)


def _critical(curves: Sequence[Expr], x: Expr, y: Expr, low: Expr, high: Expr) -> list[Expr]:
    """The abscissas at which curves meet, turn back or run off."""
    sloping = [curve for curve in curves if y in variables_of(curve)]
    projections = [curve for curve in curves if curve not in sloping]
    projections += [
        c.expression for curve in sloping for c in conditions_of(curve) if y not in variables_of(c[0])
    ]
    for curve in sloping:
        projections += [_polynomial(curve, y).LC(), _resultant(curve, terms.derivative(curve, y), y)]
    projections += [_resultant(first, second, y) for first, second in combinations(sloping, 2)]
    return in_order(z for h in dict.fromkeys(projections) for z in _zeros(h, x, low, high))


def _zeros(h: Expr, x: Expr, low: Expr, high: Expr) -> list[Expr]:
    intervals, points = where([*conditions_of(h), Condition(h, NONZERO)], x, low, high)
    if not intervals:
        # Two curves coincide, which their factors did not show.
        raise Undecided
    return points


@remembered
def _polynomial(curve: Expr, y: Expr) -> Expr:
    if any(y in variables_of(p) and (p.is_Function or terms.is_root(p)) for p in terms.parts_of(curve)):
        raise Undecided
    try:
        polynomial = sympy.Poly(curve, y)
    except sympy.PolynomialError:
        raise Undecided from None
    if polynomial.degree() > _HIGHEST_DEGREE:
        raise Undecided
    return polynomial


def _resultant(first: Expr, second: Expr, y: Expr) -> Expr:
    if y not in variables_of(second):
        return second
    return _polynomial(first, y).resultant(_polynomial(second, y)).as_expr()
