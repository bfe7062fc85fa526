"""The checks of the triples (x, lam, mu) that constrained solvers return."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from grader.api import (
    MAX_TRACE,
    PROBLEM,
    Array,
    Attempt,
    Check,
    Finding,
    Improves,
    Text,
    UnseenStop,
    at_most,
    holds,
    last_triple,
    lengths,
    pair,
    residuals,
    show,
    show_apart,
    split_parts,
)

_SAME, _ARRIVED, _FAR = 1e-6, 1e-4, 0.03
_AT_ONCE = Text("Its first step is already the solution.", "Su primer paso ya es la solución.")
_ONE_POINT = Text(
    "Every triple has the same x. If you change `x` in place, store a copy.",
    "Todas las ternas tienen el mismo x. Si modificas `x` directamente, guarda una copia.",
)
_NOT_VISITED = Text(
    "Triple {k} is not a step of the run: `p` was not evaluated there on the way to the solution.",
    "La terna {k} no es un paso de la ejecución: `p` no se evaluó en ese punto de camino a la solución.",
)


@dataclass(frozen=True, kw_only=True)
class OuterIterates(Check):
    """Against the reference, loosely, since any inner solver will do."""

    weight: float = 5.0
    defining: bool = True
    tolerance: float = 1e-4
    points_only: bool = False

    id = "iterates"
    setting = "iterates"
    title = Text("Outer iterates follow the method", "Los iterados externos siguen el método")
    fault = Text(
        "The outer iterates leave the method's path.", "Los iterados externos se apartan de los del método."
    )

    def judge(self, attempt: Attempt) -> Finding:
        shape, sizes, due = attempt.expected.shape, attempt.expected.sizes, attempt.expected.reference
        found = outer_rows(attempt)[: len(due)]
        gaps = np.abs(found - due[: len(found)]) / (1 + np.abs(due[: len(found)]).max(axis=1))[:, None]
        errors = gaps[:, : sizes[0] if self.points_only else None].max(axis=1)
        if (errors <= self.tolerance).all():
            return at_most(float(errors.max()), self.tolerance)
        k = int((errors <= self.tolerance).argmin())
        finding = at_most(float(errors[k]), self.tolerance)
        summary = Text(
            "Triple {k} is the first to depart, by {error}.",
            "La terna {k} es la primera que se aparta: difiere en {error}.",
        ).format(k=k + 1, error=finding.measured)
        values = shape.show(due[k : k + 1], sizes), shape.show(found[k : k + 1], sizes)
        return replace(finding, summary=summary, values=values)


def outer_rows(attempt: Attempt) -> np.ndarray:
    """Without a first triple that only repeats the start."""
    rows, x0 = attempt.answer, attempt.case["x0"]
    return rows[1:] if len(rows) > 1 and np.array_equal(rows[0, : len(x0)], x0) else rows


@dataclass(frozen=True, kw_only=True)
class OuterCount(Check):
    id = "count"
    title = Text("Number of triples", "Número de ternas")
    fault = Text("The list does not hold `n_outer` triples.", "La lista no tiene `n_outer` ternas.")

    def judge(self, attempt: Attempt) -> Finding:
        found, due = len(outer_rows(attempt)), attempt.case["n_outer"]
        return Finding(found == due, *pair(str(found), str(due)))


@dataclass(frozen=True, kw_only=True)
class BarrierMultipliers(Check):
    """μ = −t/g(x), at the student's own x."""

    weight: float = 2.0
    defining: bool = True

    id = "multipliers"
    title = Text("Multipliers match the point", "Los multiplicadores corresponden al punto")
    fault = Text(
        "`mu` is not the estimate that the barrier gives.", "`mu` no es la estimación que da la barrera."
    )

    def judge(self, attempt: Attempt) -> Finding:
        case, worst, values, sign = attempt.case, 0.0, None, ""
        for k, row in enumerate(outer_rows(attempt)):
            x, _, mu = split_parts(row, attempt.expected.sizes)
            due = -case["t0"] * case["shrink"] ** k / case[PROBLEM].g(x)
            error = float(np.nan_to_num(np.abs(mu / due - 1).max(), nan=np.inf))
            if error > worst:
                worst, values = error, pair(*(f"mu = {text}" for text in show_apart(due, mu)))
                sign = "negated" if np.allclose(mu, -due) else "multipliers"
        return at_most(worst, 1e-4, values, sign)


