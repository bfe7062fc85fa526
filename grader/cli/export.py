"""`optgrade export`: grades and feedback for Moodle and Canvas."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import say, warn, write_file
from grader.cli.help import helps, in_spanish
from grader.text import tr

if TYPE_CHECKING:
    from grader.course.gradebook import Gradebook
    from grader.course.lms.exporting import Export, Exporting, Reports

Out = Annotated[
    Path,
    typer.Option(
        "--out", "-o", metavar="FILE", help=helps("The file to write.", "El archivo que se escribe.")
    ),
]
Overwrite = Annotated[
    bool,
    typer.Option(
        "--overwrite",
        help=helps(
            "Also replace grades and comments that were entered by hand.",
            "Reemplaza también las calificaciones y los comentarios puestos a mano.",
        ),
    ),
]


@in_spanish("Llena la hoja de calificaciones de Moodle.")
def moodle(
    folder: options.GradedFolder,
    worksheet: Annotated[
        Path,
        typer.Option(
            metavar="CSV",
            help=helps(
                "Moodle's offline grading worksheet.", "La hoja de calificaciones fuera de línea de Moodle."
            ),
        ),
    ],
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


@in_spanish("Comprime los informes para subirlos a Moodle.")
def moodle_feedback(folder: options.GradedFolder, out: Out) -> None:
    """Zip the reports as Moodle's feedback files."""
    from grader.course.lms.moodle import feedback_zip

    _export(folder, out, feedback_zip)


@in_spanish("Escribe las calificaciones para Canvas.")
def canvas(
    folder: options.GradedFolder,
    out: Out,
    gradebook: Annotated[
        Path | None,
        typer.Option(
            metavar="CSV",
            help=helps(
                "Fill in this export of Canvas's gradebook.",
                "Llena este libro de calificaciones exportado de Canvas.",
            ),
        ),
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


@in_spanish("Comprime los informes para subirlos a Canvas.")
def canvas_feedback(folder: options.GradedFolder, out: Out) -> None:
    """Zip the reports for Canvas's "Re-Upload Submissions"."""
    from grader.course.lms.canvas import feedback_zip

    _export(folder, out, feedback_zip)


def warn_if_behind(path: Path, book: "Gradebook") -> None:
    from grader.course.batch.manifest import MANIFEST_FILE, Manifest, read_model

    for changed in read_model(Manifest, path / MANIFEST_FILE).changed(path):
        warn(
            tr(
                f"{changed} changed after grading, and this export lacks that. Run `optgrade grade` again.",
                f"{changed} cambió después de calificar, y esta exportación no lo refleja. Ejecuta "
                "`optgrade grade` de nuevo.",
            )
        )
    if book.rules.is_frozen:
        warn(
            tr(
                f"an earlier optgrade graded {path}, and may have misapplied the penalties and "
                "overrides of teams and of students whose ids overlap. Run `optgrade grade` again to "
                "be sure.",
                f"{path} se calificó con un optgrade anterior, que pudo aplicar mal las penalizaciones "
                "y los ajustes de los equipos y de estudiantes con ids parecidos. Para asegurarte, "
                "ejecuta `optgrade grade` de nuevo.",
            )
        )


def show_changes(export: "Export") -> None:
    if export.changes:
        say(
            tr("Importing it will change:\n", "Al importarlo cambiará:\n")
            + "\n".join(f"  {change}" for change in export.changes)
        )


def _export(
    path: Path, out: Path, make: "Callable[[Exporting, Reports], Export]", overwrite: bool = False
) -> None:
    from grader.course.batch.opening import open_graded
    from grader.course.batch.views import outdated_reports
    from grader.course.lms.exporting import Exporting
    from grader.course.notices import about_people, listing
    from grader.course.record.history import local_author
    from grader.errors import InputError

    if out.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(
            tr(
                f"{out}: an LMS imports CSV, and no workbook is written. Name a .csv file.",
                f"{out}: las plataformas importan CSV, y no se escriben libros de Excel. Indica un archivo "
                ".csv.",
            )
        )
    with open_graded(path) as (folder, book):
        warn_if_behind(path, book)
        exporting = Exporting(folder.record, book, local_author(), overwrite)
        export = make(exporting, folder.reports)
        write_file(out, export.content)
        outdated = outdated_reports(folder, exporting.book)
    show_changes(export)
    advice = tr(
        "Run `optgrade grade` again before you hand them out.",
        "Ejecuta `optgrade grade` de nuevo antes de repartirlos.",
    )
    stale = listing(
        tr(
            "The reports and grades.csv are behind the record for",
            "Los informes y grades.csv no están al día con el registro para",
        ),
        outdated,
        advice,
    )
    for warning in (*about_people(exporting.book), *export.warnings, *stale):
        warn(warning)
    say(tr(f"Wrote {out}.", f"Se escribió {out}."))
