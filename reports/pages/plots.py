"""The geometry of the two plots. `templates/plots.html` draws it.

The reference's curves are the same for the whole class, so curves are cached by their data.
"""

import math
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from reports.data import Data

WIDTH, HEIGHT = 1200, 940
"""The semilog plot's frame. Whole numbers are precise enough, and short to write."""
SIDE = 1000
_MOST_POINTS = 120
_MOST_DOTS = 40
_LONGEST_PATH = 150
_STEPS_OUTSIDE = 3
"""Of a path that never comes back. More would only scribble across the picture."""
_FAR = 20_000

Errors = tuple[float | None, ...]
Pixel = tuple[int, int]


class Curve(NamedTuple):
    line: str
    dots: str


class Semilog(NamedTuple):
    student: Curve
    reference: Curve
    theory: Curve
    iterations: range
    last: int
    exponents: range
    goes_on_to: int | None
    """The student's last iteration, when the plot stops before it."""
    leaves: bool


class Trail(NamedTuple):
    student: Curve
    reference: Curve
    start: Pixel | None
    solution: Pixel | None
    leaves: bool
    cut_at: int | None


def semilog(plot: Data) -> Semilog | None:
    """None when there is nothing to draw. A run that crawls or explodes must not flatten the reference."""
    length = len(plot["student"])
    shown = max(5 * len(plot["reference"]), 51) if plot["reference"] else length
    student, reference = tuple(plot["student"][:shown]), tuple(plot["reference"])
    (own_steps, own), (steps, anchor) = _logarithms(student), _logarithms(reference)
    if not (heights := own + anchor):
        return None
    last = max([1, *own_steps[-1:], *steps[-1:]])
    anchor, highest = anchor or own, max(heights)
    low, high = max(min(heights), min(anchor) - 20), min(highest, max(anchor) + 12)
    step = _round_step((high - low) / 6)
    bottom = step * math.floor(low / step)
    top = max(step * math.ceil(high / step), bottom + step)
    return Semilog(
        student=_error_curve(student, last, bottom, top),
        reference=_error_curve(reference, last, bottom, top),
        theory=_error_curve(tuple(plot.get("theory", ())[: last + 1]), last, bottom, top),
        iterations=range(0, last + 1, _round_step(last / 6)),
        last=last,
        exponents=range(bottom, top + 1, step),
        goes_on_to=length - 1 if length > shown else None,
        leaves=highest > top,
    )


def trail(plot: Data) -> Trail | None:
    (left, bottom), (right, top) = plot["lower"], plot["upper"]
    frame = left, top, right - left, top - bottom
    if not all(0 < extent < math.inf for extent in frame[2:]):
        return None
    student, reference, solution = (
        _path(tuple(map(tuple, points[: _LONGEST_PATH + 1])), frame)
        for points in (plot["student"], plot["reference"], [plot["solution"]] if plot.get("solution") else [])
    )
    is_cut = len(plot["student"]) > _LONGEST_PATH + 1 and not student.escapes
    return Trail(
        student=student.curve,
        reference=reference.curve,
        start=reference.start or student.start,
        solution=solution.start,
        leaves=student.leaves,
        cut_at=_LONGEST_PATH if is_cut else None,
    )


@lru_cache(maxsize=256)
def _logarithms(errors: Errors) -> tuple[list[int], list[float]]:
    """A long run is thinned to the extremes of each stretch, so that its oscillations still show."""
    steps = [k for k, error in enumerate(errors) if error and 0 < error < math.inf]
    values = [errors[k] or 0 for k in steps]
    if len(steps) > _MOST_POINTS:
        size = math.ceil(2 * len(steps) / _MOST_POINTS)
        kept = {0, len(steps) - 1}
        for first in range(0, len(steps), size):
            stretch = values[first : first + size]
            kept |= {first + stretch.index(min(stretch)), first + stretch.index(max(stretch))}
        steps, values = [steps[n] for n in sorted(kept)], [values[n] for n in sorted(kept)]
    return steps, list(map(math.log10, values))


@lru_cache(maxsize=256)
def _error_curve(errors: Errors, last: int, bottom: int, top: int) -> Curve:
    down = HEIGHT / (top - bottom)
    points = zip(*_logarithms(errors), strict=True)
    return _curve([f"{k * WIDTH // last} {int((top - height) * down)}" for k, height in points])


def _round_step(least: float) -> int:
    """The first of 1, 2, 5, 10, 20, ... that is large enough."""
    scale = 10 ** math.floor(math.log10(max(least, 1)))
    return int(next(factor * scale for factor in (1, 2, 5, 10) if factor * scale >= least))


class _Path(NamedTuple):
    curve: Curve
    start: Pixel | None
    leaves: bool
    escapes: bool


@lru_cache(maxsize=256)
def _path(points: tuple[tuple[float | None, ...], ...], frame: tuple[float, float, float, float]) -> _Path:
    left, top, width, height = frame
    placed = [
        ((x - left) / width * SIDE, (top - y) / height * SIDE)
        for x, y in points
        if x is not None and y is not None
    ]
    near = [(int(x), int(y)) if -_FAR < x < _FAR and -_FAR < y < _FAR else _nearer(x, y) for x, y in placed]
    pixels = [pixel for pixel, _ in groupby(filter(None, near))]
    inside = [k for k, (x, y) in enumerate(pixels) if 0 <= x <= SIDE and 0 <= y <= SIDE]
    end = max(inside, default=0) + 1 + _STEPS_OUTSIDE
    curve = _curve([f"{x} {y}" for x, y in pixels[:end]])
    return _Path(curve, next(iter(pixels), None), len(inside) < len(pixels), end < len(pixels))


def _nearer(x: float, y: float) -> Pixel | None:
    """Browsers drop a line with huge coordinates, so a far point is drawn nearer, in its direction."""
    if math.isnan(angle := math.atan2(y - SIDE / 2, x - SIDE / 2)):
        return None
    return round(SIDE / 2 + _FAR * math.cos(angle)), round(SIDE / 2 + _FAR * math.sin(angle))


def _curve(pairs: list[str]) -> Curve:
    # A segment of no length, with round ends, is a dot.
    dots = "M" + "h0M".join(pairs) + "h0" if 0 < len(pairs) <= _MOST_DOTS else ""
    return Curve("M" + " ".join(pairs) if pairs else "", dots)
