"""A notebook or a script as a run of blocks of text and code, each heading starting a block."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from grader.feedback import Location
from grader.submissions import formats
from reports.notebooks import document
from reports.notebooks.reading import Node, read_cells

METADATA = "optgrade"
"""A handout's cells have under this key the id of the `question` that they start, or that they `answer`."""

_HEADING = re.compile(r"[ \t]{0,3}(#{1,6})[ \t]+(.*)")
_FENCE_OR_HEADING = re.compile(r"^```(?s:.*?)(?:^```|\Z)|^(?=[ \t]{0,3}#{1,6}[ \t]|<!-- *END QUESTION)", re.M)
_PROSE_IN_SCRIPT = re.compile(
    r"^(?:(?P<name>\w+)[ \t]*=[ \t]*)?[rRuU]?(?P<quotes>\"{3}|'{3})(?P<string>(?s:.*?))(?:(?P=quotes)|\Z)"
    r"|(?P<comment>(?:^#.*\n?)+)",
    re.MULTILINE,
)
_LEFT_BY_TOOLS = re.compile(r"^#(?:!.*|.{0,8}coding[:=].*| ?%%.*| In\[[\d ]*\]:.*)\n?", re.MULTILINE)
_RULED_HEADING = re.compile(r"^-{40,}\n((?:.+\n?)+)", re.MULTILINE)


@dataclass(frozen=True)
class Block:
    location: Location
    kind: Literal["markdown", "code", "raw"]
    text: str
    outputs: list[dict[str, Any]] = field(default_factory=list)
    attachments: dict[str, dict[str, str]] = field(default_factory=dict)
    starts: str = ""
    """The id of the question whose statement it is."""
    answers: str = ""
    """The id of the question whose answer cell it is in, or the variable that holds it."""
    grade_id: str = ""
    """Its cell's name in nbgrader."""

    @property
    def heading(self) -> tuple[int, str] | None:
        """The level and the text of the heading that it starts with."""
        found = _HEADING.match(self.text) if self.kind != "code" else None
        return (len(found[1]), found[2].strip()) if found else None


def blocks_of(name: str, data: bytes) -> list[Block] | None:
    """None for a notebook that cannot be opened. In a script, comments and strings at the margin are text."""
    if cells := read_cells(data):
        whole = [_of_cell(Location(name, number), cell) for number, cell in enumerate(cells, 1)]
    elif (text := formats.decode(data)).lstrip().startswith("{") or b"\0" in text[:200].encode():
        return None
    else:
        whole = list(_of_script(name, document.with_unix_line_ends(text)))
    return [part for block in whole for part in _by_heading(block) if part.text.strip() or part.outputs]


def _of_cell(location: Location, cell: Node) -> Block:
    ours, theirs = (document.field(cell["metadata"], key, dict) for key in (METADATA, "nbgrader"))
    return Block(
        location,
        cell["cell_type"],
        cell["source"],
        cell["outputs"],
        cell["attachments"],
        starts=document.field(ours, "question", str),
        answers=document.field(ours, "answer", str),
        grade_id=document.field(theirs, "grade_id", str),
    )


def _of_script(name: str, text: str) -> Iterator[Block]:
    line, done = 1, 0
    for found in _PROSE_IN_SCRIPT.finditer(text):
        code = text[done : found.start()]
        yield Block(Location(name, line=line + len(code) - len(code.lstrip("\n"))), "code", code.strip("\n"))
        line += code.count("\n")
        prose = _uncommented(found["comment"]) if found["comment"] else found["string"]
        yield Block(Location(name, line=line), "markdown", prose, answers=found["name"] or "")
        line, done = line + found[0].count("\n"), found.end()
    yield Block(Location(name, line=line), "code", text[done:].strip("\n"))


def _uncommented(comment: str) -> str:
    """The title under a line of dashes, as the handout's script has them, becomes a heading."""
    text = re.sub(r"(?m)^# ?", "", _LEFT_BY_TOOLS.sub("", comment))
    return _RULED_HEADING.sub(lambda found: f"## {' '.join(found[1].split())}\n", text)


def _by_heading(block: Block) -> Iterator[Block]:
    if block.kind == "code":
        yield block
        return
    cuts = [0, *(found.start() for found in _FENCE_OR_HEADING.finditer(block.text) if not found[0])]
    for start, end in zip(cuts, [*cuts[1:], None], strict=True):
        yield replace(block, text=block.text[start:end].strip("\n"))
