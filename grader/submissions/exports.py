"""Cells that a script holds in wrapped form: marimo's, and those that Colab and Jupyter export."""

import ast
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from grader.submissions.formats import Cell
from grader.submissions.parsing import Block

_COLAB_CELL = re.compile(
    r"^#.Commented.out.IPython.magic.*\n((?:#.*\n){0,20}?#.%%\w.*(?:\n#.*)*)", re.MULTILINE
)
_MARIMO_DEFINITIONS = ("app.function", "app.class_definition")


@dataclass(frozen=True)
class Passage:
    """Code as it stood in a notebook. Line 1 of `text` is line `offset + 1` of the cell."""

    cell: Cell
    text: str
    offset: int = 0


def passages(cell: Cell) -> Iterator[Passage]:
    """The cell, cut around each one that Colab turned into comments because of its cell magic."""
    offset = 0
    for index, text in enumerate(_COLAB_CELL.split(cell.text)):
        if index % 2:
            offset += 1
            yield Passage(cell, re.sub(r"(?m)^#[^\S\n]?", "", text), offset)
        else:
            yield Passage(cell, text, offset)
        offset += text.count("\n")


class Unwrapper:
    """Opens the wrapped cells of one file."""

    def __init__(self) -> None:
        self._last_number = 0
        self._private_names: Counter[str] = Counter()

    def unwrap(self, block: Block) -> Iterator[Block | Passage]:
        """The block's statements in order, with the code of each wrapper in its place."""
        plain: list[ast.stmt] = []
        for node in block.body:
            if passage := self._exported(block, node) or self._marimo(block, node):
                yield from (replace(block, body=plain), passage)
                plain = []
            else:
                plain.append(node)
        yield replace(block, body=plain)

    def _exported(self, block: Block, node: ast.stmt) -> Passage | None:
        match node:
            case ast.Expr(ast.Call(ast.Attribute(_, method), arguments)) if block.cell.number is None:
                texts = [str(a.value) for a in arguments if isinstance(a, ast.Constant)]
            case _:
                return None
        match method, texts:
            case "run_line_magic", [magic, line] if "\n" not in line:
                return Passage(block.cell, f"%{magic} {line}", block.offset + node.lineno - 1)
            case "run_cell_magic", [magic, line, body]:
                text = f"%%{magic} {line}\n{body}"
            case "_unparsable_cell", [body]:
                text = body
            case _:
                return None
        # The whole cell is one string of the script, so its lines can only be counted within it.
        self._last_number += 1
        cell = Cell.of(block.cell.file, self._last_number, text)
        return Passage(cell, cell.text)

    def _marimo(self, block: Block, node: ast.stmt) -> Passage | None:
        if isinstance(node, ast.With) and _name(node.items[0].context_expr) == "app.setup":
            return _passage(block, node.body)
        if not isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            return None
        wrapper = _name(node.decorator_list[0]) if node.decorator_list else ""
        if wrapper in _MARIMO_DEFINITIONS:
            del node.decorator_list[0]
        if wrapper != "app.cell":
            return None
        body = [inner for inner in node.body if not isinstance(inner, ast.Return)]
        passage = _passage(block, body)
        # A name that starts with an underscore belongs to its cell alone.
        for name in sorted(_private_names(body)):
            if earlier := self._private_names[name]:
                passage = replace(passage, text=re.sub(rf"\b{name}\b", f"{name}_{earlier}_", passage.text))
            self._private_names[name] += 1
        return passage


def _name(node: ast.expr) -> str:
    match node.func if isinstance(node, ast.Call) else node:
        case ast.Attribute(ast.Name(owner), attribute):
            return f"{owner}.{attribute}"
    return ""


def _passage(block: Block, body: list[ast.stmt]) -> Passage:
    if not body:
        return Passage(block.cell, "")
    start = block.offset + (getattr(body[0], "decorator_list", None) or body)[0].lineno - 1
    lines = block.cell.lines[start : block.offset + (body[-1].end_lineno or 0)]
    margin = lines[0][: len(lines[0]) - len(lines[0].lstrip())]
    return Passage(block.cell, "\n".join(line.removeprefix(margin) for line in lines), start)


def _private_names(body: list[ast.stmt]) -> set[str]:
    names = {node.name for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    targets = (target for node in body if isinstance(node, ast.Assign) for target in node.targets)
    names |= {
        n.id for target in targets for n in getattr(target, "elts", [target]) if isinstance(n, ast.Name)
    }
    return {name for name in names if name.startswith("_") and name.strip("_")}
