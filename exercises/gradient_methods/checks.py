"""What every sound run of exact steepest descent, of two-point steps or of random coordinates has."""

from dataclasses import dataclass

import numpy as np

from grader.api import (
    OBJECTIVE,
    Array,
    Attempt,
    Check,
    Finding,
    StepRule,
    Stop,
    Text,
    Trajectory,
    at_most,
    holds,
    lengths,
    pair,
    scaled_to,
    show,
    sizeable_steps,
)


@dataclass(frozen=True, kw_only=True)
class Orthogonal(Check):
    id = "orthogonal"
    needs_given_steps = True
    title = Text("Cosine between consecutive steps", "Coseno entre pasos consecutivos")
    fault = Text("Consecutive steps are not orthogonal.", "Los pasos consecutivos no son ortogonales.")

    def judge(self, attempt: Attempt) -> Finding | None:
        steps = sizeable_steps(attempt)
        if len(steps) < 2:
            return None
        units = steps / lengths(steps)[:, None]
        return at_most(float(np.abs((units[1:] * units[:-1]).sum(axis=1)).max()), 1e-3)


@dataclass(frozen=True, kw_only=True)
class CoordinateSteps(Check):
    weight: float = 4.0
    defining: bool = True

    id = "coordinates"
    title = Text("One coordinate a step, to its minimum", "Una coordenada por paso, hasta su mínimo")
    fault = Text(
        "A step is not an exact step in one coordinate.",
        "Un paso no es un paso exacto en una sola coordenada.",
    )

    def judge(self, attempt: Attempt) -> Finding:
        rows, Q = attempt.answer, attempt.objective.Q
        near = 1e-9 * (1 + np.abs(attempt.case["x0"]).max())
        moved = ~(np.abs(np.diff(rows, axis=0)) <= near / 100)
        exact = np.abs((rows[1:] @ Q - attempt.objective.b) / np.diag(Q)) <= near
        good = np.where(
            moved.any(axis=1), (moved.sum(axis=1) == 1) & (moved & exact).any(axis=1), exact.any(axis=1)
        )
        if good.all():
            return holds(True, self.fault)
        k = int(good.argmin()) + 1
        summary = Text(
            "Step {k} is not an exact step in one coordinate: it moves {count}.",
            "El paso {k} no es un paso exacto en una sola coordenada: mueve {count}.",
        ).format(k=k, count=moved[k - 1].sum())
        return holds(False, summary, pair(f"x[{k - 1}] = {show(rows[k - 1])}", f"x[{k}] = {show(rows[k])}"))


@dataclass(frozen=True, kw_only=True)
class RandomOrder(Check):
    """The order has no period, and leaves out no coordinate."""

    weight: float = 2.0
    defining: bool = True

    id = "random"
    title = Text("Coordinates in random order", "Coordenadas en orden aleatorio")
    fault = Text(
        "The order of the coordinates is not random.",
        "El orden de las coordenadas no es aleatorio.",
    )

    def judge(self, attempt: Attempt) -> Finding | None:
        order, n = np.abs(np.diff(attempt.answer[:41], axis=0)).argmax(axis=1), attempt.answer.shape[1]
        if len(order) < n + 24:
            return None
        moved = (attempt.answer != attempt.answer[0]).any(axis=0)
        if attempt.steps > 30 * n and 1 < moved.sum() < n:
            summary = Text("Coordinate {i} never moves.", "La coordenada {i} no se mueve nunca.")
            return holds(False, summary.format(i=moved.argmin()), sign="left out")
        summary = Text("The coordinates come in a fixed cycle.", "Las coordenadas siguen un ciclo fijo.")
        return holds(bool((order[n:] != order[:-n]).any()), summary, sign="cyclic")


@dataclass(frozen=True, kw_only=True)
class CoordinateStop(Stop):
    """The last iterate may be left out, if a step in some coordinate would have met the stop."""

    def is_one_step_short(self, attempt: Attempt) -> bool:
        Q, g = attempt.objective.Q, attempt.objective.gradient(attempt.answer[-1])
        return bool(lengths(g - Q * (g / np.diag(Q))[:, None]).min() <= attempt.case["tol"])


@dataclass(frozen=True, kw_only=True)
class EitherQuotient(StepRule):
    """Any first step along −∇f, and then the long quotient or the short one, as the solver likes."""

    needs_search: bool = False

    def nearest_step(self, trajectory: Trajectory, x: Array, g: Array, step: Array) -> Array:
        before = next((rows[k - 1] for rows in trajectory.paths for k in _places(x, rows) if k), None)
        if before is None:
            return scaled_to(-g, step)
        s, y = x - before, g - trajectory.case[OBJECTIVE].gradient(before)
        allowed = -np.outer([s @ s / (s @ y), s @ y / (y @ y)], g)
        return np.array(allowed[lengths(allowed - step).argmin()])


def _places(x: Array, rows: Array) -> list[int]:
    return [int(k) for k in np.flatnonzero((rows == x).all(axis=1))[:1]]
