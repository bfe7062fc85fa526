"""Has the sandbox survey a program or sift its edits, and reads the untrusted report."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, get_args

import numpy as np

from grader.edits.listing import Edit, Listing
from grader.edits.scope import Sorts
from grader.grading.repair.probes import Probing
from grader.grading.repair.schema import Schema
from grader.grading.running import Runs
from grader.sandbox.host.reply import read_trace
from grader.sandbox.protocol import CaseRun
from grader.sandbox.trials import Sort, Trials
from grader.sandbox.wire import InvalidReplyError, count, require, typed
from grader.submissions.parsing import quietly

_SECONDS = 20.0
"""Far more than the budget of work takes, so that only code that hangs meets it."""


class Unfinished(Exception):
    """The sandbox gave no report."""


class _Invalid(Unfinished):
    """The program with the edits does not compile."""


@dataclass(frozen=True)
class Survey:
    """What a program did on the probes, as it stands."""

    sorts: Sorts = field(default_factory=dict)
    visited: Sequence[Sequence[int]] = ()
    """For each probe, the statements that ran, in the order in which each first did."""
    values: Sequence[tuple[int, float | None]] = ()
    """The checksum of what each statement assigned in the first probe, in order."""
    spent: int = 0


@dataclass(frozen=True)
class Trial:
    """An edit that got somewhere."""

    edit: Edit
    advance: int
    """1 if it gets further in a probe than the program as it stands, and 2 if it gets on to the next."""
    is_cut: bool
    """Its run was cut short, and may only be slow."""
    runs: Sequence[CaseRun] | None
    """One for each whole probe, if it passed them all. Edits with the same runs share this object."""
    gained: int
    lost: int
    """How many values of the reference's variables its own now take anew, and how many no longer."""
    gained_in_all: int
    lost_in_all: int
    """With the parts of the reference's expressions, and with either sign."""
    known: int
    """How many of all those they take now, each with the reference's sign."""

    def has_the_values_of(self, other: "Trial") -> bool:
        """Whether both return the same, but for round-off."""
        pairs = zip(self.runs or (), other.runs or (), strict=False)
        return all(_are_close(one.value, another.value) for one, another in pairs)


@dataclass(frozen=True)
class Sifting:
    trials: Sequence[Trial]
    tried: int
    spent: int
    spoilers: Sequence[Edit] = ()
    """Those that were ended early, for changing what the program does right."""


def survey(runs: Runs, listing: Listing, probings: Sequence[Probing]) -> Survey:
    report, sites = _report(runs, Schema(listing, ()), probings, 0), listing.sites
    try:
        sorts: dict[tuple[int, str], Sort] = {}
        for number, name, sort in report["sorts"]:
            require(sort in get_args(Sort))
            site = None if number < 0 else sites[count(number)]
            function = site if site and site.blocks and not site.is_loop else site and site.function
            variable = function.number if function else -1, typed(name, str)
            # A sum often starts at the integer 0.
            if sorts.get(variable, "integer") in ("integer", ""):
                sorts[variable] = sort
        visited = [[sites[count(number)].number for number in probe] for probe in report["visited"]]
        require(len(visited) == len(probings))
        values = [(sites[count(n)].number, value and typed(value, float)) for n, *_, value in report["notes"]]
        return Survey(sorts, visited, values, count(report["spent"]))
    except (InvalidReplyError, LookupError, TypeError, ValueError):
        raise Unfinished from None


def sift(
    runs: Runs,
    listing: Listing,
    edits: Sequence[Edit],
    probings: Sequence[Probing],
    budget: int,
    unguarded: Container[Edit],
    **options: Any,
) -> Sifting:
    """`options` are those of `Trials`."""
    try:
        report = _report(runs, Schema(listing, edits, unguarded), probings, budget, **options)
    except _Invalid:
        # One edit that Python refuses, such as a use of a name before its `global`, spoils its whole batch.
        valid = [edit for edit in edits if _compiles(listing.edited(edit))]
        if len(valid) == len(edits):
            raise
        if not valid:
            return Sifting((), len(edits), 0)
        sifting = sift(runs, listing, valid, probings, budget, unguarded, **options)
        return replace(sifting, tried=len(edits))
    try:
        answers = [[_run(*run) for run in answer] for answer in report["answers"]]
        require(all(len(answer) == sum(not p.probe.is_glance for p in probings) for answer in answers))
        trials = [
            Trial(
                edits[count(number)],
                min(count(advance), 2),
                typed(is_cut, bool),
                None if answer < 0 else answers[count(answer)],
                *map(count, values),
            )
            for number, advance, is_cut, answer, *values in report["rows"]
        ]
        spoilers = [edits[count(number)] for number in report["spoilers"]]
        return Sifting(trials, count(report["tried"]), count(report["spent"]), spoilers)
    except (InvalidReplyError, LookupError, TypeError, ValueError, OverflowError):
        raise Unfinished from None


def _report(runs: Runs, schema: Schema, probings: Sequence[Probing], budget: int, **options: Any) -> Any:
    edits, probes = schema.candidates, [probing.probe for probing in probings]
    job = replace(
        runs.job,
        program=schema.program,
        cases=[probing.case for probing in probings],
        trials=Trials(
            schema.assigned, schema.definitions, schema.switches, schema.candidates, probes, budget, **options
        ),
        limits=replace(runs.job.limits, cpu_seconds=_SECONDS if edits else runs.job.limits.cpu_seconds),
    )
    seen = runs.function.sandbox.run(job)
    if any(failure.exception == "SyntaxError" for failure in seen.skipped) and edits:
        raise _Invalid
    if not seen.runs or not isinstance(report := seen.runs[0].value, dict):
        raise Unfinished
    return report


def _are_close(one: Any, other: Any) -> bool:
    if isinstance(one, list | dict) and type(one) is type(other):
        items = (value.values() if isinstance(value, dict) else value for value in (one, other))
        return len(one) == len(other) and all(map(_are_close, *items))
    if isinstance(one, float | np.ndarray) and isinstance(other, float | np.ndarray):
        return np.shape(one) == np.shape(other) and np.allclose(one, other, 1e-4, 1e-6, equal_nan=True)
    return type(one) is type(other) and bool(one == other)


def _compiles(listing: Listing) -> bool:
    try:
        with quietly():
            compile(listing.source, "<edited>", "exec", dont_inherit=True)
    except SyntaxError:
        return False
    return True


def _run(value: Any, calls: Any, trace: Any) -> CaseRun:
    counts = {name: count(number) for name, number in typed(calls, dict).items()}
    return CaseRun(value, calls=counts, trace=() if trace is None else read_trace(trace, list(counts)))
