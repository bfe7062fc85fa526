"""What the points that Nelder–Mead evaluates show of its moves and its stop."""

from dataclasses import dataclass, replace

import numpy as np

from grader.checks.attempt import Attempt
from grader.checks.check import Check, holds, pair
from grader.checks.simplex_moves import retrace
from grader.checks.stop import UnseenStop
from grader.feedback import Finding
from grader.problems.case import Array
from grader.problems.formulas import show
from grader.problems.oracles import MAX_TRACE
from grader.text import Text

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
