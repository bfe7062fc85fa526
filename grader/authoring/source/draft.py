"""One source notebook as it is read: the readers of both tools fill this in, cell by cell."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from grader.analysis.top_level import parse_cell
from grader.authoring.source.suite import HandoutCell, TestedQuestion
from grader.errors import InputError
from grader.submissions.formats import decode
from grader.text import Language, Text, tr
from reports.notebooks.document import field as field_of
from reports.notebooks.document import kind_of, listed_cells, parse, source_of

ANSWER_HERE = Text("YOUR ANSWER HERE", "ESCRIBE AQUÍ TU RESPUESTA")

_HEADING = re.compile(r"^#{1,6} +(.+)$|^\W{0,3}\*\*(.{3,60}?)\*\*", re.MULTILINE)
_POINTS = re.compile(r"[(\[]\s*[\d.,]+\s*(points?|pts?|puntos?|marks?)\.?\s*[)\]]", re.IGNORECASE)


@dataclass(frozen=True)
class SourceCell:
    number: int
    kind: str
    text: str
    stored: object = None
    """As the file has it, with its metadata, outputs and attachments."""

    @staticmethod
    def of(number: int, stored: object) -> "SourceCell":
        return SourceCell(number, kind_of(stored), source_of(stored), stored)

    @property
    def metadata(self) -> dict[str, Any]:
        return dict(field_of(self.stored, "metadata", dict))

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            joint = "," if str(error).startswith(tr("line ", "línea ")) else ":"
            raise InputError(
                tr(f"cell {self.number}{joint} {error}", f"celda {self.number}{joint} {error}")
            ) from None


@dataclass(frozen=True, kw_only=True)
class Entry:
    """A question, as `import` writes it into the assignment file."""

    id: str
    title: str
    statement: str
    points: float
    start: int
    """The index of the handout's cell where it begins."""
    answer: range | None = None
    """The handout's cells in which a written answer goes. None for a question with tests."""


@dataclass
class Draft:
    language: Language
    cells: list[HandoutCell] = field(default_factory=list)
    solved: list[str] = field(default_factory=list)
    """The text of each of `cells`, with its solutions."""
    attachments: dict[int, dict[str, Any]] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)
    questions: list[TestedQuestion] = field(default_factory=list)
    config: dict[str, Any] = field(default_factory=dict)
    """Otter's `ASSIGNMENT CONFIG`."""
    also_read: dict[str, bytes] = field(default_factory=dict)
    """The files beside it that hold more of its settings."""
    warnings: list[str] = field(default_factory=list)

    def add(self, source: SourceCell | None, cell: HandoutCell, solved: str | None = None) -> None:
        """An image pasted into a solution is among the cell's attachments, so only those shown are kept."""
        attached = field_of(source and source.stored, "attachments", dict)
        shown = re.findall(r"""attachment:([^)"'\n]+)""", cell.text)
        names = {name.strip().replace("%20", " ") for name in shown}
        if kept := {name: data for name, data in attached.items() if name.replace("%20", " ") in names}:
            self.attachments[len(self.cells)] = kept
        self.cells.append(cell)
        self.solved.append(cell.text if solved is None else solved)

    def prose_from(self, start: int) -> str:
        cells = self.cells[start:]
        return "\n\n".join(c.text.strip() for c in cells if c.is_prose)

    def heading(self, start: int = 0) -> str:
        """The last heading or bold opening, without the points that it announces."""
        for cell in reversed(self.cells[start:]):
            if cell.is_prose and (found := _HEADING.findall(cell.text)):
                hashed = [text for text, _ in found if text]
                text = hashed[-1] if hashed else found[0][1]
                return " ".join(re.sub(r"<[^>]*>|[*`]", "", _POINTS.sub("", text)).split()).strip(" .:#")
        return ""


def runnable(code: str) -> str:
    """The code of a test, or nothing if it has only comments. A syntax error would fail every student."""
    statements, broken = parse_cell(code)
    for fault in broken:
        raise InputError(
            tr(
                f"line {fault.location.line}: the test has a syntax error: {fault.error}.",
                f"línea {fault.location.line}: la prueba tiene un error de sintaxis: {fault.error}.",
            )
        )
    return code if statements else ""


def points_of(value: object) -> float:
    try:
        points = float(str(value))
    except ValueError:
        points = -1
    if not 0 <= points < 1e6:
        raise InputError(
            tr(
                f"`points` should be a number that is not negative, but is {str(value)[:40]!r}.",
                f"`points` debe ser un número no negativo, pero es {str(value)[:40]!r}.",
            )
        )
    return points


def rewritten(data: bytes, change: Callable[[SourceCell], str]) -> bytes:
    """A notebook with other text in its cells. If none changes, or it cannot be read, it stays as it is."""
    try:
        document, has_changed = parse(decode(data)), False
    except (ValueError, RecursionError):
        return data
    for number, stored in enumerate(listed_cells(document), 1):
        cell = SourceCell.of(number, stored)
        if isinstance(stored, dict) and (text := change(cell)) != cell.text:
            stored["source"], has_changed = text, True
    return json.dumps(document, indent=1).encode() if has_changed else data
