"""`extensions.csv`, a roster's columns and Moodle's worksheet: the students who have more time."""

import re
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

from grader.course.policy.lateness import extension_text
from grader.course.record.decisions import Decision
from grader.course.sheets import headers
from grader.course.sheets.csv_files import Row, Sheet, read_sheet
from grader.course.sheets.numbers import read_number
from grader.course.sheets.times import Order, date_order, read_moment
from grader.decoding import read_bytes
from grader.errors import InputError
from grader.text import tr

MOODLE_COLUMNS = {"status": ("status", "estado", "estatus"), "due": ("due date", "fecha de entrega")}

_SHORT = {
    "extension_date": ("due", "due date", "until", "new due date", "deadline", "fecha limite", "hasta"),
    "extension_days": ("days", "dias", "extra days"),
    "extension_hours": ("hours", "horas"),
}
_AMOUNTS = {name: (*known, *_SHORT.get(name, ())) for name, known in headers.EXTENSIONS.items()}
_DURATION = re.compile(r"\+?(\d+(?:[.,]\d+)?)\s*(?:(d|days?|d[ií]as?)|(h|hours?|horas?))?", re.IGNORECASE)
_GRANTED = re.compile(r"\b(?:until|hasta)(?: el)?:?\s*(.+?)\s*(?: - .*)?$", re.IGNORECASE | re.DOTALL)
_MOST_DAYS = 366


def read_extensions(path: Path) -> tuple[list[Decision], list[str]]:
    """The decisions, and warnings."""
    sheet = read_sheet(read_bytes(path), str(path), {"student": headers.STUDENT, **_AMOUNTS}, ["student"])
    if sheet.columns.keys().isdisjoint(_AMOUNTS):
        raise InputError(
            tr(
                f"{path}: no column is headed `extension`.",
                f"{path}: ninguna columna tiene el encabezado `extension`.",
            )
        )
    order = dates_order(sheet)
    found = [
        Decision(kind="extension", student=row["student"], value=value)
        for row in sheet.rows
        if (value := extension_in(row, order))
    ]
    return found, sheet.oversights(path.name, _AMOUNTS)


def dates_order(sheet: Sheet) -> Order | None:
    return date_order(row[name] for row in sheet.rows for name in ("submitted_at", "due", *_AMOUNTS))


def extension_in(row: Row, order: Order | None) -> str:
    """A new due date, a number of days, or hours as in `36 h`. Empty if the row gives none."""
    column = next((name for name in _AMOUNTS if row[name] not in ("", "-")), None)
    if column is None:
        return ""
    text = row[column]
    if not (duration := _DURATION.fullmatch(text)):
        return extension_text(read_moment(text, row.place, order))
    is_hours = duration[3] or (column == "extension_hours" and not duration[2])
    days = read_number(duration[1], row.place, None) / (24 if is_hours else 1)
    if days > _MOST_DAYS:
        raise InputError(
            tr(
                "{place}: {text!r} is over a year of extension. Write a date as 2026-03-15.",
                "{place}: {text!r} es más de un año de prórroga. Escribe la fecha como 2026-03-15.",
                place=row.place,
                text=text,
            )
        )
    return extension_text(timedelta(days=days))


def granted_in_moodle(row: Row, order: Order | None, warnings: list[str]) -> Iterator[tuple[str, str]]:
    """The `extension` in a worksheet's status, and the `due date` that an override may have moved."""
    granted = _GRANTED.search(row["status"])
    for kind, text in (("extension", granted[1] if granted else ""), ("due date", row["due"].strip("-"))):
        try:
            if text:
                yield kind, extension_text(read_moment(text, row.place, order))
        except InputError as error:
            what = tr("extension", "prórroga") if kind == "extension" else tr("due date", "fecha límite")
            warnings.append(
                tr(
                    "{cause} Until then, this {what} does not count.",
                    "{cause} Mientras tanto, esta {what} no cuenta.",
                    cause=error.args[0],
                    what=what,
                )
            )
