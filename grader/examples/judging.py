"""Judges an example as it is written, and then with the exact points that its decimals may stand for."""

import math
from collections.abc import Callable, Mapping
from itertools import islice, product

from grader.authoring.question import Marks
from grader.calculus.domains import Partial
from grader.calculus.function import Function, NoGradient, NotDefined, Point, Real, Span
from grader.calculus.rounding import COMPUTED, digits_of, exact_points
from grader.calculus.terms import INFINITY, Expr
from grader.calculus.work import Undecided, bounded_work
from grader.examples import messages
from grader.examples.reading import Interval, Misread, Parts
from grader.feedback import Feedback
from grader.formulas.formula import Formula

Refute = Callable[..., Feedback | None]

_MOST_CALLS = 8_000_000
"""Several seconds' worth, and over a hundred times what a usual answer takes."""
_MOST_READINGS, _ENOUGH_DIGITS = 8, 5


def judge(refute: Refute, parts: Parts) -> Marks:
    try:
        with bounded_work(_MOST_CALLS):
            return _judged(refute, parts)
    except Misread as error:
        return _refused(error.feedback)
    except Undecided:
        return _refused(messages.UNDECIDED)


def _judged(refute: Refute, parts: Parts) -> Marks:
    functions = {key: Function(key, formula) for key, formula in parts.functions.items()}
    if empty := [key for key, function in functions.items() if function.is_nowhere_defined]:
        return _refused(messages.NOWHERE_DEFINED.about(None, key=empty[0]))
    given = {**functions, **{key: _span(key, interval) for key, interval in parts.intervals.items()}}
    points = {
        key: tuple(_number(key, entry) for entry in point.entries) for key, point in parts.points.items()
    }
    if (fault := _fault(refute, given, points)) is None:
        return Marks(share=1)

    partials, variables = [f.partial for f in functions.values()], next(iter(functions.values())).variables
    choices = [[*exact_points(point, partials, variables), point] for point in points.values()]
    for reading in islice(product(*choices), min(math.prod(map(len, choices)) - 1, _MOST_READINGS)):
        exact = dict(zip(points, reading, strict=True))
        changed = {key: point for key, point in exact.items() if point != points[key]}
        if (other := _fault(refute, given, exact)) is None:
            if all((digits_of(n) or COMPUTED) >= _ENOUGH_DIGITS for key in changed for n in points[key]):
                return Marks(share=1, notes=[messages.ROUNDED])
            shown = ", ".join(f"{key} = {Point(point)}…" for key, point in changed.items())
            return _refused(messages.TOO_ROUNDED.about(None, exact=shown))
        fault = other if other.status else fault
    # In the plane, a program may have worked out a point of a kind that was not looked for.
    unexplained = (choice[0] for choice in choices if len(choice) == 1 and len(variables) > 1)
    if any((digits_of(entry) or 0) >= COMPUTED for point in unexplained for entry in point):
        raise Undecided
    return _refused(fault)


def _fault(
    refute: Refute, given: Mapping[str, object], points: Mapping[str, tuple[Expr, ...]]
) -> Feedback | None:
    try:
        return refute(**given, **{key: Point(point) for key, point in points.items()})
    except Undecided:
        return messages.UNDECIDED
    except NotDefined as error:
        return messages.NOT_DEFINED.about(None, key=error.function, point=str(error.point))
    except NoGradient as error:
        where = {"key": error.function, "point": str(error.point)}
        if error.before is None or error.after is None:
            return messages.EDGE.about(None, **where)
        along = messages.ALONG.format(direction=error.direction) if error.direction.entries[1:] else ""
        return messages.CORNER.about(None, along=along, before=error.before, after=error.after, **where)


def _refused(feedback: Feedback) -> Marks:
    return Marks(share=0, diagnoses=[feedback], status=feedback.status)


def _number(key: str, formula: Formula) -> Expr:
    if (value := Partial.read(formula.tree).at({})) is None:
        raise Misread(messages.NO_NUMBER.about(None, key=key))
    return value


def _span(key: str, interval: Interval) -> Span:
    def end(formula: Formula) -> Real:
        is_infinite = any(node.text == "inf" for node in formula.tree.walk()) and math.isinf(formula.at())
        return Real(INFINITY * int(math.copysign(1, formula.at())) if is_infinite else _number(key, formula))

    low, high = end(interval.low), end(interval.high)
    closed = [low] * interval.has_low + [high] * interval.has_high
    if high < low or (high == low and len(closed) < 2):
        raise Misread(messages.EMPTY_INTERVAL.about(None, interval=str(interval)))
    return Span(low, high, closed)
