"""How searches in one variable are judged: by their intervals, their own grid, or their order and stop."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from grader.api import (
    OBJECTIVE,
    AnswerRule,
    Array,
    Attempt,
    Case,
    CaseRun,
    Check,
    Finding,
    LinearRate,
    QuadraticRate,
    Stop,
    Text,
    call_points,
    holds,
    pair,
    show,
)

GOLDEN = (5**0.5 - 1) / 2
_JUDGED_STEPS = 12


@dataclass(frozen=True, kw_only=True)
class SidesKept(Check):
    weight: float = 3.0
    defining: bool = True

    id = "sides"
    title = Text("Keeps the better side", "Conserva el lado mejor")
    fault = Text("It keeps the wrong part of the interval.", "Conserva la parte equivocada del intervalo.")

    def judge(self, attempt: Attempt) -> Finding:
        rows, f = attempt.answer[: _JUDGED_STEPS + 1], attempt.objective.value
        for k, ((a, b), after) in enumerate(pairwise(rows), start=1):
            width, near = b - a, 1e-9 * (1 + abs(a) + abs(b))
            # A rounded ratio moves the inner points a little, which may decide a close call either way.
            inner = [(b - left * width, a + right * width) for left in (0.6, 0.636) for right in (0.6, 0.636)]
            may_keep_left = any(f(left) <= f(right) for left, right in inner)
            may_keep_right = any(f(left) >= f(right) for left, right in inner)
            kept_left = abs(after[0] - a) <= near and a < after[1] < b
            kept_right = abs(after[1] - b) <= near and a < after[0] < b
            if not ((kept_left and may_keep_left) or (kept_right and may_keep_right)):
                due = (a, a + GOLDEN * width) if may_keep_left else (b - GOLDEN * width, b)
                summary = Text(
                    "Interval {k} is not the part to keep.", "El intervalo {k} no es la parte correcta."
                )
                sign = "wrong side" if kept_left or kept_right else "no side"
                return holds(False, summary.format(k=k), pair(show(due), show(after)), sign)
        too_few = len(rows) < min(len(attempt.expected.reference) - 1, 4)
        return holds(
            not too_few, Text("There are too few intervals.", "Hay muy pocos intervalos."), sign="too few"
        )


@dataclass(frozen=True, kw_only=True)
class GoldenRatio(LinearRate):
    weight: float = 3.0
    defining: bool = True
    tolerance: float = 0.02

    id = "ratio"
    title = Text("Ratio of the widths", "Razón entre las longitudes")
    fault = Text(
        "The intervals do not shrink by the golden ratio.", "Los intervalos no se reducen en la razón áurea."
    )

    @property
    def quantity(self) -> str:
        return "b − a"

    def errors(self, case: Case, rows: Array) -> Array:
        return np.abs(rows[:, 1] - rows[:, 0])

    def judge(self, attempt: Attempt) -> Finding | None:
        widths = np.diff(attempt.answer[: _JUDGED_STEPS + 1], axis=1).reshape(-1)
        if len(widths) < 2:
            return None
        ratios = widths[1:] / widths[:-1]
        worst = float(ratios[np.nan_to_num(np.abs(ratios - GOLDEN), nan=np.inf).argmax()])
        passed = abs(worst / GOLDEN - 1) <= self.tolerance
        sign = "thirds" if np.allclose(ratios, 2 / 3, atol=0.005) else "ratio"
        return Finding(passed, *pair(f"{worst:.4g}", f"0.618 ± {self.tolerance:.0%}"), sign=sign)


@dataclass(frozen=True, kw_only=True)
class GoldenOrder(QuadraticRate):
    title = Text("Convergence of order 1.618", "Convergencia de orden 1.618")

    def theory(self, case: Case, errors: Array) -> tuple[Text, Array]:
        """e_{k+1} = (C·e_k)^1.618 / C, traced back from the reference's last two errors."""
        C = (errors[-1] / errors[-2] ** (1 + GOLDEN)) ** (1 / GOLDEN)
        curve = (C * errors[-1]) ** (GOLDEN ** np.arange(len(errors))[::-1]) / C
        return Text("order 1.618", "orden 1.618"), curve


@dataclass(frozen=True, kw_only=True)
class StopAfterTwoStarts(Stop):
    """The way from `x0` to `x1` is no step, and does not count towards `max_iter`."""

    rule: str = "step"

    def judge(self, attempt: Attempt) -> Finding:
        tracks = tuple(
            replace(track, answer=track.answer[1:], envelope=track.envelope[1:])
            for track in attempt.expected.tracks
        )
        rows = attempt.answer[1:] if attempt.steps else attempt.answer
        return super().judge(
            replace(attempt, expected=replace(attempt.expected, tracks=tracks), reading=rows)
        )


@dataclass(frozen=True, kw_only=True)
class OwnGrid(AnswerRule):
    """The best of the points evaluated, if they are equally spaced and include both ends."""

    def answer(self, case: Case, run: CaseRun, given: Collection[str]) -> Array | None:
        points = np.unique(call_points(run, 1, "f"))
        grid = np.unique(points.round(11))
        if len(grid) < 2 or ("n" in given and len(grid) not in (case["n"], case["n"] + 1)):
            return None
        if not np.allclose(grid, np.linspace(case["a"], case["b"], len(grid)), rtol=0, atol=1e-9):
            return None
        return np.array(points[case[OBJECTIVE].value(points).argmin()])
