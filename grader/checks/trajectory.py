"""What is known of a solver's iterates on one case."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from grader.problems.case import Array, Case
from grader.sandbox.protocol import CaseRun

Source = Literal["returned", "traced", "swept", "watched", "printed"]
"""Its result; its oracle calls; its results under caps of 1, 2, 3, …; its variables; its output."""

PRINTED_NOISE = 1e-6


@dataclass(frozen=True)
class Trajectory:
    """A run's iterates, where they came from, and how precisely they are known."""

    case: Case
    """With the gradient that the solver saw, if it took differences."""
    run: CaseRun
    paths: list[Array]
    """What its iterates may have been, the likeliest first. Empty if none could be recovered."""
    source: Source = "returned"
    noise: float = 0.0
    """The relative error that finite differences, rounding or printing put into them."""
    final: Array | None = None
    """The point that it returned, beside a path that was traced."""
    strays: bool = False
    """That point is not where the run ended."""
    is_whole: bool = True
    """False if the paths show only how the run began."""
    spare_calls: int = 0
    """Calls that only fed a table or a plot."""
    has_history: bool = False
    """It returned a table of several steps, which is among the paths."""

    @property
    def searches(self) -> bool:
        """Whether the solver evaluates f at points that it does not move to."""
        if not self.paths or self.paths[0].shape[1] < 2 or self.run.calls.get("f", 0) < 2:
            return False
        path = max(self.paths, key=len)[:60]
        tried = call_points(self.run, path.shape[1], "f")[: len(path)]
        near = 1e-12 if not self.noise else 1e-3
        return any(lengths(path - x).min() > near for x in tried)


def call_points(run: CaseRun, size: int, *oracles: str) -> Array:
    """The points of this size at which these oracles were called, one to a row and in order."""
    return np.array([x for name, x in run.trace if name in oracles and x.size == size]).reshape(-1, size)


def lengths(rows: Array) -> Array:
    """The Euclidean norm of each row."""
    norms: Array = np.sqrt(np.einsum("ij,ij->i", rows, rows))
    return norms
