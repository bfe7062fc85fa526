"""A job that tries many edits of a program in one process, and what it reports of them.

Its program holds all the edits at once, each behind a switch. The process only sifts them: it is told some
numbers of the public cases' answers, and sends back what the edits that reach those numbers return.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, NamedTuple

import numpy as np

from grader.problems.case import Array

SWITCHES, NOTED, NOTE, RETURNS = "__on__", "__noted__", "__note__", "__returns__"
TICK, RELOAD = "__tick__", "__reload_"
"""The names by which such a program reaches the process that runs it."""

Sort = Literal["integer", "number", "vector", "matrix", "list", "function", "other", ""]
"""What a value is. The empty sort is for one that was never seen."""

_MOST_NUMBERS = 400


class Candidate(NamedTuple):
    """One edit."""

    switches: tuple[tuple[int, int], ...]
    """Each switch that it sets, with its setting."""
    statements: tuple[int, ...]
    """Those whose values it may change directly."""
    reloads: bool = False
    """It changes a global constant."""
    is_guarded: bool = False
    """Its first run ends as soon as it spoils what the program already does right."""


class Landmarks(NamedTuple):
    """Rows of one right answer. A run shows a row if it has all its numbers, in its value or its trace."""

    rows: Array
    slack: Array | float
    least: int
    """How many a right run shows."""


@dataclass(frozen=True)
class Probe:
    """What an edit has to do on one of the job's cases to be tried on the next."""

    passes: int
    """About how many passes of loops the method needs."""
    calls: int
    """And how many calls of oracles."""
    must_change: bool = False
    """The program is wrong here, so an edit that changes nothing fails."""
    counts_calls: bool = False
    """Other calls of the oracles are a change, though the value is the same."""
    landmarks: Sequence[Landmarks] = ()
    """One for each right way."""
    rays: Sequence[tuple[Array, Array]] = ()
    """A run that comes to one of these points has to go on along the direction beside it."""
    path: Sequence[Array] = ()
    """The first points of a right run, by which to tell how long the program keeps to the method."""
    known: frozenset[float] = frozenset()
    """The checksums of the reference's values."""
    named: frozenset[float] = frozenset()
    """Those of them that it keeps in variables."""
    is_glance: bool = False
    """The case is cut down to its first steps, and only the landmarks and the rays count."""


@dataclass(frozen=True)
class Trials:
    """With no candidates, the program is only surveyed."""

    assigned: Sequence[tuple[str, ...]]
    """The variables that each statement assigns."""
    definitions: frozenset[int]
    """The `def`s, whose parameters only pass on values."""
    switches: int
    candidates: Sequence[Candidate]
    probes: Sequence[Probe]
    """One for each of the job's cases."""
    budget: int
    """Passes of loops and oracle calls, in all."""
    patience: int = 1
    """A run is cut at this multiple of its usual length."""
    appraises: bool = False
    """The values are counted of every edit that gets somewhere, and not only of those that pass."""


def sort_of(value: Any) -> Sort:
    if isinstance(value, np.ndarray):
        sorts: tuple[Sort, ...] = ("number", "vector", "matrix", "other")
        return sorts[min(sum(n != 1 for n in value.shape) or value.ndim == 1, 3)]
    if isinstance(value, bool | np.bool_):
        return "other"
    if isinstance(value, int | np.integer | float | np.floating):
        return "integer" if isinstance(value, int | np.integer) else "number"
    if isinstance(value, list | tuple):
        return "list"
    return "function" if callable(value) else "" if value is None else "other"


def checksum(value: Any) -> float | None:
    """One number for a float or an array of them, the same for values that differ by round-off."""
    if isinstance(value, np.ndarray) and value.dtype.kind == "f" and value.size <= _MOST_NUMBERS:
        value = np.asarray(value).ravel().dot(_weights()[: value.size])
    if not (isinstance(value, float) and 1e-9 < abs(value) < 1e100):
        return None
    return float(f"{value:.6e}")


@cache
def _weights() -> Array:
    return np.arange(1.0, _MOST_NUMBERS + 1) ** 0.5
