"""The cells that a kernel has run, and which of their statements made what."""

import ast
import linecache
import warnings
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from types import CodeType

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_SCOPES = (*_DEFINITIONS, ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


@dataclass(frozen=True, eq=False)
class CellStatement:
    """One at the top level of a cell."""

    cell: int
    node: ast.stmt

    @property
    def lines(self) -> range:
        first = min(part.lineno for part in (self.node, *getattr(self.node, "decorator_list", ())))
        return range(first, (self.node.end_lineno or first) + 1)

    def binds(self, name: str) -> bool:
        return any(_bound(node) == name for node in _run_at_once(self.node))

    def reads_at_once(self, name: str) -> bool:
        return isinstance(self.node, ast.AugAssign) or any(
            isinstance(node, ast.Name) and node.id == name and isinstance(node.ctx, ast.Load)
            for node in _run_at_once(self.node)
        )

    def changes(self, name: str) -> bool:
        """`name.part = ...` or `name[key] = ...`."""
        return any(
            isinstance(node, ast.Attribute | ast.Subscript)
            and isinstance(node.ctx, ast.Store)
            and getattr(node.value, "id", None) == name
            for node in _run_at_once(self.node)
        )


class History:
    def __init__(self, cells: Sequence[str]) -> None:
        """`cells` is IPython's `In`: plain Python, by execution count."""
        self._cells: list[str] = []
        self._statements: list[CellStatement] = []
        for text in cells or [""]:
            self._append(_without_cell_magic(text))

    def defining(self, code: CodeType) -> CellStatement | None:
        """The very statement that this code came from, however often its cell has been run since."""
        text = "".join(linecache.getlines(code.co_filename)).rstrip()
        if text not in self._cells:
            self._append(text)
        here = (s for s in reversed(self._statements) if self._cells[s.cell] == text)
        return next((s for s in here if code.co_firstlineno in s.lines and s.binds(code.co_name)), None)

    def building(self, name: str) -> list[CellStatement]:
        """The last statement that bound the name, those that it built on, and the changes since."""
        chain = []
        for statement in reversed(self._statements):
            if statement.binds(name):
                chain.append(statement)
                if not statement.reads_at_once(name):
                    return chain
            elif statement.changes(name):
                chain.append(statement)
        return []

    def importing(self, name: str) -> list[CellStatement]:
        """`import scipy.linalg` and `import scipy.sparse` both count for `scipy`."""
        imports = (s for s in self._statements if isinstance(s.node, ast.Import | ast.ImportFrom))
        return list({ast.unparse(s.node): s for s in imports if s.binds(name)}.values())

    def excerpts(self, kept: Collection[CellStatement]) -> list[str]:
        """Every cell from the first, with only these statements and its comments, each on its own line."""
        dropped: list[set[int]] = [set() for _ in self._cells]
        for statement in self._statements:
            dropped[statement.cell].update(statement.lines)
        for statement in kept:
            dropped[statement.cell].difference_update(statement.lines)
        used = {statement.cell for statement in kept}
        return [
            "\n".join("" if n in dropped[cell] else line for n, line in enumerate(text.split("\n"), 1))
            * (cell in used)
            for cell, text in enumerate(self._cells)
        ][1:]

    def _append(self, text: str) -> None:
        self._statements += [CellStatement(len(self._cells), node) for node in parse(text)]
        self._cells.append(text.rstrip())


def parse(text: str) -> list[ast.stmt]:
    """Nothing, where it is not Python."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text).body
    except (SyntaxError, ValueError, RecursionError):
        return []


def _without_cell_magic(text: str) -> str:
    match parse(text) if "run_cell_magic" in text else []:
        case [
            ast.Expr(ast.Call(args=[ast.Constant("time" | "capture" | "prun"), _, ast.Constant(str(body))]))
        ]:
            return f"\n{body}"
    return text


def _run_at_once(node: ast.AST) -> Iterator[ast.AST]:
    yield node
    for child in () if isinstance(node, _SCOPES) else ast.iter_child_nodes(node):
        yield from _run_at_once(child)


def _bound(node: ast.AST) -> str | None:
    if isinstance(node, _DEFINITIONS):
        return node.name
    if isinstance(node, ast.alias):
        return node.asname or node.name.partition(".")[0]
    return node.id if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store) else None
