"""`optgrade grade`: a whole class, into a folder of reports."""

import contextlib
import functools
import statistics
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import progress_bar, say, warn
from grader.errors import InputError

if TYPE_CHECKING:
    from grader.course.batch.grading import Batch, Outcome
    from grader.course.gradebook import Standing
    from grader.workers.pool import WorkerPool

_NEEDS_REVIEW = 3
_MOST_NAMED = 10


def grade(
    assignment: options.AssignmentPath,
    submissions: Annotated[
        Path,
        typer.Argument(
            metavar="SUBMISSIONS",
            help="A folder or zip with a file, folder or zip for each student, or an LMS download.",
        ),
    ],
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="Where the reports go.")],
    jobs: options.Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Grade on the Dask cluster of this scheduler.")
    ] = None,
    roster: Annotated[
        Path | None, typer.Option(metavar="CSV", help="Default: roster.csv beside the assignment, if any.")
    ] = None,
    overrides: Annotated[
        Path | None, typer.Option(metavar="CSV", help="Default: overrides.csv beside the assignment, if any.")
    ] = None,
    require_containment: Annotated[
        bool, typer.Option("--require-containment", help="Refuse to run code that cannot be fully contained.")
    ] = False,
    regrade: Annotated[
        bool, typer.Option("--regrade", help="Grade everyone again, although nothing has changed.")
    ] = False,
    yes: Annotated[
        bool, typer.Option("--yes", "-y", help="Do not ask before going on with a changed seed or the like.")
    ] = False,
    junit: options.Junit = None,
    markdown: options.Markdown = None,
    fail_under: options.FailUnder = None,
) -> None:
    """Grade a class, and write a report for each student.

    Run again, it grades only what has changed or was left undone, and drops whoever is no longer in
    SUBMISSIONS. Exits with 3 when a result needs review.
    """
    from grader.workers.pool import WorkerPool

    with WorkerPool(jobs) as pool:
        if not out.exists():
            pool.warm_up(2)

        from grader.authoring.assignment.loading import load_assignment
        from grader.course.batch.folder import StoredResults
        from grader.course.batch.grading import Batch

        batch = Batch(
            load_assignment(assignment),
            submissions,
            roster=roster,
            overrides=overrides,
            require_containment=require_containment,
            regrade=regrade,
        )
        results = grade_batch(batch, out, pool, scheduler, asks=not yes).results
    options.write_for_ci(StoredResults(out, [r.student for r in results]), junit, markdown)
    if any(result.needs_review for result in results):
        raise typer.Exit(_NEEDS_REVIEW)
    raise typer.Exit(
        int(
            fail_under is not None and options.any_under([r for r in results if not r.is_excused], fail_under)
        )
    )


def grade_batch(
    batch: "Batch", out: Path, pool: "WorkerPool", scheduler: str | None = None, *, asks: bool
) -> "Outcome":
    """Grade, and say how it went."""
    from grader.course.batch.grading import grade_class
    from grader.course.batch.tasks import require_containment
    from grader.sandbox.protections import missing_protections
    from grader.workers.cluster import Cluster

    missing_here = missing_protections() if scheduler is None else ()
    if batch.require_containment:
        require_containment(missing_here, "this machine")
    _warn_of(missing_here)
    try:
        with contextlib.ExitStack() as stack:
            cluster = None if scheduler is None else stack.enter_context(Cluster(scheduler))
            # The bar begins with the first step, so that it cannot hide a question.
            bar = functools.cache(lambda: stack.enter_context(progress_bar("Grading")))
            confirm = functools.partial(_confirm, asks=asks)
            outcome = grade_class(batch, out, pool, cluster, lambda done, total: bar()(done, total), confirm)
    except KeyboardInterrupt:
        print(
            "Interrupted. What is graded is kept, and the same command goes on from there.", file=sys.stderr
        )
        raise
    if not missing_here:
        _warn_of(tuple(dict.fromkeys(name for r in outcome.results for name in r.missing_protections)))
    for warning in outcome.warnings:
        warn(warning)
    if outcome.removed:
        warn(f"No longer among the submissions, so removed from {out}: {_some_of(outcome.removed)}.")
    _summarise(outcome, out)
    return outcome


def _confirm(warnings: list[str], *, asks: bool) -> None:
    """Only a person at a terminal is asked."""
    for warning in warnings:
        warn(warning)
    if (
        asks
        and sys.stdin
        and sys.stdin.isatty()
        and sys.stderr.isatty()
        and not typer.confirm("Go on?", err=True)
    ):
        raise InputError("stopped, and nothing was changed.")


def _warn_of(missing: tuple[str, ...]) -> None:
    from grader.sandbox.protections import DESCRIPTIONS

    if missing:
        lines = [f"  - {text.en}" for name, text in DESCRIPTIONS.items() if name in missing]
        warn("\n".join(["some protections are missing. Scores are not affected.", *lines]))


def _summarise(outcome: "Outcome", out: Path) -> None:
    from grader.course.batch.folder import GRADES_FILE, INDEX_FILE

    results = outcome.results
    present = [result for result in results if result.files and not result.is_excused]
    counts = [f"{outcome.graded} graded"]
    if kept := len(results) - outcome.graded:
        counts.append(f"{kept} kept from the last run")
    say(f"{len(results)} student{'s' * (len(results) != 1)}: {', '.join(counts)}.")
    if present:
        mean = statistics.fmean(result.score for result in present)
        perfect = sum(result.score >= result.max_score for result in present)
        say(f"Mean {round(mean, 1):g} of {present[0].max_score:g}; {perfect} with full marks.")
    for label in ("Handed in nothing", "Still have time", "Excused", "Earned nothing", "Need your review"):
        if named := [each.student.label for each in outcome.standings if _case(each) == label]:
            say(f"{label}: {_some_of(named)}.")
    say(f"Class page: {(out / INDEX_FILE).absolute()}")
    say(f"Grades:     {(out / GRADES_FILE).absolute()}")
    say(f"Reports:    {(out / 'students').absolute()}")


def _case(standing: "Standing") -> str:
    result = standing.result
    if result.needs_review or result.is_excused:
        return "Excused" if result.is_excused else "Need your review"
    if not result.files:
        return "Still have time" if standing.has_time_left else "Handed in nothing"
    return "" if result.score else "Earned nothing"


def _some_of(students: list[str]) -> str:
    more = f" and {len(students) - _MOST_NAMED} more" * (len(students) > _MOST_NAMED)
    return ", ".join(students[:_MOST_NAMED]) + more
