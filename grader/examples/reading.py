"""From the student's dictionary to formulas, points and intervals."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from grader.authoring.question import Sampled
from grader.examples import messages
from grader.feedback import Feedback
from grader.formulas.errors import FormulaError
from grader.formulas.formula import Formula
from grader.formulas.notations import as_vector, read_in_shape, squeezed
from grader.formulas.tree import apply
from grader.text import Text

_VARIABLES = (("x1", "x2"), ("x",), ("x", "y"))
"""In the order in which they are tried: a formula in `x1` alone is still one of two variables."""
_MANY_VARIABLES = tuple(f"x{n}" for n in range(1, 10))
_BRACKETED = re.compile(r"([\[\](])(.+)([\[\])])", re.DOTALL)
_INEQUALITY = re.compile(r"(?:([^<>=]+)(<=?))?\s*x\s*(?:(<=?)([^<>=]+)|(>=?)([^<>=]+))?")
_COMPARISON = re.compile(r"([^<>=≤≥]+)(<=|≤|>=|≥)([^<>=≤≥]+)")
_BY_CASES = re.compile(r"[<>≤≥]|Piecewise|Heaviside")
_WHOLE_LINE = re.compile(r"(?i)r|ℝ|reals|reales|\\?mathbb\{r\}")


class Misread(Exception):
    """An answer that has not the form that was asked for."""

    def __init__(self, feedback: Feedback) -> None:
        super().__init__(feedback)
        self.feedback = feedback


class Interval(NamedTuple):
    low: Formula
    high: Formula
    has_low: bool
    has_high: bool

    def __str__(self) -> str:
        return f"{'(['[self.has_low]}{self.low}, {self.high}{')]'[self.has_high]}"


@dataclass(frozen=True)
class Parts:
    """An answer as it was read."""

    functions: Mapping[str, Formula]
    points: Mapping[str, Formula]
    intervals: Mapping[str, Interval] = field(default_factory=dict)

    def readings(self) -> dict[str, Formula | str]:
        shown: dict[str, Formula | str] = {
            f"{key}({', '.join(f.variables)})": f for key, f in self.functions.items()
        }
        points = {
            key: point if not point.shape else f"({str(point)[1:-1]})" for key, point in self.points.items()
        }
        return shown | points | {key: str(interval) for key, interval in self.intervals.items()}


@dataclass(frozen=True)
class Form:
    """The keys of an answer."""

    functions: tuple[str, ...] = ("f",)
    points: tuple[str, ...] = ()
    intervals: tuple[str, ...] = ()
    dimensions: tuple[int, ...] = (1, 2)
    """The numbers of variables that it may have."""
    constraints: tuple[str, ...] = ()
    """The functions that may also be given as a list, which stands for its maximum."""

    @property
    def keys(self) -> tuple[str, ...]:
        return (*self.functions, *self.points, *self.intervals)

    def read(self, value: object) -> Parts:
        """Raises `Misread`."""
        if len(self.keys) == 1 and not isinstance(value, dict):
            value = {self.keys[0]: value}
        if not isinstance(value, dict):
            raise Misread(messages.NO_DICTIONARY.about(None, keys=listed(self.keys)))
        spelt = {name.strip().lower(): part for name, part in value.items()} | value
        if absent := [key for key in self.keys if spelt.get(key) is None]:
            raise Misread(messages.MISSING_PART.about(None, key=absent[0], keys=listed(self.keys)))
        if coded := [key for key in self.functions if isinstance(spelt[key], Sampled)]:
            raise Misread(messages.NOT_A_FORMULA.about(None, key=coded[0]))
        intervals = {key: _interval(key, spelt[key]) for key in self.intervals}
        # Of the faults under each spelling of the variables, that under the likeliest is reported.
        faults: dict[tuple[bool, float], Misread] = {}
        text = " ".join(str(spelt[key]) for key in self.functions)
        for variables in (names for names in _VARIABLES if len(names) in self.dimensions):
            functions = None
            try:
                functions = {key: self._function(key, spelt[key], variables) for key in self.functions}
                points = {key: _point(key, spelt[key], len(variables)) for key in self.points}
                return Parts(functions, points, intervals)
            except Misread as error:
                named = sum(bool(re.search(rf"{name}\b", text)) for name in variables)
                faults.setdefault((functions is not None, named), error)
        if not max(faults)[0] and self._has_more_variables(spelt):
            raise Misread(messages.MORE_VARIABLES)
        raise faults[max(faults)]

    def _function(self, key: str, written: object, variables: tuple[str, ...]) -> Formula:
        if key in self.constraints:
            written = _at_most_zero(written)
        elif isinstance(written, str) and _BY_CASES.search(written):
            raise Misread(messages.BY_CASES.about(None, key=key))
        formula = _formula(key, written, variables)
        if not formula.shape or len(formula.entries) == 1:
            return formula.entries[0]
        if key not in self.constraints:
            raise Misread(messages.NOT_ONE_FORMULA.about(None, key=key))
        return replace(formula, tree=apply("max", *formula.tree.entries))

    def _has_more_variables(self, parts: Mapping[str, object]) -> bool:
        """Whether it may be right, in more variables than can be judged. Some questions fix their number."""
        for variables in (_MANY_VARIABLES, ("x", "y", "z")) if self.dimensions != (2,) else ():
            try:
                return any(len(self._function(k, parts[k], variables).used) > 1 for k in self.functions)
            except Misread:
                continue
        return False


def listed(keys: tuple[str, ...]) -> Text:
    return Text.same(", ".join(f'`"{key}"`' for key in keys))


def _at_most_zero(written: object) -> object:
    """A constraint that is written out, such as `x^2 >= 1`, as the function that it keeps at or below 0."""
    if isinstance(written, list):
        return [_at_most_zero(item) for item in written]
    if not (isinstance(written, str) and (found := _COMPARISON.fullmatch(written))):
        return written
    lesser, greater = (found[1], found[3]) if found[2] in ("<=", "≤") else (found[3], found[1])
    return lesser if greater.strip() == "0" else f"{lesser} - ({greater})"


def _formula(
    key: str, written: object, variables: tuple[str, ...] = (), shape: tuple[int, ...] = ()
) -> Formula:
    try:
        # The names tell how many variables there are, so `x` must not stand for `x1`.
        return read_in_shape(written, variables, shape, rename=False)
    except FormulaError as error:
        cause = messages.UNREADABLE_PART.format(key=key) + error.message
        raise Misread(replace(error.feedback, message=cause)) from None


def _point(key: str, written: object, count: int) -> Formula:
    point = _formula(key, as_vector(written), shape=squeezed((count,)))
    if len(point.entries) != count:
        raise Misread(messages.WRONG_SIZE.about(None, key=key, found=len(point.entries), count=count))
    return point.entries[0] if count == 1 else replace(point, tree=apply("list", *point.tree.entries))


def _interval(key: str, written: object) -> Interval:
    text = written.replace("≤", "<=").replace("≥", ">=") if isinstance(written, str) else ""
    text = re.sub(r"\$|\\left|\\right", "", text).strip()
    text = "x" if _WHOLE_LINE.fullmatch(text) else text
    if bracketed := _BRACKETED.fullmatch(text):
        inside, closed = bracketed[2], (bracketed[1] == "[", bracketed[3] == "]")
        ends = _formula(key, inside.split(";") if ";" in inside else inside, shape=(2,)).entries
    elif (bound := _INEQUALITY.fullmatch(text)) and not (bound[1] and bound[5]):
        ends = _formula(key, [bound[1] or bound[6] or "-inf", bound[4] or "inf"], shape=(2,)).entries
        closed = ("=" in (bound[2] or bound[5] or ""), bound[3] == "<=")
    else:
        ends = []
    if len(ends) != 2:
        # A pair of numbers may be right, but does not say which of its ends belong to it.
        is_pair = isinstance(written, list | np.ndarray) and len(written) == 2
        raise Misread(messages.NO_INTERVAL.about(None, key=key).settling("review" if is_pair else "error"))
    has_low, has_high = (has and not math.isinf(end.at()) for end, has in zip(ends, closed, strict=True))
    return Interval(ends[0], ends[1], has_low, has_high)
