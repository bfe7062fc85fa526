"""The checks of Nelder–Mead, which retrace its simplex from the points at which it evaluated f.

The points do not say which trial was kept, so every simplex that could have led to them is followed.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from grader.api import MAX_TRACE, Array, Attempt, Check, Finding, Text, UnseenStop, holds, pair, show

_FEWEST_CONTRACTIONS = 2
_FAR_BELOW_TOL, _FAR_ABOVE_TOL = 0.01, 1000
_STRAYS = Text(
    "Evaluation {number} is neither on the line from the worst vertex through the centroid of the others, "
    "nor part of a shrink towards the best.",
    "La evaluación {number} no está en la recta que va del peor vértice al centroide de los demás, ni forma "
    "parte de un encogimiento hacia el mejor.",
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
        retraced = retrace(attempt.objective.value, case["simplex"], points)
        if retraced.stray is not None:
            summary = _STRAYS.format(number=retraced.stray + 1)
            return holds(False, summary, pair("", f"x = {show(points[retraced.stray])}"), "stray")
        if case.facts["needs"] == "contraction" and retraced.contractions < _FEWEST_CONTRACTIONS:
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


def retrace(f: Callable[[Array], float], start: Array, points: Sequence[Array]) -> Retraced:
    simplices, new_points = [_Simplex(f, start)], 0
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
        if (new_points := new_points + 1) == _MOST_NEW_POINTS or len(simplices) > _MOST_SIMPLICES:
            break
    return Retraced(None, max(simplex.contractions for simplex in simplices))


@dataclass(frozen=True)
class _Simplex:
    f: Callable[[Array], float]
    vertices: Array
    trials: tuple[tuple[int, float, Array], ...] = ()
    """The vertex that each would replace, its `place` and the point."""
    contractions: int = 0

    @property
    def identity(self) -> tuple[bytes, bool]:
        return self.vertices.round(9).tobytes(), bool(self.trials)

    @cached_property
    def values(self) -> Array:
        return np.array([self.f(x) for x in self.vertices])

    @cached_property
    def near(self) -> float:
        return _NEAR * float(np.ptp(self.vertices, axis=0).max()) + 1e-13

    @cached_property
    def _points(self) -> list[list[float]]:
        return [x.tolist() for x in (*self.vertices, *(x for _, _, x in self.trials))]

    def has(self, point: Array) -> bool:
        coordinates = point.tolist()
        return any(math.dist(known, coordinates) <= self.near for known in self._points)

    def after(self, point: Array) -> Iterator["_Simplex"]:
        if self.has(point):
            yield self
        else:
            yield from self._trying(point)
        if self.trials:
            yield from self._shrinking(point)
        for worst, place, trial in self.trials:
            vertices = self.vertices.copy()
            vertices[worst] = trial
            kept = _Simplex(self.f, vertices, (), self.contractions)
            if not kept.has(point):
                is_contraction = abs(place) < _LONGEST_CONTRACTION
                for moved in kept._trying(point):
                    yield replace(moved, contractions=self.contractions + is_contraction)
                # The original method keeps a reflection that beats the worst vertex, and may then shrink.
                yield from kept._shrinking(point)

    def _trying(self, point: Array) -> Iterator["_Simplex"]:
        """On the line from the worst vertex, at the place −1, through the centroid of the others, at 0."""
        for worst in self._tied_with(self.values.max()):
            centroid = (self.vertices.sum(axis=0) - self.vertices[worst]) / (len(self.vertices) - 1)
            if (place := self._share(point - centroid, centroid - self.vertices[worst])) > -1:
                yield replace(self, trials=(*self.trials, (worst, place, point))[-_MOST_TRIALS:])

    def _shrinking(self, point: Array) -> Iterator["_Simplex"]:
        for best in self.vertices[self._tied_with(self.values.min())]:
            edges = self.vertices - best
            for edge in edges:
                if _TIGHTEST_SHRINK < (share := self._share(point - best, edge)) < 1 - _NEAR:
                    yield _Simplex(self.f, best + share * edges, (), self.contractions)

    def _tied_with(self, value: float) -> list[int]:
        return [i for i, own in enumerate(self.values) if abs(own - value) <= _TIED * (1 + abs(value))]

    def _share(self, offset: Array, direction: Array) -> float:
        """`nan` unless the one is a multiple of the other."""
        share = offset.dot(direction) / (direction.dot(direction) or np.nan)
        aside = offset - share * direction
        return float(share) if aside.dot(aside) <= self.near**2 else np.nan
