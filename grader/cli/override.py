"""`optgrade override`: a score set by the instructor."""

from pathlib import Path
from typing import Annotated

import typer

from grader.cli import options
from grader.cli.console import say, warn
from grader.errors import InputError


def override(
    assignment: options.AssignmentPath,
    student: Annotated[str, typer.Argument(metavar="STUDENT", help="An id, an email address or a name.")],
    score: Annotated[str, typer.Argument(metavar="SCORE", help="In points, such as 7.5 or 7,5.")],
    comment: Annotated[str, typer.Option(metavar="TEXT", help="Why. The student reads it in the report.")],
    exercise: Annotated[
        str | None, typer.Option("--exercise", "-e", metavar="ID", help="Default: the total.")
    ] = None,
    overrides: Annotated[
        Path | None, typer.Option(metavar="CSV", help="Default: overrides.csv beside the assignment.")
    ] = None,
) -> None:
    """Set a student's score, in a way that survives regrading."""
    from grader.authoring.assignment.loading import load_assignment
    from grader.cli.choosing import narrowed
    from grader.course.overrides import OVERRIDES_FILE, read_overrides, record_override

    loaded = load_assignment(assignment)
    maximum = sum(e.points for e in narrowed(loaded, [exercise] if exercise else []).settings.exercise)
    try:
        points = float(score.replace(",", "."))
    except ValueError:
        raise InputError(f"the score {score!r} should be a number of points, such as 7.5.") from None
    path = overrides or loaded.folder / OVERRIDES_FILE
    if path.exists():
        read_overrides(path, [e.id for e in loaded.settings.exercise])
    _warn_unless_on_roster(student, loaded.folder)
    record_override(path, student, exercise or None, points, comment)
    if points > maximum:
        warn(f"{points:g} is more than the maximum of {maximum:g}.")
    say(f"{path}: {student} gets {points:g} of {maximum:g} in {exercise or 'total'}.")
    say("Run `optgrade grade` again to put it into the reports and the exports.")


def _warn_unless_on_roster(student: str, folder: Path) -> None:
    """Only a warning: the name of a student's file need not be on the roster."""
    from grader.course.book import Entry
    from grader.course.matching import Names
    from grader.course.roster import ROSTER_FILE, read_roster

    if (roster := folder / ROSTER_FILE).exists():
        rows = {row.id: row for row in read_roster(roster)}
        meant = Names(map(Entry.from_roster, rows.values()), rows).students(student)
        if len(meant) != 1:
            fits = f"fits {len(meant)} rows" if meant else "fits no row"
            warn(f"{student!r} {fits} of {roster}. It applies only if it is a student's id in grades.csv.")
