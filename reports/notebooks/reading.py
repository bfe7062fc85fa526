"""The cells of a notebook of format 3 to 4.5, in the shape of format 4.

nbformat refuses, or trips over, notebooks that are slightly off and that the grader accepts. Cells
are counted here as the grader counts them: every entry of the list, whatever it holds.
"""

import json
from itertools import groupby
from typing import Any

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
        notebook, _ = json.JSONDecoder(strict=False).raw_decode(_decode(data).lstrip("\ufeff \t\r\n"))
    except (ValueError, RecursionError):
        return []
    listed = _field(notebook, "cells", list)
    for sheet in _field(notebook, "worksheets", list):
        listed += _field(sheet, "cells", list)
    return [_cell(cell) for cell in listed]


def _decode(data: bytes) -> str:
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return data.decode("cp1252" if encoding == "utf-8" else encoding, "replace")


def _cell(cell: object) -> Node:
    kind = _field(cell, "cell_type", str).strip().lower() or "code"
    source = _source(cell, "source") or _source(cell, "input")
    if kind == "heading":
        kind, source = "markdown", "#" * min(6, max(1, _field(cell, "level", int))) + " " + source
    outputs: list[Node] = []
    read = map(_output, _field(cell, "outputs", list))
    for is_stream, run in groupby(read, lambda output: output["output_type"] == "stream"):
        if is_stream:
            outputs.append({"output_type": "stream", "text": "".join(output["text"] for output in run)})
        else:
            outputs += run
    return {
        "cell_type": kind if kind in ("code", "markdown") else "raw",
        "source": source,
        "outputs": outputs,
        "attachments": {name: _bundle(data) for name, data in _field(cell, "attachments", dict).items()},
    }


def _output(output: object) -> Node:
    kind = _field(output, "output_type", str)
    if kind == "stream":
        return {"output_type": "stream", "text": _text(output, "text")}
    if kind in ("error", "pyerr"):
        lines = [line for line in _field(output, "traceback", list) if isinstance(line, str)]
        text = "\n".join(lines) or f"{_text(output, 'ename')}: {_text(output, 'evalue')}"
        return {"output_type": "error", "text": _whole(text)}
    return {"output_type": "display_data", "data": _bundle(_field(output, "data", dict) or output)}


def _bundle(data: object) -> dict[str, str]:
    names: list[str] = list(data) if isinstance(data, dict) else []
    return {_OLD_NAMES.get(name, name): text for name in names if (text := _text(data, name))}


def _source(cell: object, key: str) -> str:
    lines = [line for line in _field(cell, key, list) if isinstance(line, str)]
    # Some tools save the lines without their ends.
    bare = lines and not any("\n" in line or "\r" in line for line in lines)
    source = _whole("\n".join(lines)) if bare else _text(cell, key)
    return source.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _text(owner: object, key: str) -> str:
    pieces = (piece for piece in _field(owner, key, list) if isinstance(piece, str))
    return _whole(_field(owner, key, str) or "".join(pieces))


def _whole(text: str) -> str:
    """Without the halves of surrogate pairs that JSON allows."""
    return text if text.isascii() else text.encode("utf-8", "replace").decode("utf-8")


def _field(owner: object, key: str, kind: type) -> Any:
    """The field if it has the expected type, else an empty one."""
    value = owner.get(key) if isinstance(owner, dict) else None
    return value if isinstance(value, kind) else kind()
