"""All that one run shows of a solver's iterates."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from grader.answers.histories import Points
from grader.checks.attempt import FEWEST_ROWS, lengths
from grader.grading.trajectory import call_points
from grader.grading.trajectory.call_points import paths_through, signs_asked_at, visited_points
from grader.grading.trajectory.final_point import (
    ending_at,
    final_point,
    printed_points,
    returned_points,
    rounding_of,
    strays_from,
)
from grader.grading.trajectory.intervals import intervals_of
from grader.problems.case import Array, Case
from grader.sandbox.protocol import CaseRun
from grader.sandbox.wire import PRINTED_GAP

PRINTED_DIGITS = 1e-6
_MOST_READINGS, _MOST_HISTORIES = 40, 6


@dataclass(frozen=True)
class Sighting:
    case: Case
    """With the gradient that the solver saw."""
    run: CaseRun
    paths: list[Array]
    """What its iterates may have been, the likeliest first."""
    final: Array | None = None
    """The point that it returned, if any."""
    is_whole: bool = True
    """False if the paths show only how the run began."""
    blur: float = 0.0
    """The relative error of finite differences or of printing."""
    spare_calls: int = 0
    """Calls that only fed a table or a plot."""
    strays: bool = False
    """The point that it returned is not where the run ended."""
    has_history: bool = False

    @property
    def follows_no_gradient(self) -> bool:
        """It gets somewhere by values of f alone, and not by differences that can be recognised."""
        calls = self.run.calls
        return (
            set(calls) == {"f"}
            and calls["f"] > 20
            and not self.blur
            and not self.has_history
            and "x0" in self.case
        )

    @property
    def blows_up(self) -> bool:
        return not all(np.isfinite(point).all() for _, point in self.run.trace[-1:])

    def with_swept(self, rows: Array) -> "Sighting":
        """With the iterates that caps of 1, 2, 3, … steps revealed."""
        blur = max(self.blur, rounding_of(rows[1:]), PRINTED_DIGITS * (self.run.value is None))
        is_shown = len(rows) > 1 or returned_points(self.run.value, rows.shape[1])
        return replace(self, paths=[rows] if is_shown else self.paths, blur=blur)

    def with_printed(self) -> "Sighting":
        """With the vectors that it printed as it went, of which each step may print up to three."""
        start = np.atleast_1d(self.case["x0"])
        printed = printed_points(self.run.printed.partition(PRINTED_GAP)[0], len(start))
        columns = [printed[first::stride] for stride in (1, 2, 3) for first in range(stride)]
        moved = [rows[1:] if np.allclose(rows[0], start, atol=1e-6) else rows for rows in columns if rows]
        paths = [np.array([start, *rows]) for rows in moved]
        return replace(self, paths=paths, blur=PRINTED_DIGITS, is_whole=False)


def sight(case: Case, run: CaseRun, shape: Points, told: Collection[str], *, look_ahead: bool) -> Sighting:
    """`told` are the arguments that the solver received."""
    size = np.size(case["x0"]) if "x0" in case else len(shape.start) or 1
    is_whole = call_points.reaches_the_end(run)
    blur, spare, traced = 0.0, 0, []
    if len(shape.start) == 2:
        rows, spare = intervals_of(call_points.points_of(run, 1, "f"), case["a"], case["b"])
        traced = [rows]
    elif "x0" not in case:
        points, blur = signs_asked_at(case, run)
        traced = [points]
    elif run.trace:
        points, case, blur = visited_points(case, run, size, told)
        # In one variable, the last steps are no longer than the differences.
        is_whole &= size > 1 or not blur
        traced = list(paths_through(points, case, run, told, look_ahead=look_ahead))
    traced = [path for path in traced if len(path)]
    readings = [] if run.failure else list(islice(shape.readings(run.value, case, (size,)), _MOST_READINGS))
    # A few rows may be a final point beside other things, and add nothing to a trace.
    histories = [rows for rows in readings if len(rows) > FEWEST_ROWS or not traced][:_MOST_HISTORIES]
    final = final_point(
        run, [rows[-1] for rows in readings if len(shape.start) < 2 <= len(rows)], traced, case
    )
    strays = final is not None and strays_from(final, traced[0], case, is_whole=is_whole)
    if final is not None and "x0" in case and not histories and np.array_equal(final, traced[0][0]):
        traced = [final[None]]
    elif final is not None and rounding_of(final):
        is_whole = False
    elif final is not None and is_whole and not strays and len(shape.start) < 2:
        traced = [ending_at(path, final) for path in traced] + [p for p in traced if len(p) > 2]
    if histories and (not traced or _is_seen(histories[0], traced)):
        # Even a history that shows one point throughout is what the student hands in.
        most = max(map(len, traced)) + 2 if traced and is_whole else np.inf
        unpadded_first = sorted(histories + traced, key=lambda rows: len(rows) > most or _is_padded(rows))
        paths = histories[:1] if all(map(_is_aliased, histories)) else unpadded_first
    else:
        paths = traced + histories
    if "x1" in told:
        paths += [path[1:] for path in paths if len(path) > 1]
    has_history = any(len(rows) > FEWEST_ROWS for rows in histories)
    return Sighting(case, run, _unique(paths), final, is_whole, blur, spare, strays, has_history)


def _is_seen(history: Array, traced: list[Array]) -> bool:
    """The table holds iterates, not gradients or errors."""
    row = history[min(1, len(history) - 1)]
    return any(lengths(path - row).min() <= 1e-7 for path in traced)


def _is_padded(history: Array) -> bool:
    return len(history) > 1 and not np.nan_to_num(history[-2:]).any()


def _is_aliased(history: Array) -> bool:
    return len(history) > FEWEST_ROWS and bool((history[1:] == history[-1]).all())


def _unique(paths: list[Array]) -> list[Array]:
    return list({path.tobytes(): path for path in paths}.values())
