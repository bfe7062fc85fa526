"""`extensions.csv`: the students who have more time."""

import re
from datetime import timedelta
from pathlib import Path

from grader.course.lateness import Extension
from grader.course.sheets import headers
from grader.course.sheets.csv_files import read_sheet
from grader.course.sheets.numbers import read_number
from grader.course.sheets.times import Order, date_order, read_moment
from grader.decoding import read_bytes
from grader.errors import InputError

EXTENSIONS_FILE = "extensions.csv"

_COLUMNS = {
    "student": headers.STUDENT,
    "extension": (*headers.EXTENSION, "due", "due date", "until", "days", "fecha limite", "hasta", "dias"),
}
_DURATION = re.compile(r"\+?(\d+(?:[.,]\d+)?)\s*(?:d|days?|d[ií]as?|(h|hours?|horas?))?", re.IGNORECASE)
_MOST_DAYS = 366


def read_extensions(path: Path) -> dict[str, Extension]:
    """By the student, as the file names them."""
    sheet = read_sheet(read_bytes(path), str(path), _COLUMNS, list(_COLUMNS))
    order = date_order(row["extension"] for row in sheet.rows)
    extensions: dict[str, Extension] = {}
    for row in sheet.rows:
        extension = read_extension(row["extension"], row.place, order)
        if extension is not None and extensions.setdefault(row["student"], extension) != extension:
            raise InputError(f"{row.place}: {row['student']!r} already has an extension. Keep one.")
    return extensions


def read_extension(text: str, place: str, order: Order | None) -> Extension | None:
    """A new due date, a number of days, or hours as in `36 h`."""
    if text in ("", "-"):
        return None
    if not (duration := _DURATION.fullmatch(text)):
        return read_moment(text, place, order)
    days = read_number(duration[1], place, None) / (24 if duration[2] else 1)
    if days > _MOST_DAYS:
        raise InputError(f"{place}: {text!r} is over a year of extension. Write a date as 2026-03-15.")
    return timedelta(days=days) or None
