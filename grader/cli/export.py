"""`optgrade export`: grades and feedback for Moodle and Canvas."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import say, warn, write_file

if TYPE_CHECKING:
    from grader.course.lms.exporting import Export, Exporting, Reports

Out = Annotated[Path, typer.Option("--out", "-o", metavar="FILE", help="The file to write.")]
Overwrite = Annotated[
    bool, typer.Option("--overwrite", help="Also replace grades and comments that were entered by hand.")
]


def moodle(
    folder: options.GradedFolder,
    worksheet: Annotated[Path, typer.Option(metavar="CSV", help="Moodle's offline grading worksheet.")],
    out: Out,
    overwrite: Overwrite = False,
) -> None:
    """Fill in Moodle's grading worksheet."""
    from grader.course.lms.moodle import fill_worksheet
    from grader.decoding import read_bytes

    _export(
        folder,
        out,
        lambda export, _: fill_worksheet(export, read_bytes(worksheet), str(worksheet)),
        overwrite,
    )


def moodle_feedback(folder: options.GradedFolder, out: Out) -> None:
    """Zip the reports as Moodle's feedback files."""
    from grader.course.lms.moodle import feedback_zip

    _export(folder, out, feedback_zip)


def canvas(
    folder: options.GradedFolder,
    out: Out,
    gradebook: Annotated[
        Path | None, typer.Option(metavar="CSV", help="Fill in this export of Canvas's gradebook.")
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Write grades for Canvas's gradebook."""
    from grader.course.lms.canvas import fill_gradebook, gradebook_csv
    from grader.decoding import read_bytes

    def make(export: "Exporting", _: "Reports") -> "Export":
        return (
            fill_gradebook(export, read_bytes(gradebook), str(gradebook))
            if gradebook
            else gradebook_csv(export)
        )

    _export(folder, out, make, overwrite)


def canvas_feedback(folder: options.GradedFolder, out: Out) -> None:
    """Zip the reports for Canvas's "Re-Upload Submissions"."""
    from grader.course.lms.canvas import feedback_zip

    _export(folder, out, feedback_zip)


def _export(
    path: Path, out: Path, make: "Callable[[Exporting, Reports], Export]", overwrite: bool = False
) -> None:
    from grader.course.batch.manifest import MANIFEST_FILE, Manifest, read_model
    from grader.course.batch.opening import open_graded
    from grader.course.batch.views import outdated_reports
    from grader.course.lms.exporting import Exporting
    from grader.course.notices import about_people, listing
    from grader.course.record.history import local_author
    from grader.errors import InputError

    if out.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(f"{out}: an LMS imports CSV, and no workbook is written. Name a .csv file.")
    with open_graded(path) as (folder, book):
        for changed in read_model(Manifest, path / MANIFEST_FILE).changed(path):
            warn(f"{changed} changed after grading, and this export lacks that. Run `optgrade grade` again.")
        if book.rules.is_frozen:
            warn(
                f"an earlier optgrade graded {path}, and may have misapplied the penalties and overrides of "
                "teams and of students whose ids overlap. Run `optgrade grade` again to be sure."
            )
        exporting = Exporting(folder.record, book, local_author(), overwrite)
        export = make(exporting, folder.reports)
        write_file(out, export.content)
        outdated = outdated_reports(folder, exporting.book)
    if export.changes:
        say("Importing it will change:\n" + "\n".join(f"  {change}" for change in export.changes))
    advice = "Run `optgrade grade` again before you hand them out."
    stale = listing("The reports and grades.csv are behind the record for", outdated, advice)
    for warning in (*about_people(exporting.book), *export.warnings, *stale):
        warn(warning)
    say(f"Wrote {out}.")
