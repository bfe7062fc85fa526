"""From a file's bytes to its cells of code, or to the reason why it has none."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath

from grader.feedback import Location, Unreadable
from grader.submissions import limits, magics, markup, messages
from grader.submissions.entries import in_archive
from grader.text import Text
from reports.notebooks.document import field, kind_of, listed_cells, parse, source_of, with_unix_line_ends

TYPED_FILE = "typed-answers.py"
"""The script that the service makes of answers typed on its page. They outrank those of any other file."""

_PDF = Text("a PDF document", "un documento PDF")
_WORD = Text("a Word or other office document", "un documento de Word o de otro programa de oficina")
_MATLAB = Text("MATLAB or Octave code", "código de MATLAB u Octave")
_R = Text("R code", "código de R")
_JULIA = Text("Julia code", "código de Julia")
_HTML = Text("a web page (HTML)", "una página web (HTML)")
_IMAGE = Text("an image", "una imagen")
_ARCHIVE = Text(
    "an archive that is not a zip or a tar, or a damaged one",
    "un archivo comprimido que no es zip ni tar, o que está dañado",
)
_BINARY = Text("a binary file, not text", "un archivo binario, no de texto")
_NO_PYTHON = Text("text with no Python code in it", "un texto sin código de Python")
_OTHER = Text("not a Python file", "un archivo que no es de Python")

_BY_SUFFIX = {
    suffix: kind
    for kind, suffixes in (
        (_PDF, ".pdf"),
        (_WORD, ".doc .docx .odt .rtf .pages .ppt .pptx .xls .xlsx"),
        (_MATLAB, ".m .mlx"),
        (_R, ".r .rmd"),
        (_JULIA, ".jl"),
        (_HTML, ".html .htm"),
        (_IMAGE, ".png .jpg .jpeg .gif .heic"),
        (_ARCHIVE, ".rar .7z .tar .gz .tgz .bz2 .tbz .tbz2 .xz .txz .zst"),
    )
    for suffix in suffixes.split()
}
_BY_SIGNATURE = (
    (_PDF, (b"%PDF-",)),
    (_WORD, (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf")),
    (_IMAGE, (b"\x89PNG", b"\xff\xd8\xff")),
    (_ARCHIVE, (b"Rar!", b"7z\xbc\xaf", b"\x1f\x8b")),
    (_HTML, (b"<!DOCTYPE", b"<!doctype", b"<html")),
)
_BY_KERNEL = {"matlab": _MATLAB, "octave": _MATLAB, "r": _R, "julia": _JULIA}
_BY_SYNTAX = (
    (_MATLAB, re.compile(r"^function\b[^(\n]{0,200}=", re.MULTILINE)),
    (_JULIA, re.compile(r"^function \w+!?\(", re.MULTILINE)),
    (_R, re.compile(r"<- ?function ?\(")),
)
_PYTHON = re.compile(r"^[ \t]*(def \w+ ?\(|import numpy|from [\w.]+ import )", re.MULTILINE)
_CODE_SUFFIX = re.compile(r"\.(py|pyw|ipy|ipynb)\b", re.IGNORECASE)
_TEXT_SUFFIXES = ("", ".txt", ".json")
_ONLINE_TEXT = re.compile(r"(?:^|[/_])(?:online)?text\.html$")
_OFFICE_TEXT = ("word/document.xml", "content.xml")
_CODING = re.compile(rb"#[^\n]{0,80}?coding[:=][ \t]*([-\w.]+)")
_UNUSABLE = re.compile("[\0\x1a\ud800-\udfff]")


class Foreign(Unreadable):
    """A file that is not Python. By default its name says what it is."""

    def __init__(self, name: str, kind: Text | None = None) -> None:
        kind = kind or _BY_SUFFIX.get(_suffix(name), _OTHER)
        super().__init__(messages.NOT_PYTHON.about(Location(name), kind=kind))


@dataclass(frozen=True, eq=False)
class Cell:
    """A notebook's cell, or a whole script."""

    file: str
    number: int | None
    text: str
    saved_error: str = ""

    @staticmethod
    def of(file: str, number: int | None, text: str, saved_error: str = "") -> "Cell":
        """With Unix line ends, and without the characters that no source may hold."""
        return Cell(file, number, _UNUSABLE.sub("", with_unix_line_ends(text)), saved_error)

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    def location(self, line: int | None = None) -> Location:
        return Location(self.file, self.number, line)


def is_named_as_code(name: str) -> bool:
    """`tarea.ipynb.txt` counts: browsers add such endings."""
    path = PurePosixPath(name.lower())
    return bool(_CODE_SUFFIX.search(path.name)) and path.suffix not in _BY_SUFFIX


def is_named_as_archive(name: str) -> bool:
    return _suffix(name) == ".zip" or _BY_SUFFIX.get(_suffix(name)) == _ARCHIVE


def is_online_text(name: str) -> bool:
    """What a student typed into Moodle's or Canvas's own editor."""
    return bool(_ONLINE_TEXT.search(name))


def may_be_notebook(name: str) -> bool:
    return ".ipynb" in name.lower() or _suffix(name) in _TEXT_SUFFIXES


