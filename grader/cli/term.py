"""`optgrade term`: one gradebook from several graded folders."""

import contextlib
import os
from collections import Counter
from pathlib import Path
from typing import Annotated
from urllib.parse import quote

import typer

from grader.cli.console import say, warn, write_file
from grader.cli.export import Overwrite, show_changes, warn_if_behind
from grader.cli.help import helps, in_spanish
from grader.errors import InputError
from grader.text import current_language, tr

_PAGE, _SHEET, _CANVAS = "term.html", "term.csv", "term-canvas.csv"


@in_spanish(
    """Reúne varias carpetas calificadas en las calificaciones del curso.

    Los pesos no tienen que sumar 100. Sin ellos, cada tarea pesa lo que sus puntos.
    """
)
def term(
    folders: Annotated[
        list[str],
        typer.Argument(
            metavar="DIR[=WEIGHT]",
            help=helps(
                "Each --out folder of `optgrade grade`, with its weight: hw1=20 hw2=30 exam=50.",
                "Cada carpeta --out de `optgrade grade`, con su peso: t1=20 t2=30 examen=50.",
            ),
        ),
    ],
    out: Annotated[
        Path,
        typer.Option(
            "--out",
            "-o",
            metavar="DIR",
            help=helps("Where term.html and term.csv go.", "Dónde se escriben term.html y term.csv."),
        ),
    ],
    roster: Annotated[
        Path | None,
        typer.Option(
            metavar="CSV",
            help=helps(
                "Who is in the course now. Others get no row.",
                "Quiénes siguen en el curso. El resto se omite.",
            ),
        ),
    ] = None,
    canvas: Annotated[
        bool,
        typer.Option(
            "--canvas", help=helps("Also write term-canvas.csv.", "Escribe también term-canvas.csv.")
        ),
    ] = False,
    gradebook: Annotated[
        Path | None,
        typer.Option(
            metavar="CSV",
            help=helps(
                "Make that file by filling in this export of Canvas's gradebook.",
                "Hace ese archivo llenando este libro de calificaciones exportado de Canvas.",
            ),
        ),
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Gather several graded folders into a term gradebook.

    The weights need not add up to 100. Without any, each assignment weighs its points.
    """
    from grader.course.batch.folder import STUDENTS, writing
    from grader.course.batch.opening import open_graded
    from grader.course.batch.tasks import REPORT_FILE
    from grader.course.gradebook import Standing
    from grader.course.lms.canvas_term import term_gradebook
    from grader.course.lms.exporting import Exporting
    from grader.course.notices import about_people
    from grader.course.record.history import local_author
    from grader.course.sheets.roster import read_roster
    from grader.course.term.totals import Part, Term
    from grader.course.term.views import term_csv, term_data
    from grader.decoding import read_bytes
    from reports.term import term_page

    weights = _weights(folders)
    paths, people = list(weights), read_roster(roster).people if roster else ()
    sheet = (read_bytes(gradebook) or b"\n") if gradebook else b""

    def link(position: int, standing: Standing) -> str:
        report = paths[position].resolve() / STUDENTS / standing.student.id / REPORT_FILE
        try:
            return quote(Path(os.path.relpath(report, out.resolve())).as_posix(), errors="replace")
        except ValueError:
            # On Windows, another drive.
            return report.as_uri()

    with contextlib.ExitStack() as stack:
        exports, parts = [], []
        for path, name in zip(paths, _names(paths), strict=True):
            folder, book = stack.enter_context(open_graded(path))
            warn_if_behind(path, book)
            exports.append(Exporting(folder.record, book, local_author(), overwrite))
            parts.append(Part(name, book, list(exports[-1].standings.values()), weights[path]))
        whole = Term(parts, people)
        warnings = [*whole.warnings(), *(f"{p.name}: {text}" for p in parts for text in about_people(p.book))]
        with writing(out):
            out.mkdir(parents=True, exist_ok=True)
        language = current_language()
        files = {
            _PAGE: term_page(term_data(whole, language, link, warnings)).encode(),
            _SHEET: term_csv(whole),
        }
        if canvas or gradebook:
            made = term_gradebook(whole, exports, sheet, str(gradebook))
            files[_CANVAS], warnings = made.content, warnings + made.warnings
            show_changes(made)
    for name, content in files.items():
        write_file(out / name, content)
    for warning in warnings:
        warn(warning)
    shares = ", ".join(f"{column.name} {100 * column.share:.4g}%" for column in whole.columns)
    size, provisional = len(whole.rows), sum(not row.is_final for row in whole.rows)
    say(
        tr(
            f"Weights: {shares}.\nStudents: {size}. Provisional totals: {provisional}.",
            f"Pesos: {shares}.\nEstudiantes: {size}. Totales provisionales: {provisional}.",
        )
    )
    written = ", ".join(str(out / name) for name in files)
    say(tr(f"Wrote {written}.", f"Se escribieron {written}."))


def _weights(arguments: list[str]) -> dict[Path, float | None]:
    from grader.course.term.totals import read_weight

    weights: dict[Path, float | None] = {}
    for argument in arguments:
        folder, _, weight = argument.rpartition("=")
        has_weight = bool(folder) and not Path(argument).is_dir()
        path = Path(folder if has_weight else argument)
        if any(path.resolve() == other.resolve() for other in weights):
            raise InputError(tr(f"{path}: it is named twice.", f"{path}: aparece dos veces."))
        weights[path] = read_weight(weight, argument) if has_weight else None
    lacking = [path for path, weight in weights.items() if weight is None]
    if 0 < len(lacking) < len(weights):
        raise InputError(
            tr(
                f"{lacking[0]}: it has no weight, and others have. Write {lacking[0]}=20, or give none.",
                f"{lacking[0]}: no tiene peso, y otras sí. Escribe {lacking[0]}=20, o no des ninguno.",
            )
        )
    if not (lacking or any(weights.values())):
        raise InputError(
            tr("every weight is 0, so nothing would count.", "todos los pesos son 0, así que nada contaría.")
        )
    return weights


def _names(paths: list[Path]) -> list[str]:
    """Each folder's own, with those above it where two are named alike."""
    whole = [path.resolve() for path in paths]
    if max(Counter(path.name for path in whole).values()) == 1:
        return [path.name for path in whole]
    return [Path(os.path.relpath(path, os.path.commonpath(whole))).as_posix() for path in whole]
