"""Workbooks (`.xlsx`, `.xls`, `.ods`) as CSV text, so that one reader serves every sheet."""

import csv
import io
from datetime import timedelta

from grader.course.sheets.numbers import write_number
from grader.errors import InputError
from grader.text import tr

_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def is_workbook(content: bytes) -> bool:
    return content.startswith(_MARKS)


def tabs_as_csv(content: bytes, filename: str) -> dict[str, str]:
    """The visible tabs that hold something, by name. A formula gives the value that was saved with it."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = [tab.name for tab in book.sheets_metadata if tab.visible == SheetVisibleEnum.Visible]
        grids = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    except (CalamineError, OSError):
        raise InputError(
            tr(
                f'{filename}: this workbook is damaged, locked or of another kind. Save it as "CSV UTF-8".',
                f'{filename}: este libro está dañado, protegido o es de otro tipo. Guárdalo como "CSV '
                'UTF-8".',
            )
        ) from None
    tabs = {}
    for name, grid in grids.items():
        text = io.StringIO(newline="")
        csv.writer(text).writerows([_text(value) for value in row] for row in grid)
        if text.getvalue().strip(',"\r\n'):
            tabs[name] = text.getvalue()
    if not tabs:
        raise InputError(tr(f"{filename}: the file is empty.", f"{filename}: el archivo está vacío."))
    return tabs


def _text(value: object) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else write_number(value)
    return f"{value / timedelta(hours=1):g} h" if isinstance(value, timedelta) else str(value)
