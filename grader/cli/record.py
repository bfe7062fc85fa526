"""`optgrade match` and `optgrade history`: the record of a graded folder."""

from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import say
from grader.errors import InputError

if TYPE_CHECKING:
    from grader.course.gradebook import Gradebook
    from grader.course.identity.students import Student


def match(
    folder: options.GradedFolder,
    alias: Annotated[
        str,
        typer.Argument(
            metavar="ALIAS", help='The id of a hand-in, or a row: "Participant 12", "Canvas 4001".'
        ),
    ],
    student: Annotated[
        str | None, typer.Argument(metavar="STUDENT", help="An id, an email address or a name.")
    ] = None,
    remove: Annotated[bool, typer.Option("--remove", help="Undo the match of ALIAS.")] = False,
) -> None:
    """Say whose a hand-in, or a row of an LMS's sheet, is. The folder remembers it."""
    from grader.course.batch.opening import open_graded
    from grader.course.deciding import match_by_hand
    from grader.course.record.history import local_author

    if remove == bool(student):
        raise InputError("give either a STUDENT or --remove.")
    with open_graded(folder) as (opened, book):
        meant = _one(book, student) if student else None
        if meant and not meant.is_enrolled and any(origin.student == alias for origin in book.origins):
            raise InputError(f"{student!r} is not on the roster that {folder} was graded with.")
        match_by_hand(opened.record, book, alias, meant, local_author())
    say(f"{alias} is {meant.label}." if meant else f"{alias} is no longer matched by hand.")
    say("Exports follow this at once. Run `optgrade grade` again to put it into the reports.")


def history(
    folder: options.GradedFolder,
    student: Annotated[str | None, typer.Argument(metavar="STUDENT", help="Default: everyone.")] = None,
) -> None:
    """List who changed what, when, and what it was before."""
    from grader.course.batch.opening import open_graded

    with open_graded(folder) as (opened, book):
        meant = _one(book, student) if student else None
        changes = opened.record.history.of(book.name)
    labels = {key: each.label for each in book.students.values() for key in (each.id, each.key)}
    changes = [c for c in changes if not meant or c.student in (meant.id, meant.key, *meant.owners)]
    for time, author, who, subject, earlier, value in changes:
        about, when = f"{labels.get(who, who)}, " * bool(who), time[:16].replace("T", " ")
        say(f"{when}  {author}  {about}{subject}: {earlier or 'none'} → {value or 'none'}")
    if not changes:
        say("Nothing has been changed.")


def _one(book: "Gradebook", written: str) -> "Student":
    meant = sorted(book.members.directory.named(written))
    if len(meant) != 1:
        cause = (
            f"may mean {' or '.join(map(repr, meant))}" if meant else "is no student's id, address or name"
        )
        raise InputError(f"{written!r} {cause}.")
    return book.students[meant[0]]
