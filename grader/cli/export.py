"""`optgrade export`: grades and feedback for Moodle and Canvas."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli.console import say, warn, write_file
from grader.errors import InputError

if TYPE_CHECKING:
    from grader.course.book import Gradebook
    from grader.course.lms.exporting import Export

Graded = Annotated[Path, typer.Argument(metavar="DIR", help="The --out folder of `optgrade grade`.")]
Out = Annotated[Path, typer.Option("--out", "-o", metavar="FILE", help="The file to write.")]


def moodle(
    folder: Graded,
    worksheet: Annotated[Path, typer.Option(metavar="CSV", help="Moodle's offline grading worksheet.")],
    out: Out,
) -> None:
    """Fill in Moodle's grading worksheet."""
    from grader.course.lms.moodle import fill_worksheet
    from grader.decoding import read_bytes

    _deliver(fill_worksheet(_opened(folder), read_bytes(worksheet), str(worksheet)), out)


def moodle_feedback(folder: Graded, out: Out) -> None:
    """Zip the reports as Moodle's feedback files."""
    from grader.course.lms.moodle import feedback_zip

    _deliver(feedback_zip(_opened(folder)), out)


def canvas(
    folder: Graded,
    out: Out,
    gradebook: Annotated[
        Path | None, typer.Option(metavar="CSV", help="Fill in this export of Canvas's gradebook.")
    ] = None,
) -> None:
    """Write grades for Canvas's gradebook."""
    from grader.course.lms.canvas import fill_gradebook, gradebook_csv
    from grader.decoding import read_bytes

    book = _opened(folder)
    export = fill_gradebook(book, read_bytes(gradebook), str(gradebook)) if gradebook else gradebook_csv(book)
    _deliver(export, out)


def _opened(folder: Path) -> "Gradebook":
    from grader.course.book import MANIFEST_FILE, Gradebook

    if any(folder.glob("students/*/result.json")) and not (folder / MANIFEST_FILE).exists():
        raise InputError(f"{folder}: its grading is not finished. Run the same `optgrade grade` again.")
    book = Gradebook.open(folder)
    for path in book.changed:
        warn(f"{path} changed after grading, and this export lacks that. Run `optgrade grade` again.")
    return book


def _deliver(export: "Export", out: Path) -> None:
    write_file(out, export.content)
    for warning in export.warnings:
        warn(warning)
    say(f"Wrote {out}.")
