"""Grades and feedback in the forms that Moodle's assignment module takes back."""

import re
from collections.abc import Iterator

from grader.course.batch.tasks import RESULT_FILE
from grader.course.gradebook import Standing
from grader.course.identity.people import Person
from grader.course.lms.comments import moodle_comment
from grader.course.lms.exporting import Export, Exporting, Reports, row_label
from grader.course.sheets.csv_files import Row, Sheet, plain, read_sheet
from grader.course.sheets.numbers import decimal_mark, read_number
from grader.course.sheets.roster import IDENTITY_COLUMNS, identities, moodle_extensions
from grader.errors import InputError
from grader.storage import zip_of
from grader.text import Text, tr

_COLUMNS = {
    **IDENTITY_COLUMNS,
    "id": ("identifier", "identificador"),
    "grade": ("grade", "calificacion"),
    "maximum": ("maximum grade", "calificacion maxima"),
    "scale": ("scale", "escala"),
    "changeable": (
        "grade can be changed",
        "la calificacion puede ser cambiada",
        "la calificacion puede cambiarse",
    ),
    "comment": ("feedback comments", "comentarios de retroalimentacion"),
}
_REGRADE = Text(
    'Moodle may skip a grade that it already has. When you upload, tick "Allow updating records that have '
    'been modified more recently in Moodle than in the spreadsheet".',
    'Moodle puede omitir una calificación que ya tiene. Al subir el archivo, marca "Permitir actualizar '
    'registros que han sido modificados más recientemente en Moodle que en la hoja de cálculo".',
)


def fill_worksheet(export: Exporting, worksheet: bytes, filename: str) -> Export:
    """The downloaded worksheet, with grades scaled to its maximum, and comments if it has their column."""
    sheet = read_sheet(worksheet, filename, _COLUMNS, ["id", "grade"])
    if "scale" in sheet.columns:
        raise InputError(
            tr(
                f"{filename}: this assignment is graded on a scale. Set its grade type to points.",
                f"{filename}: esta tarea se califica con una escala. Cambia su tipo de calificación a "
                "puntos.",
            )
        )
    mark = decimal_mark(row[column] for row in sheet.rows for column in ("maximum", "grade"))
    maxima = {row.index: read_number(row["maximum"], row.place, mark) for row in sheet.rows if row["maximum"]}
    codec, changes = sheet.dialect.encoding.codec, {}
    for row, person, standing in _matched(export, sheet, filename):
        label = row_label(person)
        grade = export.grade(
            standing, label, row["grade"], maxima.get(row.index), mark or ".", is_moodle=True
        )
        if grade is None:
            continue
        changes[row.index, sheet.columns["grade"]] = grade
        if plain(row["changeable"]) == "no":
            export.mention(
                tr(
                    "Moodle says that these grades cannot be changed",
                    "Moodle indica que estas calificaciones no se pueden cambiar",
                ),
                label,
            )
        if person.is_draft and standing.result.files and not standing.student.person.is_draft:
            export.mention(
                tr(
                    "Graded, although Moodle has the work as a draft that was not submitted",
                    "Se calificaron, aunque en Moodle el trabajo figura como borrador sin enviar",
                ),
                label,
            )
        comment = moodle_comment(standing.result)
        if "comment" in sheet.columns and export.may_comment(standing, label, row["comment"], comment):
            changes[row.index, sheet.columns["comment"]] = comment.encode(codec, "xmlcharrefreplace").decode(
                codec
            )
    for advice in (*_import_advice(sheet, filename), *[tr(_REGRADE)] * export.has_replaced):
        export.remark(advice)
    return export.finish(sheet.rewritten(changes), "Moodle")


