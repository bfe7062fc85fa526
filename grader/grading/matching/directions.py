"""Fits a solver to a method that leaves it room at every step, by the directions of its steps alone."""

from itertools import pairwise

import numpy as np

from grader.authoring.method import Method
from grader.checks.leeway import ON_THE_RAY, StepRule
from grader.checks.trajectory import Trajectory, lengths
from grader.grading.matching.fits import HORIZON, Fit, along, best, comparable, convince
from grader.grading.matching.replay import Replay
from grader.problems.case import OBJECTIVE, Array

_FAR_FROM_STATIONARY = 1e-2


def by_step_rule(method: Method, replay: Replay) -> list[Fit] | None:
    """The fits with the method's step rule, if it applies to this solver and allows its steps."""
    rule = method.step_rule
    if rule is None or (rule.unless_given and set(rule.unless_given) <= set(replay.given)):
        return None
    if rule.needs_search and not any(one.searches for one in replay.trajectories):
        return None
    fits = [best(_fit(rule, one, rows) for rows in one.paths) for one in replay.trajectories]
    return fits if convince(fits) else None


def faces_uphill(trajectory: Trajectory) -> bool:
    """Whether it ends by searching along a direction in which f rises."""
    return any(_uphill_trial(trajectory, comparable(rows)[-1]) is not None for rows in trajectory.paths)


def _fit(rule: StepRule, trajectory: Trajectory, rows: Array) -> Fit:
    known, gradient = comparable(rows), trajectory.case[OBJECTIVE].gradient
    if len(known) <= HORIZON and (trial := _uphill_trial(trajectory, known[-1])) is not None:
        rows = known = np.vstack([known, trial])
    allowed = (x + rule.nearest_step(trajectory, x, gradient(x), after - x) for x, after in pairwise(known))
    return along("own steps", rows, np.vstack([known[:1], *allowed]), ON_THE_RAY + 10 * trajectory.noise)


def _uphill_trial(trajectory: Trajectory, x: Array) -> Array | None:
    """A trial point uphill from x. Such a search shrinks its step to nothing, so no iterate shows it."""
    trace, g = trajectory.run.trace, trajectory.case[OBJECTIVE].gradient(x)
    arrival = next(
        (i for i, (name, at) in enumerate(trace) if name == "grad" and np.array_equal(at, x)), None
    )
    if arrival is None or trajectory.noise or np.linalg.norm(g) < _FAR_FROM_STATIONARY:
        return None
    offsets = np.array([at - x for name, at in trace[arrival:][:200] if name == "f"]).reshape(-1, len(x))
    offsets = offsets[lengths(offsets) > 1e-6]
    return x + offsets[-1] if len(offsets) > 3 and (offsets @ g > 0).all() else None
