"""Grades in the form that Canvas's gradebook imports, and feedback for "Re-Upload Submissions"."""

import json
from collections.abc import Callable, Container, Iterable, Mapping

from grader.course.batch.tasks import REPORT_FILE, RESULT_FILE
from grader.course.gradebook import Standing
from grader.course.identity.people import Person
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
NO_ID = Text(
    "No Canvas id is known, so Canvas has to find them by login or by name",
    "No se conoce su id de Canvas, así que Canvas tendrá que buscarlos por usuario o por nombre",
)
NO_GRADEBOOK = Text(
    "Without Canvas's own gradebook, a grade that was entered there by hand may be replaced. To keep such "
    "grades, export the gradebook from Canvas and have it filled in.",
    "Sin el libro de calificaciones de Canvas, puede reemplazarse una calificación puesta allí a mano. Para "
    "conservarlas, exporta el libro desde Canvas y haz que optgrade lo llene.",
)


def gradebook_csv(export: Exporting) -> Export:
    """A new gradebook with one assignment, named by the title."""
    rules = export.book.rules
    grid = new_header({rules.title or _UNTITLED: rules.blank.max_score})
    for standing in export.standings.values():
        student = standing.student
        if not (canvas_id := canvas_id_of(student.descriptions())):
            export.mention(NO_ID, student.id)
        login = (student.person.email or student.id) if student.person.lms else student.key
        grid.append(
            [*identity_cells(student.name or student.id, canvas_id, login), new_grade(export, standing)]
        )
    export.remark(tr(NO_GRADEBOOK))
    return export.finish(write_sheet(grid, "utf-8"), "Canvas")


def new_header(points: Mapping[str, float]) -> list[list[str]]:
    """With a column for each title."""
    return [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", *points],
        ["Points Possible", "", "", "", "", *map(write_number, points.values())],
    ]


def canvas_id_of(descriptions: Iterable[Person]) -> str:
    return next((person.lms_id for person in descriptions if person.lms == "canvas" and person.lms_id), "")


def identity_cells(name: str, canvas_id: str, login: str) -> list[str]:
    return [name, canvas_id, "", "" if canvas_id else login, ""]


def new_grade(export: Exporting, standing: Standing) -> str:
    """What a roster from Canvas held stays, where the export has nothing to put in its place."""
    student = standing.student
    _warn_of_penalty(export, standing)
    grade = export.grade(standing, student.label, student.person.lms_grade, None, ".", is_moodle=False)
    return grade or student.person.lms_grade


def fill_gradebook(export: Exporting, gradebook: bytes, filename: str) -> Export:
    """The downloaded gradebook, with the column of the assignment's title filled in, or else added."""
    filling = Filling(gradebook, filename)
    filling.fill(export, export.book.rules.title or _UNTITLED)
    return export.finish(filling.content(), "Canvas")


class Filling:
    """A downloaded gradebook, and the cells that are to change in it."""

    def __init__(self, gradebook: bytes, filename: str) -> None:
        self.sheet = sheet = read_sheet(gradebook, filename, {**IDENTITY_COLUMNS, "id": ("id",)}, ["id"])
        self._filename, self._points, self._width = filename, points_possible_row(sheet), len(sheet.header)
        points = sheet.grid[self._points.index] if self._points else ()
        self._shown_mark = decimal_mark(cell.strip() for cell in points)
        self.mark = self._shown_mark or "."
        self.changes: dict[tuple[int, int], str] = {}

    def fill(self, export: Exporting, title: str, wanted: Container[str] | None = None) -> dict[int, str]:
        """For all the students, or those whose ids are `wanted`. Gives the student of each row."""
        column, maximum = self.column(title, export.book.rules.blank.max_score, export.remark)
        rows = export.match(identities(self.sheet, "canvas"), self._filename)
        for row, person, standing in rows:
            if wanted is None or standing.student.id in wanted:
                present, label = cell_text(self.sheet.grid[row.index], column), row_label(person)
                if grade := export.grade(standing, label, present, maximum, self.mark, is_moodle=False):
                    self.changes[row.index, column] = grade
                _warn_of_penalty(export, standing)
        return {row.index: standing.student.id for row, _, standing in rows}

    def column(self, title: str, most: float, remark: Callable[[str], None]) -> tuple[int, float | None]:
        """Its place, and the points possible that it had. If there is none, one of `most` points is added."""
        sheet, points, filename = self.sheet, self._points, self._filename
        columns = grade_columns(sheet, title)
        if len(columns) > 1:
            both = all_of(repr(sheet.header[n].strip()) for n in columns)
            raise InputError(
                tr(
                    f"{filename}: {both} fit the title {title!r}. Delete the column that is not meant.",
                    f"{filename}: {both} coinciden con el título {title!r}. Borra la columna que no "
                    "corresponda.",
                )
            )
        if not columns:
            column, self._width = self._width, self._width + 1
            self.changes |= {(row.index, column): "" for row in sheet.rows}
            self.changes[sheet.header_index, column] = title
            if points:
                self.changes[points.index, column] = write_number(most, self.mark)
            remark(
                tr(
                    f"No column is headed {title!r}, so one was added. Canvas will ask what it is for.",
                    f"Ninguna columna tiene el encabezado {title!r}, así que se agregó una. Canvas "
                    "preguntará a qué corresponde.",
                )
            )
            return column, None
        if points and (text := cell_text(sheet.grid[points.index], columns[0])):
            return columns[0], read_number(text, points.place, self._shown_mark)
        remark(
            tr(
                "The gradebook gives no points possible, so the scores were not scaled.",
                "El libro de calificaciones no indica los puntos posibles, así que no se escalaron las "
                "puntuaciones.",
            )
        )
        return columns[0], None

    def content(self) -> bytes:
        return self.sheet.rewritten(self.changes)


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


def _warn_of_penalty(export: Exporting, standing: Standing) -> None:
    if any(change.kind == "late" for change in standing.result.adjustments):
        export.mention(_LATE, standing.student.label)
