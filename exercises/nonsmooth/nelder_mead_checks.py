"""The checks of Nelder–Mead, which retrace its simplex from the points at which it evaluated f.

The points do not say which trial was kept, so every simplex that could have led to them is followed.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from grader.api import MAX_TRACE, Array, Attempt, Check, Finding, Text, UnseenStop, holds, pair, show

_FEWEST_CONTRACTIONS, _STEPS_TO_CONTRACT = 2, 25
_FAR_BELOW_TOL, _FAR_ABOVE_TOL = 0.01, 1000
_STRAYS = Text(
    "Evaluation {number} is neither on the line from the worst vertex through the centroid of the others, "
    "nor part of a shrink towards the best.",
    "La evaluación {number} no está en la recta que va del peor vértice al centroide de los demás, ni forma "
    "parte de un encogimiento hacia el mejor.",
)
_PASSES_OVER = Text(
    "By evaluation {number} it has treated as the worst a vertex that no longer is, as happens when a vertex "
    "is replaced and its stored value is not.",
    "Al llegar a la evaluación {number} ya ha tratado como el peor un vértice que dejó de serlo, como ocurre "
    "cuando se sustituye un vértice y no su valor guardado.",
)
_NO_CONTRACTION = Text(
    "No point between the worst vertex and its reflection is ever kept.",
    "Nunca conserva un punto situado entre el peor vértice y su reflejo.",
)
_STILL_WIDE = Text(
    "It stops while the simplex is still far wider than `tol`.",
    "Se detiene cuando el símplex aún es mucho mayor que `tol`.",
)
_STUCK = Text(
    "It tries the same few points again and again, until `max_iter`.",
    "Prueba una y otra vez los mismos puntos, hasta llegar a `max_iter`.",
)


_MOST_NEW_POINTS, _MOST_SIMPLICES, _MOST_TRIALS = 40, 16, 5
_NEAR = 1e-7
_TIED = 1e-10
_LONGEST_CONTRACTION = 0.95
_TIGHTEST_SHRINK = 0.05
_AT_THE_CENTROID, _SHORTEST_REFLECTION = 1e-6, 0.6


@dataclass(frozen=True, kw_only=True)
class SimplexMoves(Check):
    """A wrong move often converges too, so the returned points cannot tell.

    It follows the cases with the fact `needs`, which names a move that any sound run makes on them.
    """

    defining: bool = True

    id = "moves"
    needs_trace = True
    title = Text("The moves of the simplex", "Los movimientos del símplex")
    fault = Text(
        "The simplex does not move as the method says.", "El símplex no se mueve como indica el método."
    )

    def judge(self, attempt: Attempt) -> Finding | None:
        case, points = attempt.case, _evaluated(attempt)
        if "needs" not in case.facts:
            return None
        start = _Simplex(attempt.objective.value, case["simplex"])
        retraced = retrace(start, points)
        if (stray := retraced.stray) is not None:
            is_on_the_line = retrace(replace(start, heeds_values=False), points[: stray + 1]).stray is None
            summary = (_PASSES_OVER if is_on_the_line else _STRAYS).format(number=stray + 1)
            return holds(False, summary, pair("", f"x = {show(points[stray])}"), "stray")
        # A run that ends too soon has had no need to contract.
        needs_contraction = case.facts["needs"] == "contraction" and attempt.steps >= _STEPS_TO_CONTRACT
        if needs_contraction and retraced.contractions < _FEWEST_CONTRACTIONS:
            return holds(False, _NO_CONTRACTION, sign="no contraction")
        size = attempt.objective.size
        repeats = len({x.tobytes() for x in points[-200:]}) <= 2 * size + 4
        is_stuck = repeats and attempt.steps >= case["max_iter"] - 1 and _last_spread(attempt) > case["tol"]
        return holds(not is_stuck, _STUCK, sign="stuck")


@dataclass(frozen=True, kw_only=True)
class SimplexStop(UnseenStop):
    """Coefficients decide how many steps it takes, and a norm how small the last simplex is."""

    needs_trace = True

    def judge(self, attempt: Attempt) -> Finding:
        finding, case = super().judge(attempt), attempt.case
        is_seen_to_end = attempt.steps < case["max_iter"] - 1 and len(attempt.run.trace) < MAX_TRACE
        if is_seen_to_end and _last_spread(attempt) > _FAR_ABOVE_TOL * case["tol"]:
            return replace(finding, passed=False, summary=_STILL_WIDE, sign="early")
        return finding

    def runs_on(self, attempt: Attempt) -> bool:
        return _last_spread(attempt) < _FAR_BELOW_TOL * float(attempt.case["tol"])


def _evaluated(attempt: Attempt) -> list[Array]:
    return [x for _, x in attempt.run.trace if x.shape == (attempt.objective.size,)]


def _last_spread(attempt: Attempt) -> float:
    """Of enough of the last new points to span a simplex."""
    distinct = list({x.tobytes(): x for x in _evaluated(attempt)}.values())
    last = distinct[-3 * (attempt.objective.size + 1) :]
    return float(np.ptp(last, axis=0).max()) if last else np.inf


@dataclass(frozen=True)
class Retraced:
    stray: int | None
    """The index of the first point that no move accounts for."""
    contractions: int
    """How many were kept, up to there."""


def retrace(start: "_Simplex", points: Sequence[Array]) -> Retraced:
    simplices, new_points = [start], 0
    held: set[bytes] = set()
    for index, point in enumerate(points):
        if point.tobytes() in held or all(simplex.has(point) for simplex in simplices):
            held.add(point.tobytes())
            continue
        held.clear()
        following = [after for simplex in simplices for after in simplex.after(point)]
        if not following:
            return Retraced(index, 0)
        following.sort(key=lambda simplex: simplex.contractions)
        simplices = list({simplex.identity: simplex for simplex in following}.values())
        if len(simplices) > _MOST_SIMPLICES:
            return Retraced(None, _FEWEST_CONTRACTIONS)
        # A solver that evaluates every trial beforehand needs more points to get as far.
        has_contracted = simplices[-1].contractions >= _FEWEST_CONTRACTIONS
        if (new_points := new_points + 1) >= _MOST_NEW_POINTS * (1 if has_contracted else 3):
            break
    return Retraced(None, max(simplex.contractions for simplex in simplices))


class Trial(NamedTuple):
    worst: int
    """The vertex that it would replace."""
    place: float
    """On the line from that vertex, at −1, through the centroid of the others, at 0."""
    point: Array


@dataclass(frozen=True)
class _Simplex:
    f: Callable[[Array], float]
    vertices: Array
    trials: tuple[Trial, ...] = ()
    contractions: int = 0
    heeds_values: bool = True
    """If False, any trial may be kept, however many there were."""
    is_eager: bool | None = None

    @property
    def identity(self) -> tuple[bytes, int, bool | None]:
        return self.vertices.round(9).tobytes(), len(self.trials), self.is_eager

    @cached_property
    def values(self) -> Array:
        return np.array([self.f(x) for x in self.vertices])

    @cached_property
    def near(self) -> float:
        return _NEAR * float(np.ptp(self.vertices, axis=0).max()) + 1e-13

    @cached_property
    def _points(self) -> list[list[float]]:
        return [x.tolist() for x in (*self.vertices, *(x for _, _, x in self.trials))]

    @cached_property
    def _reflection(self) -> Trial:
        return min(self.trials, key=lambda trial: abs(trial.place - 1))

    @cached_property
    def _contractions(self) -> list[Trial]:
        worst, reflected, _ = self._reflection
        on_its_line = (trial for trial in self.trials if trial.worst == worst)
        return [
            trial for trial in on_its_line if abs(trial.place) > _AT_THE_CENTROID and trial.place < reflected
        ]

    @cached_property
    def _rank(self) -> int:
        """How many vertices the reflection beats."""
        value = self.f(self._reflection.point)
        return int((value < self.values - _TIED * (1 + np.abs(self.values))).sum())

    def has(self, point: Array) -> bool:
        coordinates = point.tolist()
        return any(math.dist(known, coordinates) <= self.near for known in self._points)

    def after(self, point: Array) -> Iterator["_Simplex"]:
        if self.has(point):
            yield self
        else:
            yield from self._trying(point)
        if not self.trials or (self.heeds_values and self._reflection.place < _SHORTEST_REFLECTION):
            return
        if not (self.heeds_values and self._rank > 1):
            yield from self._shrinking(point)
        # Only a solver that evaluates every trial beforehand contracts after a plain reflection.
        is_eager = bool(self._contractions) if 1 < self._rank < len(self.vertices) else self.is_eager
        if self.heeds_values and self.is_eager not in (None, is_eager):
            return
        for worst, place, trial in filter(self._may_keep, self.trials):
            vertices = self.vertices.copy()
            vertices[worst] = trial
            kept = replace(self, vertices=vertices, trials=(), is_eager=is_eager)
            if not kept.has(point):
                is_contraction = abs(place) < _LONGEST_CONTRACTION
                for moved in kept._trying(point):
                    yield replace(moved, contractions=self.contractions + is_contraction)
                # The original method keeps a reflection that beats the worst vertex, and may then shrink.
                yield from kept._shrinking(point)

    def _trying(self, point: Array) -> Iterator["_Simplex"]:
        for worst in self._tied_with(self.values.max()):
            centroid = (self.vertices.sum(axis=0) - self.vertices[worst]) / (len(self.vertices) - 1)
            if (place := self._share(point - centroid, centroid - self.vertices[worst])) > -1:
                tried = replace(self, trials=(*self.trials, Trial(worst, place, point))[-_MOST_TRIALS:])
                sides = [trial.place > 0 for trial in tried._contractions]
                if not self.heeds_values or len(sides) == len(set(sides)):
                    yield tried

    def _may_keep(self, trial: Trial) -> bool:
        """A contraction is kept on the side that the reflection calls for, or as the best of the trials."""
        if not self.heeds_values or trial.place >= self._reflection.place:
            return True
        rivals = [other for other in self._contractions if other is not trial]
        if self._rank > 1:
            rivals.append(self._reflection)
        elif (trial.place > 0) == (self._rank > 0):
            return True
        return all(self.f(trial.point) <= self.f(rival.point) for rival in rivals)

    def _shrinking(self, point: Array) -> Iterator["_Simplex"]:
        for best in self.vertices[self._tied_with(self.values.min())]:
            edges = self.vertices - best
            for edge in edges:
                if _TIGHTEST_SHRINK < (share := self._share(point - best, edge)) < 1 - _NEAR:
                    yield replace(self, vertices=best + share * edges, trials=())

    def _tied_with(self, value: float) -> list[int]:
        return [i for i, own in enumerate(self.values) if abs(own - value) <= _TIED * (1 + abs(value))]

    def _share(self, offset: Array, direction: Array) -> float:
        """`nan` unless the one is a multiple of the other."""
        share = offset.dot(direction) / (direction.dot(direction) or np.nan)
        aside = offset - share * direction
        return float(share) if aside.dot(aside) <= self.near**2 else np.nan
