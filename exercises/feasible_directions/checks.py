"""What is asked of methods that stay in a set, and the steps that they may take."""

from dataclasses import dataclass

import numpy as np

from grader.api import (
    ON_THE_RAY,
    REGION,
    Array,
    Attempt,
    Check,
    Finding,
    StepRule,
    Text,
    Trajectory,
    call_points,
    holds,
    lengths,
    pair,
    scaled_to,
    show_apart,
)


@dataclass(frozen=True, kw_only=True)
class AsksAboutGradient(Check):
    """Frank–Wolfe with `lmo(−∇f)` stops at once, so only its first question to `lmo` tells what is wrong."""

    id = "lmo"
    needs_trace = True
    title = Text("`lmo` is given the gradient", "`lmo` recibe el gradiente")
    fault = Text("`lmo` is given the negative gradient.", "`lmo` recibe el gradiente con el signo cambiado.")

    def judge(self, attempt: Attempt) -> Finding | None:
        asked = next((g for name, g in attempt.run.trace if name == "lmo"), None)
        if asked is None or np.shape(asked) != attempt.case["x0"].shape:
            return None
        due = attempt.objective.gradient(attempt.case["x0"])
        shown = pair(*(f"lmo({text})" for text in show_apart(due, asked)))
        return holds(not np.allclose(asked, -due, atol=0), self.fault, shown, "negated")


@dataclass(frozen=True, kw_only=True)
class TowardsProjection(StepRule):
    """Any part of the way to P(x − s∇f), for any s that the solver tried."""

    def nearest_step(self, trajectory: Trajectory, x: Array, g: Array, step: Array) -> Array:
        offsets = call_points(trajectory.run, len(x), "project")[:600] - x
        sizes = lengths(offsets) / np.linalg.norm(g)
        tried = sizes[
            lengths(offsets + sizes[:, None] * g) <= (ON_THE_RAY + trajectory.noise) * lengths(offsets)
        ]
        project = trajectory.case[REGION].project
        options = [scaled_to(project(x - s * g) - x, step, most=1) for s in [*tried, 1.0]]
        return min(options, key=lambda option: float(np.linalg.norm(option - step)))


@dataclass(frozen=True, kw_only=True)
class TowardsVertex(StepRule):
    """Any part of the way to the point of the set that minimises ⟨∇f, ·⟩."""

    def nearest_step(self, trajectory: Trajectory, x: Array, g: Array, step: Array) -> Array:
        return scaled_to(trajectory.case[REGION].minimise_linear(g) - x, step, most=1)
