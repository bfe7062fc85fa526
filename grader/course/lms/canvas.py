"""Grades in the form that Canvas's gradebook imports."""

import re

from grader.course.book import Gradebook
from grader.course.lms.exporting import Export, gaps, match_rows, scaled_score, warning
from grader.course.roster import IDENTITY_COLUMNS, identities, points_possible_row
from grader.course.sheets.csv_files import Sheet, cell_text, plain, read_sheet, write_sheet
from grader.course.sheets.numbers import decimal_mark, read_number, write_number
from grader.errors import InputError

_UNTITLED = "optgrade"
_CANVAS_ID = re.compile(r"\s*\(\d+\)\s*$")


def gradebook_csv(book: Gradebook) -> Export:
    """A new gradebook with one assignment, named by the title."""
    maximum = max((result.max_score for _, result in book), default=0)
    grid = [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", book.title or _UNTITLED],
        ["Points Possible", "", "", "", "", write_number(maximum)],
    ]
    without_id = []
    for entry, result in book:
        grade = "" if result.needs_review else write_number(round(result.score, 2))
        if entry.lms == "canvas" and entry.lms_id:
            ids = [entry.lms_id, "", ""]
        else:
            ids = ["", "", entry.student]
            without_id.append(entry.student)
        grid.append([entry.name or entry.student, *ids, "", grade])
    warnings = warning("No Canvas id is known, so Canvas has to find them by login or by name", without_id)
    return Export(write_sheet(grid, "utf-8"), warnings + gaps(book, {e.student for e, _ in book}, ()))


def fill_gradebook(book: Gradebook, gradebook: bytes, filename: str) -> Export:
    """The downloaded gradebook, with the column of the assignment's title filled in, or else added."""
    sheet = read_sheet(gradebook, filename, {**IDENTITY_COLUMNS, "id": ("id",)}, ["id"])
    rows = identities(sheet, "canvas")
    owners = match_rows(book, rows)
    if not owners:
        raise InputError(f"{filename}: no row matches a graded student. Is it this course's gradebook?")

    title = book.title or _UNTITLED
    points = points_possible_row(sheet)
    mark = decimal_mark(cell.strip() for cell in sheet.grid[points.index]) if points else None
    column, maximum, warnings = _column(sheet, title, filename), None, []
    changes: dict[tuple[int, int], str] = {}
    if column is None:
        column = len(sheet.header)
        changes = {(row.index, column): "" for row in sheet.rows} | {(sheet.header_index, column): title}
        if points:
            changes[points.index, column] = write_number(book.students[0].result.max_score, mark or ".")
        warnings.append(f"No column is headed {title!r}, so one was added. Canvas will ask what it is for.")
    elif points and (text := cell_text(sheet.grid[points.index], column)):
        maximum = read_number(text, points.place, mark)
    else:
        warnings.append("The gradebook gives no points possible, so the scores were not scaled.")

    for index, (_, result) in owners.items():
        if not result.needs_review:
            changes[index, column] = write_number(round(scaled_score(result, maximum), 2), mark or ".")
    placed = {graded.entry.student for graded in owners.values()}
    unmatched = [person for row, person in rows if row.index not in owners]
    warnings += gaps(book, placed, unmatched)
    return Export(sheet.rewritten(changes), warnings)


def _column(sheet: Sheet, title: str, filename: str) -> int | None:
    """A title that ends in Canvas's id for the assignment picks one of two columns of the same name."""
    headers = {n: cell.strip() for n, cell in enumerate(sheet.header) if n not in sheet.columns.values()}
    found = [n for n, cell in headers.items() if cell == title] or [
        n for n, cell in headers.items() if plain(_CANVAS_ID.sub("", cell)) == plain(title)
    ]
    if len(found) > 1:
        both = " and ".join(repr(headers[n]) for n in found)
        raise InputError(f"{filename}: {both} fit the title {title!r}. Delete the column that is not meant.")
    return found[0] if found else None
