"""Has the sandbox survey a program or sift its edits, and reads the untrusted report."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, get_args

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
    """With the parts of the reference's expressions."""


@dataclass(frozen=True)
class Sifting:
    trials: Sequence[Trial]
    tried: int
    spent: int


def survey(runs: Runs, listing: Listing, probings: Sequence[Probing]) -> Survey:
    report, sites = _report(runs, listing, (), probings, 0, 1), listing.sites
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
        values = [(sites[count(n)].number, value and typed(value, float)) for n, _, value in report["notes"]]
        return Survey(sorts, visited, values, count(report["spent"]))
    except (InvalidReplyError, LookupError, TypeError, ValueError):
        raise Unfinished from None


def sift(
    runs: Runs,
    listing: Listing,
    edits: Sequence[Edit],
    probings: Sequence[Probing],
    budget: int,
    patience: int,
) -> Sifting:
    try:
        report = _report(runs, listing, edits, probings, budget, patience)
    except _Invalid:
        # One edit that Python refuses, such as a use of a name before its `global`, spoils its whole batch.
        valid = [edit for edit in edits if _compiles(listing.edited(edit))]
        if len(valid) == len(edits):
            raise
        sifting = sift(runs, listing, valid, probings, budget, patience) if valid else Sifting((), 0, 0)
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
                count(gained),
                count(lost),
                count(in_all),
            )
            for number, advance, is_cut, answer, gained, lost, in_all in report["rows"]
        ]
        return Sifting(trials, count(report["tried"]), count(report["spent"]))
    except (InvalidReplyError, LookupError, TypeError, ValueError, OverflowError):
        raise Unfinished from None


def _report(
    runs: Runs,
    listing: Listing,
    edits: Sequence[Edit],
    probings: Sequence[Probing],
    budget: int,
    patience: int,
) -> Any:
    schema, probes = Schema(listing, edits), [probing.probe for probing in probings]
    job = replace(
        runs.job,
        program=schema.program,
        cases=[probing.case for probing in probings],
        trials=Trials(
            schema.assigned, schema.definitions, schema.switches, schema.candidates, probes, budget, patience
        ),
        limits=replace(runs.job.limits, cpu_seconds=_SECONDS if edits else runs.job.limits.cpu_seconds),
    )
    seen = runs.function.sandbox.run(job)
    if any(failure.exception == "SyntaxError" for failure in seen.skipped) and edits:
        raise _Invalid
    if not seen.runs or not isinstance(report := seen.runs[0].value, dict):
        raise Unfinished
    return report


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
