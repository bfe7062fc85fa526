"""What the points that Nelder–Mead evaluates show of its moves, whatever its coefficients."""

from dataclasses import dataclass

import numpy as np

from grader.checks.attempt import Attempt, lengths
from grader.checks.check import Check, Finding, holds
from grader.problems.portable import Array
from grader.text import Text

_MOST_POINTS = 120
_FEWEST = 6
"""A sound run contracts at about a quarter of its points; without the move, only coincidences count."""


@dataclass(frozen=True, kw_only=True)
class Contracts(Check):
    """Shrinking in place of contracting often converges too, so the returned points cannot tell."""

    defining: bool = True

    id = "contracts"
    needs_trace = True
    title = Text("The simplex contracts", "El símplex se contrae")
    fault = Text(
        "No point is tried between the worst vertex and its reflection.",
        "No prueba ningún punto entre el peor vértice y su reflejo.",
    )

    def judge(self, attempt: Attempt) -> Finding | None:
        if "needs_contraction" not in attempt.case.facts:
            return None
        size = attempt.objective.size
        distinct = {x.tobytes(): x for _, x in attempt.run.trace if np.shape(x) == (size,)}
        points = np.array(list(distinct.values())[:_MOST_POINTS])
        if len(points) < 2 * size:
            return holds(False, self.fault)
        count = sum(_lies_between(points[k], points[k - 1], points[: k - 1]) for k in range(2, len(points)))
        return holds(count >= _FEWEST, self.fault, sign="no contraction")


def _lies_between(point: Array, last: Array, earlier: Array) -> bool:
    """On a segment from `last` to an earlier point. Its middle is a centroid, which a shrink may hit."""
    segments, offset = earlier - last, point - last
    shares = segments @ offset / lengths(segments) ** 2
    on_line = lengths(shares[:, None] * segments - offset) <= 1e-7 * lengths(segments)
    return bool((on_line & (shares > 0) & (shares < 1) & (np.abs(shares - 0.5) > 1e-3)).any())
