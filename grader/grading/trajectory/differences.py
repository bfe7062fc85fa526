"""Solvers that difference an oracle: where they did, and the gradient that they saw."""

from dataclasses import dataclass

import numpy as np

from grader.problems.case import Array
from grader.problems.objective import Objective

_WIDEST = 0.02


@dataclass(frozen=True)
class Stencils:
    """The points at which a solver took differences, and with what width."""

    centres: Array
    h: float
    is_central: bool


@dataclass(frozen=True)
class Differenced(Objective):
    """An objective with the gradient that a solver's own differences give."""

    exact: Objective
    h: float
    is_central: bool

    @property
    def size(self) -> int:
        return self.exact.size

    def value(self, x: Array) -> float:
        return self.exact.value(x)

    def gradient(self, x: Array) -> Array:
        f, shifts = self.exact.value, self.h * np.eye(self.size)
        if self.is_central:
            return np.array([(f(x + e) - f(x - e)) / (2 * self.h) for e in shifts])
        return np.array([(f(x + e) - f(x)) / self.h for e in shifts])

    def hessian(self, x: Array) -> Array:
        return self.exact.hessian(x)

    def formula(self) -> str:
        return self.exact.formula()


def find_stencils(points: Array, starts: Array) -> Stencils | None:
    """A stencil is a run of calls that move each coordinate in turn, with up to two other calls between.

    The first stands around one of the `starts`.
    """
    n = points.shape[1]
    found: list[tuple[int, Array, Array]] = []
    for stride in (1, 2, 3) if n > 1 else ():
        count = len(points) - stride * (n - 1)
        if count > 0:
            runs = np.stack([points[stride * j :][:count] for j in range(n)], axis=1)
            centres = np.column_stack([runs[:, 1, 0], runs[:, 0, 1:]])
            shifts = runs - centres[:, None]
            along = np.einsum("ijj->ij", shifts)
            aside = np.abs(shifts * (1 - np.eye(n))).max(axis=(1, 2))
            least, most = np.abs(along).min(axis=1), np.abs(along).max(axis=1)
            fits = (aside <= 1e-5 * least) & (least > 1e-13) & (most < _WIDEST) & (most < 30 * least)
            # Widths differ only in a step relative to x, which is small. A first simplex is not.
            fits &= (most < _WIDEST / 20) | (most - least < 1e-4 * most)
            found += [(int(i), centres[i], along[i]) for i in np.flatnonzero(fits)]
    found.sort(key=lambda stencil: stencil[0])
    at_start = (
        (centre, along)
        for _, centre, along in found[: 12 * n * n]
        if np.abs(starts - centre).max(axis=1).min() <= 1e-5 * np.abs(along).min()
    )
    start, first = next(at_start, (None, np.zeros(0)))
    if start is None:
        return None
    h = float(np.abs(first).max())
    # Late trial points of a line search can look like a stencil, but not like one of just this width.
    slack = 1e-4 if np.ptp(np.abs(first)) <= 1e-4 * h else 10
    kept = [start]
    for _, centre, along in found:
        # A Hessian's stencils stand whole half-widths from the iterate. Wide ones may outdo a real step.
        halves = 2 * (centre - kept[-1]) / h
        is_off_grid = h > _WIDEST / 500 and slack < 1 and np.abs(halves - halves.round()).max() > 1e-4
        if np.abs(np.abs(along) - h).max() <= slack * h and (np.abs(halves).max() > 8.2 or is_off_grid):
            kept.append(centre)
    opposite = start - first[0] * np.eye(n)[0]
    is_central = bool((np.abs(points - opposite).max(axis=1) < 1e-3 * h).any())
    return Stencils(np.array(kept), h if is_central else float(np.sign(first[0])) * h, is_central)


def hessian_noise(objective: Objective, points: Array, start: Array) -> float:
    """The relative error of a Hessian from values of f, if two coordinates of the start are moved alike."""
    if len(start) < 2:
        return 0.0
    shifts = np.sort(np.abs(points[: 8 * len(start) ** 2] - start), axis=1)
    widest = shifts[:, -1]
    are_alike = (widest - shifts[:, -2] < 1e-4 * widest) & (shifts[:, :-2].sum(axis=1) <= 1e-5 * widest)
    if not (h := float(widest[are_alike & (widest < _WIDEST)].max(initial=0))):
        return 0.0
    flattest = np.clip(np.abs(np.linalg.eigvalsh(objective.hessian(start))).min(), 1e-6, 1)
    truncation, round_off = 30 * h, 1e-15 * len(start) * abs(objective.value(start)) / h**2
    return min(5e-3 + float((truncation + round_off) / flattest), 0.02)
