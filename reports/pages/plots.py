"""The geometry of the two plots. `templates/plots.html` draws it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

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

Points = Sequence[tuple[int, int]]


@dataclass(frozen=True)
class Curve:
    line: str
    dots: str = ""


@dataclass(frozen=True)
class Semilog:
    student: Curve
    reference: Curve
    theory: Curve
    iterations: list[tuple[int, int]]
    """Each tick's position and label."""
    exponents: list[tuple[int, int]]
    goes_on_to: int | None
    """The student's last iteration, when the plot stops before it."""
    leaves: bool


@dataclass(frozen=True)
class Trail:
    student: Curve
    reference: Curve
    start: tuple[int, int] | None
    solution: tuple[int, int] | None
    leaves: bool
    cut_at: int | None


def semilog(plot: Data) -> Semilog | None:
    """None when there is nothing to draw. A run that crawls or explodes must not flatten the reference."""
    length = len(plot["student"])
    shown = max(5 * len(plot["reference"]), 51) if plot["reference"] else length
    student, reference = _logarithms(plot["student"][:shown]), _logarithms(plot["reference"])
    if not (heights := [height for _, height in student + reference]):
        return None
    last = max(1, *(series[-1][0] for series in (student, reference) if series))
    anchor = [height for _, height in reference] or heights
    low, high = max(min(heights), min(anchor) - 20), min(max(heights), max(anchor) + 12)
    step = _round_step((high - low) / 6)
    bottom = step * math.floor(low / step)
    top = max(step * math.ceil(high / step), bottom + step)
    across, down = WIDTH / last, HEIGHT / (top - bottom)

    def curve(series: list[tuple[int, float]], dotted: bool = False) -> Curve:
        return _curve([(int(k * across), int((top - height) * down)) for k, height in series], dotted)

    return Semilog(
        student=curve(student, dotted=True),
        reference=curve(reference, dotted=len(reference) == 1),
        theory=curve(_logarithms(plot.get("theory", ())[: last + 1])),
        iterations=[(int(k * across), k) for k in range(0, last + 1, _round_step(last / 6))],
        exponents=[(int((top - power) * down), power) for power in range(bottom, top + 1, step)],
        goes_on_to=length - 1 if length > shown else None,
        leaves=max(heights) > top,
    )


def trail(plot: Data) -> Trail | None:
    (left, bottom), (right, top) = plot["lower"], plot["upper"]
    width, height = right - left, top - bottom
    if not (0 < width < math.inf and 0 < height < math.inf):
        return None

    def placed(points: Iterable[Sequence[float | None]]) -> Points:
        known = ((x, y) for x, y in points if x is not None and y is not None and not math.isnan(x + y))
        return [_within_reach((x - left) / width * SIDE, (top - y) / height * SIDE) for x, y in known]

    student = placed(plot["student"][: _LONGEST_PATH + 1])
    reference = placed(plot["reference"][: _LONGEST_PATH + 1])
    inside = [k for k, (x, y) in enumerate(student) if 0 <= x <= SIDE and 0 <= y <= SIDE]
    last_inside = max(inside, default=0)
    return Trail(
        student=_curve(student[: last_inside + 1 + _STEPS_OUTSIDE], dotted=True),
        reference=_curve(reference, dotted=False),
        start=next(iter(reference or student), None),
        solution=next(iter(placed([plot["solution"]] if plot.get("solution") else [])), None),
        leaves=len(inside) < len(student),
        cut_at=_LONGEST_PATH
        if len(plot["student"]) > _LONGEST_PATH + 1 and last_inside + _STEPS_OUTSIDE > _LONGEST_PATH
        else None,
    )


def _logarithms(errors: Sequence[float | None]) -> list[tuple[int, float]]:
    """A long run is thinned to the extremes of each stretch, so that its oscillations still show."""
    series = [(k, error) for k, error in enumerate(errors) if error is not None and 0 < error < math.inf]
    if len(series) > _MOST_POINTS:
        size = math.ceil(2 * len(series) / _MOST_POINTS)
        values = [error for _, error in series]
        kept = {0, len(series) - 1}
        for first in range(0, len(series), size):
            stretch = values[first : first + size]
            kept |= {first + stretch.index(min(stretch)), first + stretch.index(max(stretch))}
        series = [series[index] for index in sorted(kept)]
    return [(k, math.log10(error)) for k, error in series]


def _round_step(least: float) -> int:
    """The first of 1, 2, 5, 10, 20, ... that is large enough."""
    scale = 10 ** max(0, math.floor(math.log10(max(least, 1))))
    return int(next(factor * scale for factor in (1, 2, 5, 10) if factor * scale >= least))


def _within_reach(x: float, y: float) -> tuple[int, int]:
    """Browsers drop a line with huge coordinates, so a far point is drawn nearer, in its direction."""
    if not (-_FAR < x < _FAR and -_FAR < y < _FAR):
        angle = math.atan2(y - SIDE / 2, x - SIDE / 2)
        x, y = SIDE / 2 + _FAR * math.cos(angle), SIDE / 2 + _FAR * math.sin(angle)
    return round(x), round(y)


def _curve(points: Points, dotted: bool) -> Curve:
    if not points:
        return Curve("")
    pairs = [f"{x} {y}" for x, y in points]
    # A segment of no length, with round ends, is a dot.
    dots = "M" + "h0M".join(pairs) + "h0" if dotted and len(pairs) <= _MOST_DOTS else ""
    return Curve("M" + " ".join(pairs), dots)
