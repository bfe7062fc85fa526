"""Grades in the form that Canvas's gradebook imports, and feedback for "Re-Upload Submissions"."""

import json
from collections.abc import Iterable, Mapping

from grader.course.batch.tasks import REPORT_FILE, RESULT_FILE
from grader.course.gradebook import Standing
from grader.course.lms.exporting import Export, Exporting, Reports, row_label
from grader.course.sheets.csv_files import cell_text, read_sheet, write_sheet
from grader.course.sheets.numbers import decimal_mark, read_number, write_number
from grader.course.sheets.roster import IDENTITY_COLUMNS, grade_columns, identities, points_possible_row
from grader.errors import InputError
from grader.storage import zip_of
from grader.text import Text, all_of, tr

_UNTITLED = "optgrade"
_LATE = Text(
    "These grades already have a late penalty. If the course has a late policy in Canvas, it will take a "
    "second one, so turn one of the two off",
    "Estas calificaciones ya incluyen la penalización por retraso. Si el curso tiene una política de "
    "retrasos en Canvas, se descontará otra vez, así que desactiva una de las dos",
)


def gradebook_csv(export: Exporting) -> Export:
    """A new gradebook with one assignment, named by the title."""
    rules = export.book.rules
    grid = [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", rules.title or _UNTITLED],
        ["Points Possible", "", "", "", "", write_number(rules.blank.max_score)],
    ]
    for standing in export.standings.values():
        student, entry = standing.student, standing.student.entry
        canvas_id = next((p.lms_id for p in student.descriptions() if p.lms == "canvas" and p.lms_id), None)
        if not canvas_id:
            export.mention(
                tr(
                    "No Canvas id is known, so Canvas has to find them by login or by name",
                    "No se conoce su id de Canvas, así que Canvas tendrá que buscarlos por usuario o por "
                    "nombre",
                ),
                student.id,
            )
        login = (student.person.email or student.id) if student.person.lms else student.key
        grade = export.grade(standing, student.label, student.person.lms_grade, None, ".", is_moodle=False)
        cell = grade or student.person.lms_grade
        grid.append(
            [entry.name or student.id, *([canvas_id, "", ""] if canvas_id else ["", "", login]), "", cell]
        )
    export.remark(
        tr(
            "Without Canvas's own gradebook, a grade that was entered there by hand may be replaced. To "
            "keep such grades, export the gradebook from Canvas and have it filled in.",
            "Sin el libro de calificaciones de Canvas, puede reemplazarse una calificación puesta allí a "
            "mano. Para conservarlas, exporta el libro desde Canvas y haz que optgrade lo llene.",
        )
    )
    _warn_of_penalties(export, export.standings.values())
    return export.finish(write_sheet(grid, "utf-8"), "Canvas")


def fill_gradebook(export: Exporting, gradebook: bytes, filename: str) -> Export:
    """The downloaded gradebook, with the column of the assignment's title filled in, or else added."""
    sheet = read_sheet(gradebook, filename, {**IDENTITY_COLUMNS, "id": ("id",)}, ["id"])
    title, points = export.book.rules.title or _UNTITLED, points_possible_row(sheet)
    mark = decimal_mark(cell.strip() for cell in sheet.grid[points.index]) if points else None
    columns, maximum = grade_columns(sheet, title), None
    if len(columns) > 1:
        both = all_of(repr(sheet.header[n].strip()) for n in columns)
        raise InputError(
            tr(
                f"{filename}: {both} fit the title {title!r}. Delete the column that is not meant.",
                f"{filename}: {both} coinciden con el título {title!r}. Borra la columna que no corresponda.",
            )
        )
    column = columns[0] if columns else len(sheet.header)
    changes: dict[tuple[int, int], str] = {}
    if not columns:
        changes = {(row.index, column): "" for row in sheet.rows} | {(sheet.header_index, column): title}
        if points:
            changes[points.index, column] = write_number(export.book.rules.blank.max_score, mark or ".")
        export.remark(
            tr(
                f"No column is headed {title!r}, so one was added. Canvas will ask what it is for.",
                f"Ninguna columna tiene el encabezado {title!r}, así que se agregó una. Canvas preguntará a "
                "qué corresponde.",
            )
        )
    elif points and (text := cell_text(sheet.grid[points.index], column)):
        maximum = read_number(text, points.place, mark)
    else:
        export.remark(
            tr(
                "The gradebook gives no points possible, so the scores were not scaled.",
                "El libro de calificaciones no indica los puntos posibles, así que no se escalaron las "
                "puntuaciones.",
            )
        )

    rows = export.match(identities(sheet, "canvas"), filename)
    for row, person, standing in rows:
        present = cell_text(sheet.grid[row.index], column)
        if grade := export.grade(standing, row_label(person), present, maximum, mark or ".", is_moodle=False):
            changes[row.index, column] = grade
    _warn_of_penalties(export, (standing for _, _, standing in rows))
    return export.finish(sheet.rewritten(changes), "Canvas")


def feedback_zip(export: Exporting, reports: Reports) -> Export:
    """Each report under the name that a file of that student has in Canvas's download."""
    book, files = export.book, dict[str, bytes]()
    if not any(origin.lms_file for origin in book.origins):
        is_old = book.rules.is_frozen and any(origin.lms == "canvas" for origin in book.origins)
        raise InputError(
            tr(
                "the names in Canvas's download were not kept. Run `optgrade grade` again.",
                "no se conservaron los nombres de la descarga de Canvas. Ejecuta `optgrade grade` de nuevo.",
            )
            if is_old
            else tr(
                "{title}: no submission came from a Canvas download.",
                "{title}: ninguna entrega viene de una descarga de Canvas.",
                title=book.rules.title or book.name,
            )
        )
    for standing in export.standings.values():
        student = standing.student
        own = next((handin for handin in student.handins if handin.lms_file), None)
        if not (standing.result.files and export.is_final(standing, student.label)):
            continue
        if not (own and own.lms_file):
            export.mention(
                tr(
                    "Left out, as Canvas's download has no file under their id",
                    "Se omitieron, porque la descarga de Canvas no tiene archivos con su id",
                ),
                student.label,
            )
        elif found := reports(own.student if own.student in book.members.team_handins else student.id):
            files.update([_feedback(own.lms_file, found)])
        else:
            export.mention(
                tr("Left out, as they have no report", "Se omitieron, porque no tienen informe"),
                student.label,
            )
    return export.finish(zip_of(files), "Canvas")


def _feedback(name: str, reports: Mapping[str, bytes]) -> tuple[str, bytes]:
    """Canvas shows it under the name of the student's own file, so it is a file of that kind."""
    from reports.markdown import result_markdown

    suffix = name.rpartition(".")[2].lower()
    if suffix == "zip":
        return name, zip_of({file: content for file, content in reports.items() if file != RESULT_FILE})
    if suffix not in ("py", "ipynb", "txt") or RESULT_FILE not in reports:
        return name if suffix == "html" else f"{name}.html", reports[REPORT_FILE]
    text = result_markdown(json.loads(reports[RESULT_FILE]))
    if suffix == "ipynb":
        cell = {"cell_type": "markdown", "metadata": {}, "source": text}
        return name, json.dumps(
            {"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": [cell]}
        ).encode()
    return name, "".join(f"# {line}".rstrip() + "\n" for line in text.splitlines()).encode(errors="replace")


def _warn_of_penalties(export: Exporting, standings: Iterable[Standing]) -> None:
    for standing in standings:
        if any(change.kind == "late" for change in standing.result.adjustments):
            export.mention(_LATE, standing.student.label)
