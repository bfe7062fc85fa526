"""A notebook's JSON, of format 3 to 4.5, however slightly off it is.

nbformat refuses, or trips over, notebooks that ran for the student. The grader reads cells through this
module too, so a remark's cell and line are those that the page shows.
"""

import json
from typing import Any


def parse(text: str) -> object:
    """Whatever follows the JSON is ignored. Raises `ValueError` or `RecursionError`."""
    return json.JSONDecoder(strict=False).raw_decode(text.lstrip())[0]


def field(owner: object, key: str, kind: type) -> Any:
    """The field if it has the expected type, else an empty one."""
    value = owner.get(key) if isinstance(owner, dict) else None
    return value if isinstance(value, kind) else kind()


def listed_cells(notebook: object) -> list[object]:
    """Every entry counts as a cell, whatever it holds."""
    sheets = (notebook, *field(notebook, "worksheets", list))
    return [cell for sheet in sheets for cell in field(sheet, "cells", list)]


def kind_of(cell: object) -> str:
    return str(field(cell, "cell_type", str)).strip().lower() or "code"


def source_of(cell: object) -> str:
    for key in ("source", "input"):
        lines = [line for line in field(cell, key, list) if isinstance(line, str)]
        # Some tools save the lines without their ends.
        end = "" if any("\n" in line or "\r" in line for line in lines) else "\n"
        if source := end.join(lines) or field(cell, key, str):
            return with_unix_line_ends(source)
    return ""


def with_unix_line_ends(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
