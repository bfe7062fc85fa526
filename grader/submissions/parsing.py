"""A cell as syntax trees. A syntax error costs only the top-level statement that holds it."""

import ast
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from grader.feedback import Location, Unreadable
from grader.submissions import limits, magics, messages, pasted
from grader.submissions.formats import Cell
from grader.submissions.newer_syntax import Version, in_older_syntax

_CONTINUATION = re.compile(r"[\s#)\]}]|(else|elif|except|finally)\b|$")
_DEFINITION = re.compile(r"^(?:(?:def|class)\s+(\w+)|(\w+)\s*=\s*lambda\b)", re.MULTILINE)
_UNFINISHED = re.compile("never closed|unterminated triple|unexpected EOF")
_ATTEMPT_COST = 100
_LONGEST_MERGE = 300
_DEEPEST_RESCUE = 3


@dataclass(frozen=True, eq=False)
class Block:
    """Consecutive lines of a cell that parse. Line 1 of `text` is line `offset + 1` of the cell."""

    cell: Cell
    offset: int
    text: str
    body: list[ast.stmt]

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    def location(self, line: int) -> Location:
        return self.cell.location(self.offset + line)


@dataclass(frozen=True)
class Broken:
    location: Location
    error: str
    name: str | None
    """The function or class that it would have defined."""


@contextmanager
def quietly() -> Iterator[None]:
    """Keep the compiler's warnings about a student's code off the instructor's terminal."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


class Parser:
    """Parses the cells of one submission, within one budget."""

    def __init__(self) -> None:
        self.pasted: dict[Cell, Location] = {}
        """The first line of each cell where a typographic sign was read as the plain one."""
        self.newer: dict[tuple[Cell, int], Version] = {}
        """The lines that need a later Python than this one. Their blocks hold a stand-in for that syntax."""
        self._budget = limits.PARSED_CHARACTERS

    def parse(self, cell: Cell, text: str, offset: int = 0, depth: int = 0) -> list[Block | Broken]:
        whole = self._attempt(cell, text, offset)
        if isinstance(whole, Block):
            return [whole]
        plain = self._as_plain_python(cell, text, offset)
        if plain != text and isinstance(whole := self._attempt(cell, plain, offset), Block):
            return [whole]
        pieces = _split(_without_stray_indent(plain.split("\n")))
        parts: list[Block | Broken] = []
        index = 0
        while index < len(pieces):
            start, piece = pieces[index]
            part, index = self._next_statement(cell, pieces, index, offset)
            if isinstance(part, Block):
                parts.append(part)
            else:
                _add(parts, self._rescue(cell, piece, offset + start, part, depth), piece)
        return parts

    def _as_plain_python(self, cell: Cell, text: str, offset: int) -> str:
        """Line for line."""
        typed = magics.without_line_magics(pasted.with_plain_spaces(text))
        signed = pasted.with_plain_signs(typed)
        if signed != typed:
            pairs = zip(typed.split("\n"), signed.split("\n"), strict=True)
            line = next(number for number, (old, new) in enumerate(pairs, 1) if old != new)
            self.pasted.setdefault(cell, cell.location(offset + line))
        plain, newer = in_older_syntax(signed)
        self.newer |= {(cell, offset + line): version for line, version in newer.items()}
        return plain

    def _attempt(self, cell: Cell, text: str, offset: int) -> Block | SyntaxError:
        self._budget -= len(text) + _ATTEMPT_COST
        if self._budget < 0:
            raise Unreadable(messages.TOO_MUCH_CODE.about(Location(cell.file)))
        try:
            return Block(cell, offset, text, ast.parse(text).body)
        except SyntaxError as error:
            return error
        except (ValueError, RecursionError, MemoryError):
            return SyntaxError("expression too complex")

    def _next_statement(
        self, cell: Cell, pieces: list[tuple[int, str]], index: int, offset: int
    ) -> tuple[Block | SyntaxError, int]:
        """A bracket or a string may run over lines at the margin, so an unfinished piece takes the next."""
        start, text = pieces[index]
        first = part = self._attempt(cell, text, offset + start)
        end = index + 1
        while isinstance(part, SyntaxError) and _UNFINISHED.search(part.msg):
            if end == min(len(pieces), index + _LONGEST_MERGE):
                break
            text += "\n" + pieces[end][1]
            end += 1
            part = self._attempt(cell, text, offset + start)
        return (part, end) if isinstance(part, Block) else (first, index + 1)

    def _rescue(
        self, cell: Cell, text: str, offset: int, error: SyntaxError, depth: int
    ) -> list[Block | Broken]:
        for repaired in _repairs(text):
            if repaired != text and isinstance(block := self._attempt(cell, repaired, offset), Block):
                return [block]
        lines = text.split("\n")
        line = min(max(error.lineno or 1, 1), len(lines))
        defined = _DEFINITION.search(text)
        broken = Broken(cell.location(offset + line), error.msg, defined and (defined[1] or defined[2]))
        if depth == _DEEPEST_RESCUE or len(lines) == 1:
            return [broken]
        if isinstance(error, IndentationError) and not error.msg.startswith("expected") and line > 1:
            before = self._attempt(cell, "\n".join(lines[: line - 1]), offset)
            if isinstance(before, Block) and before.body and _ends_before(before.body[-1], lines[line - 1]):
                return [before, *self.parse(cell, "\n".join(lines[line - 1 :]), offset + line - 1, depth + 1)]
        if defined:
            return [broken]
        inner = self.parse(cell, "\n".join(lines[1:]), offset + 1, depth + 1)
        rescued = [part for part in inner if isinstance(part, Broken) and part.name] or [broken]
        # Under a broken loop or condition, only definitions mean the same without their header.
        kinds = (ast.FunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom)
        blocks = [
            Block(cell, part.offset, part.text, body)
            for part in inner
            if isinstance(part, Block)
            and (body := [node for node in part.body if "__main__" in lines[0] or isinstance(node, kinds)])
        ]
        return [*blocks, *rescued]


def _repairs(text: str) -> Iterator[str]:
    yield text.expandtabs(4)
    yield text.expandtabs(8)
    yield pasted.with_plain_signs_everywhere(text)
    yield magics.through_ipython(text)


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip(" \t"))


def _without_stray_indent(lines: list[str]) -> list[str]:
    """Like IPython, take the first line's indent off every line that has it."""
    first = next((line for line in lines if line.strip() and not line.lstrip().startswith("#")), "")
    margin = first[: _indent(first)]
    shifted = list(lines)
    for number, line in enumerate(lines):
        if line.startswith(margin):
            shifted[number] = line[len(margin) :]
        elif line.strip() and not line.lstrip().startswith("#"):
            break
    return shifted


