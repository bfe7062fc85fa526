"""How far a solver's iterates are those of one method."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from grader.checks.attempt import Attempt, Expected, Track
from grader.checks.trajectory import Trajectory, lengths
from grader.problems.case import Array
from grader.sandbox.protocol import CaseRun

HORIZON = 12
_TELLING_STEPS, _TELLING_CASES = 3, 2


@dataclass(frozen=True)
class Fit:
    """One run's iterates beside a method's."""

    rows: Array
    """The solver's iterates."""
    track: Track
    """The method's, as far as they can be compared."""
    is_open: bool = False
    """The comparison ended where the method leaves the next step to the student."""

    @cached_property
    def departure(self) -> int | None:
        return self.track.departure(self.rows)

    @property
    def steps(self) -> int:
        """The number of steps on which the two agree."""
        shared = min(len(self.rows), len(self.track.envelope)) if self.departure is None else self.departure
        return max(shared - 1, 0)


def best(fits: Iterable[Fit]) -> Fit:
    """The first that agrees over the whole horizon, or else the longest."""
    seen = []
    for fit in fits:
        if fit.departure is None and fit.steps >= max(len(comparable(fit.rows)) - 1, _TELLING_STEPS):
            return fit
        seen.append(fit)
    return max(seen, key=_merit)


def _merit(fit: Fit) -> tuple[bool, int, bool]:
    agrees = fit.departure is None
    return agrees and fit.is_open, fit.steps + agrees, agrees


def agree(fits: Sequence[Fit]) -> bool:
    """Whether none departs."""
    return all(fit.departure is None for fit in fits)


def convince(fits: Sequence[Fit]) -> bool:
    """They agree, and for long enough to tell one method from another."""
    return agree(fits) and sum(fit.steps >= _TELLING_STEPS for fit in fits) >= min(_TELLING_CASES, len(fits))


def steps_of(fits: Sequence[Fit]) -> int:
    return sum(min(fit.steps, HORIZON) for fit in fits)


def comparable(rows: Array, horizon: int = HORIZON) -> Array:
    """The first iterates, up to a step that is lost in round-off or is not finite."""
    rows = rows[: horizon + 1]
    steps = lengths(np.diff(rows, axis=0))
    usable = (steps > 1e-8 * (1 + lengths(rows[1:]))) & (steps < 1e8)
    return rows if usable.all() else rows[: usable.argmin() + 1]


def along(name: str, rows: Array, predicted: Array, slack: Array | float) -> Fit:
    """The fit with predicted iterates. `slack` is relative to each step."""
    steps = np.concatenate([[0], lengths(np.diff(rows[: len(predicted)], axis=0))])
    envelope = slack * steps + 1e-12 * (1 + lengths(rows[: len(predicted)]))
    return Fit(rows, Track(name, predicted, envelope))


def on_tracks(trajectory: Trajectory, expected: Expected) -> Fit:
    """The best fit with the key's tracks, which are widened by the trajectory's noise."""
    widths = [10 * trajectory.noise * (1 + lengths(t.answer[: len(t.envelope)])) for t in expected.tracks]
    tracks = [
        replace(t, envelope=t.envelope + width) for t, width in zip(expected.tracks, widths, strict=True)
    ]
    return best(Fit(rows, track) for rows in trajectory.paths for track in tracks)


def attempt_on(expected: Expected, trajectory: Trajectory, rows: Array) -> Attempt:
    """The attempt whose answer is one of a trajectory's paths."""
    run = trajectory.run
    if run.failure or trajectory.spare_calls:
        run = replace(
            run,
            calls={name: count - trajectory.spare_calls for name, count in run.calls.items()},
            failure=None,
        )
    return Attempt(expected, run, rows, trajectory=trajectory)


def spared(expected: Expected) -> Attempt:
    """The attempt on a case that the function cannot take, which neither earns nor loses anything."""
    return Attempt(expected, CaseRun(), expected.reference, is_spared=True)
