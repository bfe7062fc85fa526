"""Finds a point that meets some conditions on signs, or proves that there is none."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from grader.calculus import terms
from grader.calculus.domains import Condition, hold_at, restricted
from grader.calculus.intervals import Box, enclose
from grader.calculus.landmarks import SCALES, Line, T, Vector, axes, landmarks, linear_form, lines
from grader.calculus.pieces import one_period, where
from grader.calculus.ranges import bounds, everywhere, is_never_zero
from grader.calculus.reals import by_size, compare, in_order, middle, sign
from grader.calculus.sweep import abscissas
from grader.calculus.terms import INFINITY, ZERO, Expr
from grader.calculus.work import Undecided, attempt

_MOST_WINDOWS = 6


def find(conditions: Sequence[Condition], variables: Vector, first: Sequence[Vector] = ()) -> Vector | None:
    """Each condition is defined where those before it hold. Witnesses are sought near the `first` points."""
    if len(variables) == 1:
        found = find_between(conditions, variables[0])
        return None if found is None else (found,)
    expressions = [condition.expression for condition in conditions]
    if is_excluded(conditions[-1], {}):
        return None
    if point := _first_of(
        conditions, variables, _beside([*first, *landmarks(expressions, variables)], SCALES[:1])
    ):
        return point
    for order in (variables, variables[::-1]):
        try:
            swept = _by_sweeping(conditions, *order)
        except Undecided:
            continue
        return swept if order == variables else swept and swept[::-1]
    if point := _first_of(
        conditions, variables, _beside([*first, *landmarks(expressions, variables)], SCALES)
    ):
        return point
    for line in lines(expressions, variables, first):
        if point := attempt(find_on, line, conditions, variables):
            return point
    raise Undecided


def is_never(conditions: Sequence[Condition], variables: Vector) -> bool:
    """Whether they are proved to hold nowhere."""
    return attempt(lambda: find(conditions, variables) is None) or False


def find_on(line: Line, conditions: Iterable[Condition], variables: Vector) -> Vector | None:
    t = find_between(restricted(conditions, line.changes(variables)), T)
    return None if t is None else line.at(t)


def find_between(
    conditions: Sequence[Condition], x: Expr, low: Expr = -INFINITY, high: Expr = INFINITY
) -> Expr | None:
    """In one variable, within an open interval."""
    expressions = [condition.expression for condition in conditions]
    try:
        return _exhaustively(conditions, x, *(one_period(expressions, x, low, high) or (low, high)))
    except Undecided:
        if is_excluded(conditions[-1], {x: (low, high)}):
            return None
    points = _beside(landmarks(expressions, (x,)), SCALES, range(1, 8))
    if point := _first_of(
        conditions, (x,), (p for p in points if compare(low, p[0]) < 0 < compare(high, p[0]))
    ):
        return point[0]
    for window in windows(expressions, x, low, high):
        if (found := attempt(_exhaustively, conditions, x, *window)) is not None:
            return found
    raise Undecided


def windows(expressions: Sequence[Expr], x: Expr, low: Expr, high: Expr) -> Iterator[tuple[Expr, Expr]]:
    """Parts of an interval, a few waves wide, in which a search may end where a whole one does not."""
    waves = (w for h in expressions for w in terms.calls_of(h, terms.sin, terms.cos, terms.floor))
    rates = [form[0] * sign(form[0]) for wave in waves if (form := linear_form(wave.args[0], (x,)))]
    reach = 20 / max(rates, key=by_size, default=terms.ONE)
    centres = [point for (point,) in landmarks(expressions, (x,))[:_MOST_WINDOWS]]
    for centre in (*centres, middle(low, high)):
        a, b = max(low, centre - reach, key=by_size), min(high, centre + reach, key=by_size)
        if compare(a, b) < 0:
            yield a, b
    centre = middle(low, high)
    yield middle(low, middle(low, centre)), middle(middle(centre, high), high)


def is_excluded(condition: Condition, box: Box) -> bool:
    """Whether bounds on its expression show that it holds nowhere."""
    expression, signs = condition
    signs -= {0} if is_never_zero(expression) else set()
    if not enclose(expression, everywhere(expression) | dict(box)).signs & signs:
        return True
    ends = attempt(lambda: [sign(end) for end in bounds(expression, box)])
    return bool(ends and not signs.intersection(range(ends[0], ends[1] + 1)))


def _exhaustively(conditions: Sequence[Condition], x: Expr, low: Expr, high: Expr) -> Expr | None:
    intervals, points = where(conditions, x, low, high)
    samples = [*(middle(a, b) for a, b, _ in intervals), *in_order(points)]
    samples.sort(key=lambda sample: len(str(sample.p) + str(sample.q)) if sample.is_Rational else 10**6)
    if (found := next((sample for sample in samples if hold_at(conditions, {x: sample})), None)) is None:
        return None
    # The centre of a narrow dip makes a plainer witness than its far skirts.
    marks = (mark for (mark,) in landmarks([condition.expression for condition in conditions], (x,))[1:])
    inside = (mark for mark in marks if compare(low, mark) < 0 < compare(high, mark))
    return next((mark for mark in inside if attempt(hold_at, conditions, {x: mark})), found)


def _by_sweeping(conditions: Sequence[Condition], x: Expr, y: Expr) -> Vector | None:
    verticals = [Line((a, ZERO), axes(2)[1]) for a in abscissas(conditions, x, y)]
    return next(filter(None, (find_on(line, conditions, (x, y)) for line in verticals)), None)


def _beside(
    points: Sequence[Vector], scales: Sequence[Expr], multiples: Iterable[int] = (1,)
) -> Iterator[Vector]:
    steps = [0, *(side * n for n in multiples for side in (1, -1))]
    for scale, point in product(scales, points):
        for step in product(steps, repeat=len(point)):
            yield tuple(a + scale * n for a, n in zip(point, step, strict=True))


def _first_of(conditions: Sequence[Condition], variables: Vector, points: Iterable[Vector]) -> Vector | None:
    expression, signs = conditions[-1]
    for point in points:
        place = dict(zip(variables, point, strict=True))
        is_likely = enclose(expression, {v: (a, a) for v, a in place.items()}).signs <= signs
        if is_likely and attempt(hold_at, conditions, place):
            return point
    return None