def _split(lines: list[str]) -> list[tuple[int, str]]:
    """The lines, cut wherever a statement could begin at the margin, with the offset of each piece."""
    starts, decorated = [0], False
    for number, line in enumerate(lines):
        if not _CONTINUATION.match(line):
            if number and not (decorated and line.startswith(("@", "def ", "class "))):
                starts.append(number)
            decorated = line.startswith("@")
    return [(a, "\n".join(lines[a:b])) for a, b in zip(starts, [*starts[1:], len(lines)], strict=True)]


def _ends_before(node: ast.stmt, line: str) -> bool:
    """Whether a badly indented line is beside the statement, and not one of its own."""
    if isinstance(node, ast.FunctionDef):
        return isinstance(node.body[-1], ast.Return) and _indent(line) < node.body[-1].col_offset
    return not hasattr(node, "body") and line.lstrip().startswith(("def ", "class ", "import ", "from "))


def _add(parts: list[Block | Broken], rescued: list[Block | Broken], text: str) -> None:
    """A line that slipped to the margin cuts its function short: it is the function that is broken."""
    last, fault = parts[-1] if parts else None, rescued[-1] if rescued else None
    if isinstance(last, Block) and last.body and isinstance(fault, Broken) and "def " not in text:
        node = last.body[-1]
        cut_short = isinstance(node, ast.FunctionDef) and not isinstance(node.body[-1], ast.Return)
        if cut_short and isinstance(node, ast.FunctionDef) and re.search(r"\n[ \t]+return\b", text):
            parts[-1] = Broken(fault.location, fault.error, node.name)
            return
    parts.extend(rescued)
