"""CSV files as spreadsheets really save them, and a writer whose cells never run as formulas."""

import csv
import difflib
import io
import re
import unicodedata
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from grader.course.sheets.workbooks import is_workbook, tabs_as_csv
from grader.decoding import Encoding, decode
from grader.errors import InputError
from grader.library_messages import CSV, reworded
from grader.text import one_of, tr

Columns = Mapping[str, Sequence[str]]
"""The headers that each column may have, best first, as `plain` spells them."""

_HEADER_SEARCH_LINES = 30
_SUMMARY_LABELS = ("total", "totals", "totales", "average", "promedio")
_LEAST_LIKENESS = 0.8
_SEPARATOR_LINE = re.compile(r'"?sep=([^\r\n])"?[,;\t]*(\r\n|\r|\n)', re.IGNORECASE)
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u200b\ufeff]")
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]")
_HARMLESS = re.compile(r"\s*(-|[+-]?\d+([.,]\d+)?)\s*")
_FORMULA_AFTER_SEPARATOR = re.compile(r'(?<=[;\t\r\n])(?=[ "]*[=+\-@])')


@dataclass(frozen=True)
class Dialect:
    encoding: Encoding
    delimiter: str = ","
    newline: str = "\r\n"
    separator_line: str = ""


@dataclass(frozen=True)
class Row:
    index: int
    """Into the sheet's grid."""
    place: str
    """The file and line, to begin a message."""
    values: Mapping[str, str]

    def __getitem__(self, column: str) -> str:
        """Trimmed; empty when the sheet has no such column."""
        return self.values.get(column, "")


@dataclass(frozen=True)
class Sheet:
    dialect: Dialect
    grid: list[list[str]]
    """Every cell as it was saved, titles and blank rows included."""
    header_index: int
    columns: dict[str, int]
    rows: list[Row]
    """Those below the header that hold data."""
    unread_tabs: tuple[str, ...] = ()
    """Of a workbook, the others that have the same columns."""

    @property
    def header(self) -> list[str]:
        return self.grid[self.header_index]

    def oversights(self, filename: str, columns: Columns) -> list[str]:
        """Warnings of what may have been meant for one of `columns`, and was not read."""
        warnings = [
            tr(
                f"{filename}: only one tab is read, and {tab!r} was not.",
                f"{filename}: solo se lee una hoja, y {tab!r} no se leyó.",
            )
            for tab in self.unread_tabs
        ]
        for n, cell in enumerate(self.header):
            # Canvas's columns of grades end in an id.
            if n in self.columns.values() or re.search(r"\(\d+\)\s*$", cell):
                continue
            meant = next((name for name, known in columns.items() if is_near(cell, known)), None)
            if meant and any(cell_text(self.grid[row.index], n).strip("-") for row in self.rows):
                advice = tr(
                    f"If it is meant to count, head it `{columns[meant][0]}`.",
                    f"Si debe contar, ponle el encabezado `{columns[meant][0]}`.",
                )
                warnings.append(
                    tr(
                        "{filename}: the column {column!r} was not read. {advice}",
                        "{filename}: no se leyó la columna {column!r}. {advice}",
                        filename=filename,
                        column=cell.strip(),
                        advice=advice,
                    )
                )
        return warnings

    def rewritten(self, changes: Mapping[tuple[int, int], str], without: Container[int] = ()) -> bytes:
        """The file in its own dialect, with new cells at (row, column), which may lie beyond its edges."""
        grid = [list(cells) for cells in self.grid]
        for (row, column), value in changes.items():
            grid += [[] for _ in range(row + 1 - len(grid))]
            grid[row] += [""] * (max(column + 1, len(self.header)) - len(grid[row]))
            grid[row][column] = value
        return _written((cells for n, cells in enumerate(grid) if n not in without), self.dialect)


