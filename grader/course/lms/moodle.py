"""Grades and feedback in the forms that Moodle's assignment module takes back."""

import html
import io
import re
import zipfile
from collections.abc import Sequence

from grader.course.book import Gradebook, Graded
from grader.course.lms.exporting import Export, gaps, match_rows, scaled_score, warning
from grader.course.roster import IDENTITY_COLUMNS, RosterEntry, identities
from grader.course.sheets.csv_files import Row, Sheet, plain, read_sheet
from grader.course.sheets.numbers import decimal_mark, read_number, write_number
from grader.errors import InputError
from grader.results import Result
from grader.text import Text

_COLUMNS = {
    **IDENTITY_COLUMNS,
    "id": ("identifier", "identificador"),
    "grade": ("grade", "calificacion"),
    "maximum": ("maximum grade", "calificacion maxima"),
    "scale": ("scale", "escala"),
    "group": ("group", "grupo"),
    "changeable": ("grade can be changed", "la calificacion puede ser cambiada"),
    "comment": ("feedback comments", "comentarios de retroalimentacion"),
}
_NOTHING = Text("Nothing was handed in.", "No se recibió ninguna entrega.")


def fill_worksheet(book: Gradebook, worksheet: bytes, filename: str) -> Export:
    """The downloaded worksheet, with grades scaled to its maximum, and comments if it has their column."""
    sheet = read_sheet(worksheet, filename, _COLUMNS, ["id", "grade"])
    if "scale" in sheet.columns:
        raise InputError(f"{filename}: this assignment is graded on a scale. Set its grade type to points.")
    rows = identities(sheet, None)
    owners, placed = _owners(book, rows)
    if not owners:
        raise InputError(f"{filename}: no row matches a graded student. Is it this assignment's worksheet?")

    mark = decimal_mark(row[column] for row in sheet.rows for column in ("maximum", "grade"))
    changes: dict[tuple[int, int], str] = {}
    capped, locked = [], []
    for row in sheet.rows:
        if row.index not in owners or owners[row.index].result.needs_review:
            continue
        entry, result = owners[row.index]
        maximum = read_number(row["maximum"], row.place, mark) if "maximum" in sheet.columns else None
        grade = round(scaled_score(result, maximum), 2)
        if maximum and grade > maximum:
            grade = maximum
            capped.append(entry.student)
        if plain(row["changeable"]) == "no":
            locked.append(entry.student)
        changes[row.index, sheet.columns["grade"]] = write_number(grade, mark or ".")
        if "comment" in sheet.columns:
            changes[row.index, sheet.columns["comment"]] = _comment(result, sheet.dialect.encoding.codec)

    unmatched = [person for row, person in rows if row.index not in owners]
    warnings = gaps(book, placed, unmatched)
    warnings += warning("Lowered to the maximum, since Moodle skips a higher grade", capped)
    warnings += warning("Moodle says that these grades cannot be changed", locked)
    return Export(sheet.rewritten(changes), warnings + _import_advice(sheet))


def feedback_zip(book: Gradebook) -> Export:
    """Each student's reports, in a folder named as in Moodle's download."""
    content = io.BytesIO()
    foreign, undecided, unreported = [], [], []
    if not any(entry.lms == "moodle" and entry.lms_folder for entry, _ in book):
        raise InputError(f"{book.folder or book.title}: no submission came from a Moodle download.")
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for entry, result in book:
            if entry.lms != "moodle" or not entry.lms_folder:
                foreign += [entry.student] if result.files else []
            elif result.needs_review:
                undecided.append(entry.student)
            elif reports := book.feedback(entry.student):
                folder = re.sub(r"[/\\]", "_", entry.lms_folder.strip("/"))
                for name, report in reports.items():
                    archive.writestr(f"{folder}/{name}", report)
            else:
                unreported.append(entry.student)
    warnings = warning("Left out, as they did not come from Moodle", foreign)
    warnings += warning("Left out until you review and override them", undecided)
    return Export(content.getvalue(), warnings + warning("Left out, as they have no report", unreported))


def _owners(book: Gradebook, rows: Sequence[tuple[Row, RosterEntry]]) -> tuple[dict[int, Graded], set[str]]:
    """The result for each row's index, and the students who are accounted for."""
    # A team's download carries the group's id, which may equal some participant's.
    groups = {plain(row["group"]) for row, _ in rows} - {""}
    teams = {plain(graded.entry.name): graded for graded in book if plain(graded.entry.name) in groups}
    own = match_rows((graded for graded in book if plain(graded.entry.name) not in teams), rows)
    shared = {row.index: teams[plain(row["group"])] for row, _ in rows if plain(row["group"]) in teams}
    return own | shared, {graded.entry.student for graded in (*own.values(), *shared.values())}


def _comment(result: Result, codec: str) -> str:
    lines = [] if result.files else [_NOTHING.into(result.language)]
    overridden = {change.exercise for change in result.adjustments}
    exercises = result.exercises if result.files else []
    causes = [e.diagnoses[0].message if e.diagnoses and e.id not in overridden else "" for e in exercises]
    if len(causes) > 1 and causes[0] and len(set(causes)) == 1:
        # A fault of the whole upload, such as a PDF, is said once.
        lines, causes = causes[:1], [""] * len(causes)
    for exercise, cause in zip(exercises, causes, strict=True):
        score = f"{round(exercise.score, 2):g}/{exercise.max_score:g}"
        lines.append(f"{exercise.title or exercise.id}: {score}. {cause}")
    lines += [change.comment for change in result.adjustments if change.comment]
    paragraphs = (html.escape(" ".join(line.split()), quote=False) for line in lines)
    markup = "".join("<p>" + re.sub("`([^`]+)`", r"<code>\1</code>", text) + "</p>" for text in paragraphs)
    return markup.encode(codec, "xmlcharrefreplace").decode(codec)


def _import_advice(sheet: Sheet) -> list[str]:
    dialect, advice = sheet.dialect, []
    if "maximum" not in sheet.columns:
        advice.append("The worksheet gives no maximum grade, so the scores were not scaled.")
    if dialect.delimiter != "," or dialect.encoding.codec != "utf-8":
        advice.append(
            f"The worksheet has the separator {dialect.delimiter!r} and the encoding "
            f"{dialect.encoding.codec}. Choose those when you upload it."
        )
    if sheet.header_index or dialect.separator_line:
        advice.append("Moodle expects the header on the first line. Delete what stands above it.")
    return advice