def may_be_code(name: str) -> bool:
    """Under such a name comes data or prose, but also code that a browser or an upload form renamed."""
    return _suffix(name) in _TEXT_SUFFIXES or is_online_text(name)


def likelihood_of_work(name: str) -> int:
    """2 for a program in any language or an archive, 1 for a document, and 0 for an image or data."""
    if _suffix(name) in (".gz", ".bz2", ".xz") and _suffix(inner := PurePosixPath(name).stem):
        return likelihood_of_work(inner)
    kind = _BY_SUFFIX.get(_suffix(name))
    if kind in (_MATLAB, _R, _JULIA) or is_named_as_code(name) or is_named_as_archive(name):
        return 2
    return int(kind not in (None, _IMAGE))


def is_document(name: str) -> bool:
    """Work may be written or photographed in it."""
    return _BY_SUFFIX.get(_suffix(name)) in (_PDF, _WORD, _HTML, _IMAGE) and not is_online_text(name)


def read_cells(name: str, data: bytes) -> tuple[list[Cell], bool]:
    """The cells, and whether the file is a notebook. Its content decides that, not its name."""
    if is_online_text(name):
        cell = Cell.of(name, None, _page_text(data))
        if not _PYTHON.search(cell.text):
            raise Foreign(name, _NO_PYTHON)
        return [cell], False
    suffix = _suffix(name)
    signed = next((kind for kind, marks in _BY_SIGNATURE if data[:100].lstrip().startswith(marks)), None)
    if kind := signed or (_BY_SUFFIX.get(suffix) if data else None):
        raise Foreign(name, kind)
    text = decode(data)
    start = text.lstrip()[:2000]
    if not start:
        raise Unreadable(messages.EMPTY_FILE.about(Location(name)))
    if 20 * sum(c < "\t" or "\r" < c < " " for c in start[:200]) > len(start[:200]) + 20:
        raise Foreign(name, _BINARY)
    if start.startswith("{") and (suffix == ".ipynb" or re.search(r'"(cells|worksheets|nbformat)"', text)):
        return _notebook_cells(name, text), True
    script = Cell.of(name, None, text)
    if not _PYTHON.search(script.text):
        if kind := next((kind for kind, pattern in _BY_SYNTAX if pattern.search(script.text)), None):
            raise Foreign(name, kind)
        if suffix == ".ipynb":
            return _notebook_cells(name, text), True
        if not is_named_as_code(name):
            raise Foreign(name)
    return [script], False


def prose_cells(name: str, data: bytes, *, is_notebook: bool) -> list[Cell]:
    """The text that is not read as code: a notebook's other cells, or all of a file that is not Python."""
    if is_notebook:
        return [
            Cell.of(name, number, source)
            for number, cell in enumerate(listed_cells(parse(decode(data))), 1)
            if (source := source_of(cell)) and (kind_of(cell) != "code" or not magics.cell_body(source)[0])
        ]
    kind = _BY_SUFFIX.get(_suffix(name))
    if kind == _WORD:
        with suppress(Unreadable):
            for entry in in_archive(data, name):
                if entry.name in _OFFICE_TEXT and entry.size <= limits.FILE_BYTES:
                    return [Cell.of(name, None, _page_text(entry.read()))]
    if b"def" not in data:
        return []
    return [Cell.of(name, None, _page_text(data) if kind == _HTML else decode(data))]


def decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    head = data[:400]
    for encoding, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if 2 * high.count(0) > len(high) > 4 * low.count(0):
            return data.decode(encoding, "replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    declared = _CODING.search(head)
    if declared and re.match(rb"(?i)(iso|latin|cp|windows|mac)", declared[1]):
        with suppress(LookupError, ValueError):
            return data.decode(declared[1].decode("ascii"))
    # A line pasted from elsewhere may be the only one that is not UTF-8.
    return "".join(map(_decode_line, data.splitlines(keepends=True)))


def _decode_line(line: bytes) -> str:
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252", "replace")


def _suffix(name: str) -> str:
    return PurePosixPath(name.lower()).suffix


def _page_text(data: bytes) -> str:
    return markup.visible_text(with_unix_line_ends(decode(data)))


def _notebook_cells(name: str, text: str) -> list[Cell]:
    try:
        notebook = parse(text)
    except (ValueError, RecursionError) as error:
        raise Unreadable(
            messages.BROKEN_JSON.about(Location(name), line=getattr(error, "lineno", 1))
        ) from None
    listed = listed_cells(notebook)
    if not listed and not (isinstance(notebook, dict) and notebook.keys() & {"cells", "worksheets"}):
        raise Unreadable(messages.NO_CELLS.about(Location(name)))
    cells = [
        Cell.of(name, number, source, _saved_error(cell))
        for number, cell in enumerate(listed, 1)
        if kind_of(cell) == "code" and (source := source_of(cell))
    ]
    kernel = field(field(notebook, "metadata", dict), "kernelspec", dict)
    kind = _BY_KERNEL.get(field(kernel, "language", str).lower())
    if kind and not any(_PYTHON.search(cell.text) for cell in cells):
        raise Foreign(name, kind)
    return cells


def _saved_error(cell: object) -> str:
    names = (field(output, "ename", str) for output in field(cell, "outputs", list))
    return next(filter(None, names), "")
