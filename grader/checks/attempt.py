"""What a check looks at: one answer, beside what is expected on that case."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from grader.answers.shape import Shape, Sizes
from grader.checks.trajectory import Trajectory, lengths
from grader.problems.case import OBJECTIVE, Array, Case
from grader.sandbox.protocol import CaseRun

FEWEST_ROWS = 4
"""The start and three steps: fewer do not tell one method from another."""


@dataclass(frozen=True)
class Track:
    """The answer of the reference, or of an accepted variant."""

    name: str
    answer: Array
    envelope: Array
    """How far each iterate may be from this one's. Its length is the horizon: 0 without a unique path."""

    def departure(self, answer: Array) -> int | None:
        """The index of the first iterate outside the envelope."""
        n = min(len(answer), len(self.envelope))
        inside = lengths(answer[:n] - self.answer[:n]) <= self.envelope[:n]
        return None if inside.all() else int(inside.argmin())

    def is_followed_by(self, answer: Array) -> bool:
        if not len(self.envelope) or len(answer) < min(len(self.answer) - 1, FEWEST_ROWS):
            return False
        return self.departure(answer) is None


@dataclass(frozen=True)
class Expected:
    """One case of the answer key, with what the reference and its variants did on it."""

    case: Case
    shape: Shape
    sizes: Sizes
    tracks: tuple[Track, ...]
    """The reference's comes first."""
    calls: Mapping[str, int]

    @property
    def reference(self) -> Array:
        return self.tracks[0].answer

    @property
    def is_trivial(self) -> bool:
        """The start already meets the stop."""
        return self.reference.ndim == 2 and len(self.reference) == 1 and "max_iter" in self.case

    def attempt(self, run: CaseRun) -> "Attempt":
        """Reads a run's value, in the way that does the student most justice."""
        best = None
        for answer in () if run.failure else self.shape.readings(run.value, self.case, self.sizes):
            candidate = Attempt(self, run, answer)
            if not len(self.tracks[0].envelope) or candidate.ends_with_track:
                return candidate
            if best is None or (candidate.followed and not best.followed):
                best = candidate
        return best or Attempt(self, run, None)


@dataclass(frozen=True)
class Attempt:
    """A function's run on one case, and the answer that was read from it."""

    expected: Expected
    run: CaseRun
    reading: Array | None
    """None when the run failed, or its value could not be read. Checks never see such an attempt."""
    is_spared: bool = False
    """The case was not run, and neither earns nor loses anything."""
    trajectory: Trajectory | None = None
    """Where the answer came from, if it is not simply what the function returned."""

    @property
    def answer(self) -> Array:
        assert self.reading is not None
        return self.reading

    @property
    def case(self) -> Case:
        return self.expected.case

    @property
    def objective(self) -> Any:
        return self.case[OBJECTIVE]

    @property
    def steps(self) -> int:
        return len(self.answer) - 1

    @cached_property
    def followed(self) -> list[Track]:
        """The tracks that the answer stays on, the nearest in length first."""
        if self.reading is None:
            return []
        tracks = [track for track in self.expected.tracks if track.is_followed_by(self.answer)]
        return sorted(tracks, key=lambda track: abs(len(track.answer) - len(self.answer)))

    @property
    def track(self) -> Track:
        """The one to measure against."""
        return (self.followed or self.expected.tracks)[0]

    @property
    def ends_with_track(self) -> bool:
        return bool(self.followed) and abs(len(self.track.answer) - len(self.answer)) <= 1

    @property
    def should_converge(self) -> bool:
        """Whether the run is meant to reach the solution, and not to be ended by `max_iter`."""
        return len(self.track.answer) <= self.case.get("max_iter", np.inf) and "capped" not in self.case.facts

    @cached_property
    def values(self) -> Array:
        """f at each iterate."""
        return np.array([self.objective.value(x) for x in self.answer], dtype=float).reshape(-1)
