"""A notebook's cells and their outputs, in the shape of format 4."""

import json
from itertools import groupby
from typing import Any

from reports.notebooks.document import field, kind_of, listed_cells, parse, source_of

Node = dict[str, Any]

_OLD_NAMES = {
    "png": "image/png",
    "jpeg": "image/jpeg",
    "svg": "image/svg+xml",
    "html": "text/html",
    "latex": "text/latex",
    "text": "text/plain",
}


def read_cells(data: bytes) -> list[Node]:
    """Empty for a file that is no notebook."""
    try:
        notebook = parse(_decode(data).lstrip("\ufeff \t\r\n"))
    except (ValueError, RecursionError):
        return []
    return [_cell(cell) for cell in listed_cells(notebook)]


def _decode(data: bytes) -> str:
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return data.decode("cp1252" if encoding == "utf-8" else encoding, "replace")


def _cell(cell: object) -> Node:
    kind, source = kind_of(cell), _whole(source_of(cell))
    if kind == "heading":
        kind, source = "markdown", "#" * min(6, max(1, field(cell, "level", int))) + " " + source
    outputs: list[Node] = []
    read = map(_output, field(cell, "outputs", list))
    for is_stream, run in groupby(read, lambda output: output["output_type"] == "stream"):
        if is_stream:
            outputs.append({"output_type": "stream", "text": "".join(output["text"] for output in run)})
        else:
            outputs += run
    return {
        "cell_type": kind if kind in ("code", "markdown") else "raw",
        "source": source,
        "outputs": outputs,
        "metadata": field(cell, "metadata", dict),
        "attachments": {name: _bundle(data) for name, data in field(cell, "attachments", dict).items()},
    }


def _output(output: object) -> Node:
    kind = field(output, "output_type", str)
    if kind == "stream":
        return {"output_type": "stream", "text": _text(output, "text")}
    if kind in ("error", "pyerr"):
        lines = [line for line in field(output, "traceback", list) if isinstance(line, str)]
        text = "\n".join(lines) or f"{_text(output, 'ename')}: {_text(output, 'evalue')}"
        return {"output_type": "error", "text": _whole(text)}
    return {"output_type": "display_data", "data": _bundle(field(output, "data", dict) or output)}


def _bundle(data: object) -> dict[str, str]:
    names: list[str] = list(data) if isinstance(data, dict) else []
    return {_OLD_NAMES.get(name, name): text for name in names if (text := _text(data, name))}


def _text(owner: object, key: str) -> str:
    pieces = (piece for piece in field(owner, key, list) if isinstance(piece, str))
    return _whole(field(owner, key, str) or "".join(pieces))


def _whole(text: str) -> str:
    """Without the halves of surrogate pairs that JSON allows."""
    return text if text.isascii() else text.encode("utf-8", "replace").decode("utf-8")