def feedback_zip(export: Exporting, reports: Reports, worksheet: bytes = b"", filename: str = "") -> Export:
    """Each student's reports, in a folder named as in Moodle's download, or after their row."""
    if worksheet:
        rows = _matched(export, read_sheet(worksheet, filename, IDENTITY_COLUMNS, ["id"]), filename)
        folders = [(_folder(person), s.student.id, s) for _, person, s in rows if person.lms == "moodle"]
    else:
        folders = [*_downloaded(export)]
    if not folders:
        raise InputError(
            tr(
                "{source}: no submission came from a Moodle download.",
                "{source}: ninguna entrega viene de una descarga de Moodle.",
                source=filename or export.book.rules.title,
            )
        )
    files: dict[str, bytes] = {}
    reached = set()
    # A team's reports wait for all of its members.
    held = {owner for _, owner, s in folders if s.result.files and not export.is_final(s, s.student.label)}
    for folder, owner, standing in folders:
        reached.add(standing.student.id)
        if owner in held or not standing.result.files:
            continue
        if not (found := reports(owner)):
            export.mention(
                tr("Left out, as they have no report", "Se omitieron, porque no tienen informe"),
                standing.student.label,
            )
        files |= {f"{folder}/{name}": content for name, content in found.items() if name != RESULT_FILE}
    for key, standing in export.standings.items():
        if key not in reached and standing.result.files and not worksheet:
            export.mention(
                tr("Left out, as they did not come from Moodle", "Se omitieron, porque no vienen de Moodle"),
                standing.student.label,
            )
    return export.finish(zip_of(files), "Moodle")


def _matched(export: Exporting, sheet: Sheet, filename: str) -> list[tuple[Row, Person, Standing]]:
    warnings: list[str] = []
    rows = export.match(
        identities(sheet, None), filename, lambda row, key: moodle_extensions(sheet, row, key, warnings)
    )
    for warning in warnings:
        export.remark(warning)
    return rows


def _downloaded(export: Exporting) -> Iterator[tuple[str, str, Standing]]:
    """A folder of the zip, whose reports go in it, and a student who reads them there."""
    origins = {origin.student: origin for origin in export.book.origins if origin.lms_folder}
    for standing in export.standings.values():
        student = standing.student
        teams = [owner for owner in student.owners if owner in export.book.members.team_handins]
        own = [origins[key] for key in (*teams, *(h.student for h in student.handins)) if key in origins]
        if own:
            folder = re.sub(r"[/\\]", "_", (own[0].lms_folder or "").strip("/"))
            yield folder, own[0].student if own[0].student in teams else student.id, standing
        elif student.person.lms == "moodle" and student.is_enrolled and standing.result.files:
            yield _folder(student.person), student.id, standing


def _folder(person: Person) -> str:
    name = re.sub(r"[_.~/\\]", " ", person.name).strip() or "Participant"
    return f"{name}_{person.lms_id}_assignsubmission_file_"


def _import_advice(sheet: Sheet, filename: str) -> list[str]:
    dialect = sheet.dialect
    advice = sheet.oversights(
        filename, {name: _COLUMNS[name] for name in ("comment",) if name not in sheet.columns}
    )
    if "maximum" not in sheet.columns:
        advice.append(
            tr(
                "The worksheet gives no maximum grade, so the scores were not scaled.",
                "La hoja no indica la calificación máxima, así que no se escalaron las puntuaciones.",
            )
        )
    if dialect.delimiter != "," or dialect.encoding.codec != "utf-8":
        advice.append(
            tr(
                f"The worksheet has the separator {dialect.delimiter!r} and the encoding "
                f"{dialect.encoding.codec}. Choose those when you upload it.",
                f"La hoja usa el separador {dialect.delimiter!r} y la codificación "
                f"{dialect.encoding.codec}. Elígelos al subirla.",
            )
        )
    if sheet.header_index or dialect.separator_line:
        advice.append(
            tr(
                "Moodle expects the header on the first line. Delete what stands above it.",
                "Moodle espera los encabezados en la primera línea. Borra lo que hay encima.",
            )
        )
    return advice
