"""From an upload's files to sources of code."""

import re
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from grader.intake import formats, limits, magics, messages
from grader.intake.entries import clean_name
from grader.intake.formats import Cell
from grader.intake.parsing import Block, Broken, Parser
from grader.intake.remarks import Remark, Unreadable
from grader.intake.sources import Source
from grader.intake.uploads import Upload
from grader.sandbox.protocol import Place

_HANDOUT_RUNTIME = re.compile(rb"[._]optgrade\b|^\s*(?:from|import) grader\b", re.MULTILINE)


@dataclass
class Reading:
    sources: list[Source] = field(default_factory=list)
    notebooks: dict[str, bytes] = field(default_factory=dict)
    cells: dict[tuple[str, int | None], Cell] = field(default_factory=dict)
    faults: list[Remark] = field(default_factory=list)
    """Why some files gave no code."""


def read_sources(upload: Upload) -> Reading:
    reading, parser = Reading(), Parser()
    names = [name for name, data in upload.files.items() if not _is_handout_runtime(name, data)]
    code = [name for name in names if formats.is_named_as_code(name)]
    others = sorted(sorted(set(names) - set(code)), key=formats.likelihood_of_work, reverse=True)
    # The smallest go first, so that one huge file cannot use up the budget of the others.
    for group in (sorted(code, key=lambda n: len(upload.files[n])), others):
        for name in [] if reading.sources else group:
            try:
                _read_file(reading, parser, name, upload.files[name])
            except Unreadable as error:
                reading.faults.append(error.remark)
    reading.sources.sort(key=lambda source: source.path)
    return reading


def _is_handout_runtime(name: str, data: bytes) -> bool:
    return PurePosixPath(name).name.lower() == "check.py" and bool(_HANDOUT_RUNTIME.search(data[:20_000]))


def _read_file(reading: Reading, parser: Parser, name: str, data: bytes) -> None:
    if PurePosixPath(name).name == "__init__.py" and not data.strip():
        return
    cells, is_notebook = formats.read_cells(name, data)
    if sum(len(cell.text) for cell in cells) > limits.CODE_CHARACTERS:
        raise Unreadable(messages.TOO_MUCH_CODE.about(Place(name)))
    if is_notebook:
        reading.notebooks[name] = data
    files: dict[str, list[tuple[Cell, list[Block | Broken]]]] = {name: []}
    for cell in cells:
        reading.cells[name, cell.number] = cell
        text, written = magics.cell_body(cell.text)
        path = str(PurePosixPath(name).parent / clean_name(written)) if written else name
        if written and not magics.appends(cell.text) and path != name:
            files[path] = []
        files.setdefault(path, []).append((cell, parser.parse(cell, text)))
    sources = [
        Source(path, [cell for cell, _ in parsed], [part for _, parts in parsed for part in parts])
        for path, parsed in files.items()
    ]
    if not any(source.clauses or source.broken for source in sources):
        raise Unreadable(messages.NO_CODE.about(Place(name)))
    reading.sources += sources