@dataclass(frozen=True, kw_only=True)
class KktStop(UnseenStop):
    """A stop on other norms, or on the duality gap, is stricter than the statement's, but not this much."""

    def runs_on(self, attempt: Attempt) -> bool:
        if attempt.steps < 2:
            return False
        before_the_end = residuals(attempt.case[PROBLEM], *last_triple(attempt, attempt.answer[:-2]))
        return bool(before_the_end.max() < 1e-3 * attempt.case["tol"])


@dataclass(frozen=True, kw_only=True)
class TrueHistory(Check):
    """The triples are the steps that led to the solution, as the points where it evaluated `p` show."""

    defining: bool = True

    id, title, fault = Improves.id, Improves.title, Improves.fault
    needs_trace = True

    def judge(self, attempt: Attempt) -> Finding:
        rows, x0 = attempt.answer, attempt.case["x0"]
        moved = rows[(rows[:, : len(x0)] != x0).any(axis=1)]
        if len(moved) and residuals(attempt.case[PROBLEM], *last_triple(attempt, moved[:1])).max() < 1e-5:
            return holds(False, _AT_ONCE, sign="no history")
        if len(moved) > 2 and not np.ptp(moved[:, : len(x0)], axis=0).any():
            return holds(False, _ONE_POINT, sign="no history")
        unseen = _first_unvisited(rows[:, : len(x0)], x0, [x for _, x in attempt.run.trace])
        return holds(unseen is None, _NOT_VISITED.format(k=(unseen or 0) + 1), sign="invented")

    def judge_all(self, attempts: Sequence[Attempt]) -> list[Finding | None]:
        """On one case, a step that is tried and refused may land on the solution by chance."""
        findings = super().judge_all(attempts)
        failed = [bool(finding and not finding.passed) for finding in findings]
        return (
            findings if sum(failed) > 1 else [None if f else x for x, f in zip(findings, failed, strict=True)]
        )


def _first_unvisited(points: Array, start: Array, trace: list[Array]) -> int | None:
    """The first point far from the last one at which nothing was evaluated before the last was reached."""
    if not np.isfinite(points).all():
        return None
    visited, end = np.array([start, *trace]), points[-1]
    way = float(np.linalg.norm(start - end))
    arrivals = np.flatnonzero(lengths(visited - end) <= _ARRIVED * way)
    if not len(arrivals) and len(trace) >= MAX_TRACE:
        return None
    before = visited[: arrivals[0] + 1] if len(arrivals) else visited
    far = np.flatnonzero(lengths(points - end) > _FAR * way)
    return next((int(k) for k in far if lengths(before - points[k]).min() > _SAME * (1 + way)), None)


@dataclass(frozen=True, kw_only=True)
class PositiveMultipliers(Check):
    defining: bool = True

    id = "interior"
    title = Text("mu > 0 throughout", "mu > 0 en todo momento")
    fault = Text(
        "The multipliers do not stay strictly positive.",
        "Los multiplicadores no se mantienen estrictamente positivos.",
    )

    def judge(self, attempt: Attempt) -> Finding:
        mu = attempt.answer[:, sum(attempt.expected.sizes[:2]) :]
        k = int((mu > 0).all(axis=1).argmin())
        summary = Text("Triple {k} has some mu ≤ 0.", "La terna {k} tiene algún mu ≤ 0.").format(k=k + 1)
        return holds(bool((mu > 0).all()), summary, pair("mu > 0", f"mu = {show(mu[k])}"), "not interior")


@dataclass(frozen=True, kw_only=True)
class NoMaximiser(Check):
    """The Hessian of L is not negative definite along the active constraints."""

    defining: bool = True

    id = "minimiser"
    title = Text("Not a maximiser", "No es un maximizador")
    fault = Text(
        "The point meets KKT, but it is a maximiser.", "El punto cumple KKT, pero es un maximizador."
    )

    def judge(self, attempt: Attempt) -> Finding | None:
        p, (x, lam, mu) = attempt.case[PROBLEM], last_triple(attempt, attempt.answer)
        if not residuals(p, x, lam, mu).max() <= 1e-2:
            return None
        _, singular, Vt = np.linalg.svd(np.vstack([p.jac_h(x), p.jac_g(x)[mu > 1e-2], np.zeros(len(x))]))
        tangents = Vt[(singular > 1e-8).sum() :]
        curvatures = np.linalg.eigvalsh(tangents @ p.hess(x, lam, mu) @ tangents.T)
        summary = Text(
            "f falls in every feasible direction from it.", "Desde él, f baja en toda dirección factible."
        )
        return holds(not len(curvatures) or curvatures[-1] > -1e-6, summary, sign="maximiser")
