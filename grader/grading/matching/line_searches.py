"""A solver that has a line search of its own, and does not take its steps from it."""

from collections.abc import Sequence

import numpy as np

from grader.checks.attempt import FEWEST_ROWS, lengths
from grader.grading.matching.directions import searches
from grader.grading.trajectory.tracing import Sighting
from grader.problems.case import OBJECTIVE, Array

AT_ITS_BOUND = "search_at_its_bound"
"""A section search over too short an interval also gives one step, but beside its last trial."""


def wasted_search(sightings: Sequence[Sighting]) -> str:
    """The id of the mistake, if it makes one, or `AT_ITS_BOUND`."""
    if _searches_once(sightings):
        return "searched_once"
    if not _always_finds_the_same(sightings):
        return ""
    return "step_ignored" if 2 * sum(map(_leaves_its_trials, sightings)) > len(sightings) else AT_ITS_BOUND


def _always_finds_the_same(sightings: Sequence[Sighting]) -> bool:
    """It tries steps out, and then on every case takes the same one, which mostly is none of them."""
    if len(sightings) < 3 or any(seen.blur or len(seen.paths[0]) < 2 for seen in sightings):
        return False
    if 2 * sum(searches(seen) and _first_call_at(seen, 1) == "grad" for seen in sightings) <= len(sightings):
        return False
    multiples = np.array([_first_multiples(seen) for seen in sightings])
    return bool((np.ptp(multiples, axis=0) <= 1e-9 * multiples[0]).any())


def _searches_once(sightings: Sequence[Sighting]) -> bool:
    """It has no more use for f after its first step."""
    long_runs = [seen for seen in sightings if len(seen.paths[0]) > FEWEST_ROWS + 1 and not seen.blur]
    later = (name for seen in long_runs for name, _ in seen.run.trace[_arrival(seen, 2) : -2])
    return len(long_runs) > 2 and any(map(searches, long_runs)) and "f" not in later


def _arrival(seen: Sighting, k: int) -> int:
    """The index in the trace of the first call at the k-th iterate, or 0."""
    is_there = (np.allclose(x, seen.paths[0][k], rtol=1e-9, atol=0) for _, x in seen.run.trace)
    return next((index for index, found in enumerate(is_there) if found), 0)


def _first_call_at(seen: Sighting, k: int) -> str:
    index = _arrival(seen, k)
    return seen.run.trace[index][0] if index else ""


def _leaves_its_trials(seen: Sighting) -> bool:
    (start, after), last_trial = seen.paths[0][:2], seen.run.trace[_arrival(seen, 1) - 1][1]
    return bool(np.linalg.norm(last_trial - after) > 0.02 * np.linalg.norm(after - start))


def _first_multiples(seen: Sighting) -> Array:
    """The length of the first step, over that of the gradient and that of Newton's direction."""
    (start, after, *_), objective = seen.paths[0], seen.case[OBJECTIVE]
    g = objective.gradient(start)
    newton = np.linalg.lstsq(objective.hessian(start), g, rcond=None)[0]
    return float(np.linalg.norm(after - start)) / lengths(np.array([g, newton]))
