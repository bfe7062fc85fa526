"""Finds the faults of a solver's own line search, and of the use that it makes of it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from grader.checks.attempt import FEWEST_ROWS
from grader.checks.trajectory import Trajectory, lengths
from grader.grading import doubts
from grader.grading.matching import proven
from grader.grading.running import Runs
from grader.grading.trajectory.call_points import distinct, visited_points
from grader.key.signatures import KnownMistake
from grader.problems.case import OBJECTIVE, REGION, Array, Case
from grader.problems.derived import Scaled
from grader.sandbox.protocol import CaseRun

_SECTIONS, _MOST_TRIALS = 8, 600
_FLATTENED, _TOO_SHORT = 1e-3, 0.9
_CLOSED_IN, _FLAT = 0.003, 0.05


def wasted_search(trajectories: Sequence[Trajectory]) -> KnownMistake | doubts.Doubt | None:
    """The mistake, if it makes one."""
    if _searches_once(trajectories):
        return proven.SEARCHED_ONCE
    searches = [search for one in trajectories for search in _first_searches(one)]
    if len(searches) > 3 and 2 * sum(not len(search.trials) for search in searches) > len(searches):
        return proven.SEARCHES_ELSEWHERE
    if sum(search.settles_badly for search in searches) > 1:
        return proven.LOSES_MINIMUM
    if not _always_finds_the_same(trajectories):
        return None
    # A section search over too short an interval also gives one step, but beside its last trial.
    return (
        proven.STEP_IGNORED
        if 2 * sum(map(_leaves_its_trials, trajectories)) > len(trajectories)
        else doubts.SEARCH_AT_ITS_BOUND
    )


def only_shrinks(runs: Runs) -> bool:
    """Whether, on problems so flat that its first trial is far too short, it shrinks that again and again."""
    if not runs.call.method.searches or runs.call.method.has("hess") or "line_search" in runs.call.given:
        return False
    flat = [
        c.given(objective=Scaled(c[OBJECTIVE], _FLATTENED)) for c in runs.job.cases[:2] if REGION not in c
    ]
    seen = runs.function.run(replace(runs.job, cases=flat, call_limit=_MOST_TRIALS)).runs if flat else ()
    return bool(seen) and all(map(_shrinks_a_short_step, flat, seen))


def _shrinks_a_short_step(case: Case, run: CaseRun) -> bool:
    x, objective = case["x0"], case[OBJECTIVE]
    g = objective.gradient(x)
    # It looks at the slope of each trial, as a search for the least value does not.
    offsets = distinct(visited_points(case, run, len(x))[0])[1:] - x
    steps = -offsets @ g / (g @ g)
    trials = steps[lengths(offsets + np.outer(steps, g)) < 1e-3 * lengths(offsets)][:_SECTIONS]
    if len(trials) < _SECTIONS or not (0 < trials[-1] < 0.5 * trials[0] and (np.diff(trials) < 0).all()):
        return False
    return bool(objective.gradient(x - trials[0] * g) @ g > _TOO_SHORT * (g @ g))


@dataclass(frozen=True)
class _Search:
    """The trial points of one step."""

    trials: Array
    """The distinct ones on the step's line, as multiples of the step."""
    slope: float
    """φ′ at the step taken, over φ′(0)."""

    @property
    def settles_badly(self) -> bool:
        """Whether it closes in, as a section search does, on an inner point that is no minimiser."""
        offsets = self.trials - 1
        closes_in = len(offsets) >= _SECTIONS and np.abs(offsets[-3:]).max() < _CLOSED_IN
        return bool(
            closes_in and offsets.max() > _FLAT and offsets.min() < -_FLAT and abs(self.slope) > _FLAT
        )


def _first_searches(one: Trajectory) -> Iterator[_Search]:
    if REGION in one.case or one.paths[0].shape[1] < 2:
        return
    for k, (x, after) in enumerate(pairwise(one.paths[0][:3])):
        if not (step := after - x).any():
            continue
        # Among differences, the calls of one step cannot be told, and most points lie aside.
        calls = (
            one.run.trace[:_MOST_TRIALS]
            if one.noise
            else one.run.trace[_arrival(one, k) : _arrival(one, k + 1, "grad") + 1]
        )
        offsets = distinct(np.array([x, *(at for name, at in calls if name == "f")]))[1:] - x
        multiples = offsets @ step / (step @ step)
        is_along = lengths(offsets - np.outer(multiples, step)) < 1e-6 * lengths(offsets)
        if is_along.any() or (len(offsets) and not one.noise):
            before, there = (one.case[OBJECTIVE].gradient(at) @ step for at in (x, after))
            yield _Search(multiples[is_along], there / before)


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


def _arrival(one: Trajectory, k: int, oracle: str = "") -> int:
    """The index in the trace of the first call at the k-th iterate, or 0."""
    is_there = (
        oracle in ("", name) and np.allclose(x, one.paths[0][k], rtol=1e-9, atol=0)
        for name, x in one.run.trace
    )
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
