"""Finds a solver that has a line search of its own, and does not take its steps from it."""

from collections.abc import Sequence

import numpy as np

from grader.checks.attempt import FEWEST_ROWS
from grader.checks.trajectory import Trajectory, lengths
from grader.grading import doubts
from grader.grading.matching import proven
from grader.key.signatures import KnownMistake
from grader.problems.case import OBJECTIVE, Array


def wasted_search(trajectories: Sequence[Trajectory]) -> KnownMistake | doubts.Doubt | None:
    """The mistake, if it makes one."""
    if _searches_once(trajectories):
        return proven.SEARCHED_ONCE
    if not _always_finds_the_same(trajectories):
        return None
    # A section search over too short an interval also gives one step, but beside its last trial.
    return (
        proven.STEP_IGNORED
        if 2 * sum(map(_leaves_its_trials, trajectories)) > len(trajectories)
        else doubts.SEARCH_AT_ITS_BOUND
    )


def _always_finds_the_same(trajectories: Sequence[Trajectory]) -> bool:
    """Whether it tries steps out, and then on every case takes the same one, mostly none of them."""
    if any(len(one.paths[0]) < 2 for one in trajectories):
        return False
    if 2 * sum(one.searches and _first_call_at(one, 1) == "grad" for one in trajectories) <= len(
        trajectories
    ):
        return False
    return takes_a_fixed_step(trajectories)


def takes_a_fixed_step(trajectories: Sequence[Trajectory]) -> bool:
    """Whether its first step is the same multiple of its direction on every case."""
    if len(trajectories) < 3 or any(one.noise or len(one.paths[0]) < 2 for one in trajectories):
        return False
    multiples = np.array([_first_multiples(one) for one in trajectories])
    return bool((np.ptp(multiples, axis=0) <= 1e-9 * multiples[0]).any())


def _searches_once(trajectories: Sequence[Trajectory]) -> bool:
    """Whether it searches, and has no more use for f after its first step."""
    long_runs = [one for one in trajectories if len(one.paths[0]) > FEWEST_ROWS + 1 and not one.noise]
    later = (name for one in long_runs for name, _ in one.run.trace[_arrival(one, 2) : -2])
    return len(long_runs) > 2 and any(one.searches for one in long_runs) and "f" not in later


def _arrival(one: Trajectory, k: int) -> int:
    """The index in the trace of the first call at the k-th iterate, or 0."""
    is_there = (np.allclose(x, one.paths[0][k], rtol=1e-9, atol=0) for _, x in one.run.trace)
    return next((index for index, found in enumerate(is_there) if found), 0)


def _first_call_at(one: Trajectory, k: int) -> str:
    index = _arrival(one, k)
    return one.run.trace[index][0] if index else ""


def _leaves_its_trials(one: Trajectory) -> bool:
    (start, after), last_trial = one.paths[0][:2], one.run.trace[_arrival(one, 1) - 1][1]
    return bool(np.linalg.norm(last_trial - after) > 0.02 * np.linalg.norm(after - start))


def _first_multiples(one: Trajectory) -> Array:
    """The length of the first step, over that of the gradient and that of Newton's direction."""
    (start, after, *_), objective = one.paths[0], one.case[OBJECTIVE]
    g = objective.gradient(start)
    newton = np.linalg.lstsq(objective.hessian(start), g, rcond=None)[0]
    return float(np.linalg.norm(after - start)) / lengths(np.array([g, newton]))