def plain(text: str) -> str:
    """Lower-case words, without accents or punctuation."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def is_near(text: str, known: Sequence[str]) -> bool:
    """Whether it holds one of the known names, or is one misspelt."""
    words = plain(text)
    return any(f" {name} " in f" {words} " for name in known) or any(
        difflib.get_close_matches(part, known, 1, _LEAST_LIKENESS)
        for part in (words, *(word for word in words.split() if len(word) > 5))
    )


def read_sheet(content: bytes, filename: str, columns: Columns, required: Sequence[str]) -> Sheet:
    """The first required column is the one that says whom a row is about."""
    if is_workbook(content):
        return _read_workbook(content, filename, columns, required)
    text, encoding = decode(content, filename)
    separator = _SEPARATOR_LINE.match(text)
    lines = list(io.StringIO(text[separator.end() :] if separator else text, newline=""))
    if not text.strip():
        raise InputError(tr(f"{filename}: the file is empty.", f"{filename}: el archivo está vacío."))
    delimiter, header_line, found = _find_header(lines, separator[1] if separator else ",;\t|", columns)
    for name in required:
        if name not in found:
            seen = lines[header_line].strip()[:80] if lines else ""
            wanted = one_of(f"`{word}`" for word in dict.fromkeys([name, columns[name][0]]))
            raise InputError(
                tr(
                    f"{filename}: no column is headed {wanted}. The header seems to be {seen!r}.",
                    f"{filename}: ninguna columna tiene el encabezado {wanted}. Los encabezados parecen ser "
                    f"{seen!r}.",
                )
            )

    newline = "\r\n" if lines[header_line].endswith("\r\n") else "\n"
    dialect = Dialect(encoding, delimiter, newline, separator[0] if separator else "")
    titles = [next(csv.reader([line.rstrip("\r\n")], delimiter=delimiter)) for line in lines[:header_line]]
    places, records = _records(lines, header_line, dialect, filename)
    header = [plain(cell) for cell in records[0]]
    for name, column in found.items():
        if header.count(header[column]) > 1:
            raise InputError(
                tr(
                    f"{places[0]}: two columns are headed `{name}`. Keep one.",
                    f"{places[0]}: dos columnas tienen el encabezado `{name}`. Deja solo una.",
                )
            )
    rows = []
    for offset, cells in enumerate(records[1:], 1):
        if any(cell.strip() for cell in cells[len(header) :]):
            raise InputError(
                tr(
                    f"{places[offset]}: it has {len(cells)} cells and the header has {len(header)}. Put "
                    f"double quotes around a value that contains {delimiter!r}.",
                    f"{places[offset]}: tiene {len(cells)} celdas y el encabezado tiene {len(header)}. Pon "
                    f"entre comillas dobles los valores que contengan {delimiter!r}.",
                )
            )
        values = {name: cell_text(cells, column) for name, column in found.items()}
        is_summary = plain(values[required[0]]) in _SUMMARY_LABELS
        if any(map(plain, cells)) and cells != records[0] and not is_summary:
            rows.append(Row(header_line + offset, places[offset], values))
    return Sheet(dialect, titles + records, header_line, found, rows)


def _read_workbook(content: bytes, filename: str, columns: Columns, required: Sequence[str]) -> Sheet:
    """The tab in which the most columns are recognized."""
    tabs = tabs_as_csv(content, filename)
    found = {name: _find_header(text.splitlines(), ",", columns)[2] for name, text in tabs.items()}
    fitting = [name for name in tabs if all(column in found[name] for column in required)]
    best = max(fitting or tabs, key=lambda name: len(found[name]))
    sheet = read_sheet(tabs[best].encode(), filename, columns, required)
    return replace(sheet, unread_tabs=tuple(name for name in fitting if name != best))


def cell_text(cells: Sequence[str], column: int) -> str:
    """Trimmed, and without the apostrophe that keeps it from being a formula."""
    text = unicodedata.normalize("NFC", cells[column] if column < len(cells) else "")
    text = _INVISIBLE.sub("", text).replace("\u00a0", " ").strip()
    if kept_as_text := re.fullmatch(r'="([^"]*)"', text):
        return kept_as_text[1]
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text


def write_sheet(grid: Iterable[Sequence[str]], encoding: str = "utf-8-sig") -> bytes:
    """A new comma-separated file. Excel needs the byte-order mark to show accents."""
    # A spreadsheet that expects semicolons starts a new cell at one, whatever the quotes say.
    guarded = [[_FORMULA_AFTER_SEPARATOR.sub("'", cell) for cell in cells] for cells in grid]
    return _written(guarded, Dialect(Encoding(encoding)))


def _written(grid: Iterable[Sequence[str]], dialect: Dialect) -> bytes:
    text = dialect.separator_line + "".join(_line(cells, dialect) for cells in grid)
    if dialect.encoding.codec == "cp1252" and text.encode("cp1252", "replace").decode("cp1252") != text:
        dialect = replace(dialect, encoding=Encoding("utf-8-sig"))
    return dialect.encoding.encode(text)


def _line(cells: Sequence[str], dialect: Dialect) -> str:
    inert = ["'" + c if _FORMULA.match(c) and not _HARMLESS.fullmatch(c) else c for c in cells]
    line = io.StringIO(newline="")
    # Before Python 3.13 the writer quotes only the line breaks that its own terminator contains.
    csv.writer(line, delimiter=dialect.delimiter, lineterminator="\r\n").writerow(inert)
    return line.getvalue().removesuffix("\r\n") + dialect.newline


def _find_header(lines: list[str], delimiters: str, columns: Columns) -> tuple[str, int, dict[str, int]]:
    """The delimiter and the line under which the most columns are recognized."""
    best: tuple[str, int, dict[str, int]] = (delimiters[0], 0, {})
    filled = ((number, line) for number, line in enumerate(lines) if line.strip(delimiters + " \r\n"))
    for number, line in islice(filled, _HEADER_SEARCH_LINES):
        if len(line) > csv.field_size_limit():
            break
        for delimiter in sorted(delimiters, key=line.count, reverse=True):
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            found = _recognized([plain(cell) for cell in cells], columns)
            if len(found) > len(best[2]):
                best = (delimiter, number, found)
    return best


def _recognized(header: list[str], columns: Columns) -> dict[str, int]:
    found: dict[str, int] = {}
    for name, spellings in columns.items():
        free = (header.index(s) for s in spellings if s in header and header.index(s) not in found.values())
        if (column := next(free, None)) is not None:
            found[name] = column
    return found


def _records(
    lines: list[str], start: int, dialect: Dialect, filename: str
) -> tuple[list[str], list[list[str]]]:
    """The place and the cells of each record from line `start` on."""
    spaced = (
        any(f'{dialect.delimiter} "' in line for line in lines) and f"{dialect.delimiter} " in lines[start]
    )
    reader = csv.reader(lines[start:], delimiter=dialect.delimiter, skipinitialspace=spaced, strict=True)
    first = start + 1 + bool(dialect.separator_line)
    places, records = [tr(f"{filename}, line {first}", f"{filename}, línea {first}")], []
    try:
        for cells in reader:
            records.append(cells)
            places.append(
                tr(
                    f"{filename}, line {first + reader.line_num}",
                    f"{filename}, línea {first + reader.line_num}",
                )
            )
    except csv.Error as error:
        raise InputError(
            tr(
                "{place}: a double quote is left open or misplaced ({cause}).",
                "{place}: hay comillas dobles sin cerrar o mal colocadas ({cause}).",
                place=places[-1],
                cause=reworded(str(error), CSV),
            )
        ) from None
    return places, records
