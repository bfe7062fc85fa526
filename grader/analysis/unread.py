"""Work that was handed in and cannot be run, so that the instructor has to look at it."""

import ast
import re
import sys
import textwrap
from collections.abc import Iterator
from functools import cached_property
from pathlib import PurePosixPath

from grader.analysis.functions import is_stub
from grader.analysis.linking import Namespace
from grader.analysis.reaching_definitions import BUILT_IN
from grader.analysis.slicing import Slice
from grader.analysis.sources import Reading
from grader.analysis.statements import FUNCTIONS, Statement, first_line
from grader.feedback import Feedback
from grader.submissions import formats, messages, pasted
from grader.submissions.parsing import quietly
from grader.submissions.uploads import Upload

# In prose, where only the function itself may parse: its first line, and those that are indented further.
_FUNCTION = re.compile(
    r"^([ \t]{0,80}+)def (\w+) ?\(.*(?:\n(?:\1[ \t)].*|[ \t]*$)){0,500}+",
    re.MULTILINE,
)


class Unread:
    def __init__(self, upload: Upload, reading: Reading) -> None:
        self._files, self._reading = upload.files, reading
        self._lost = [*upload.skipped, *reading.faults]

    def instead_of(self, name: str) -> Feedback | None:
        """Where a function that the code lacks may be."""
        return self.functions.get(name) or self.work()

    def work(self) -> Feedback | None:
        """A file that may hold any function. A document counts only where no function is written in code."""
        faults = [fault for fault in (*self._lost, *self._reading.others) if fault.status == "review"]
        programs = (f for f in faults if f.retry or formats.likelihood_of_work(_file_of(f)) == 2)
        damaged = (f for f in self._reading.faults if f.status == "review")
        if fault := next(programs, None) or next(damaged, None):
            return fault
        written = (c for source in self._reading.sources for c in source.definitions if not is_stub(c.node))
        return None if any(written) else self.document()

    def document(self) -> Feedback | None:
        faults = (*self._reading.others, *self._lost)
        return next((fault for fault in faults if formats.is_document(_file_of(fault))), None)

    def needed_by(self, sliced: Slice) -> Feedback | None:
        """A helper, a module or a data file that the code names, and that could not be read."""
        kept = list(_kept(sliced))
        named = {text.replace("\\", "/").rpartition("/")[2] for _, c in kept for text in c.usage.strings}
        modules = {part for module in sliced.linker.outside for part in module.split(".")}
        for fault in self._lost:
            path = PurePosixPath(_file_of(fault))
            if fault.status == "review" and (path.name in named or path.stem in modules):
                return fault
        undefined = (
            read.name
            for space, statement in kept
            for read in (*statement.usage.now, *statement.usage.later)
            if read.call and read.name not in space.source.bindings and read.name not in BUILT_IN
        )
        return next((self.functions[name] for name in undefined if name in self.functions), None)

    def newer_syntax(self, sliced: Slice) -> Feedback | None:
        """The first needed line that only a later Python can run."""
        newer = self._reading.newer
        for _, statement in _kept(sliced) if newer else ():
            block = statement.block
            for line in sorted(_essential_lines(statement)):
                if version := newer.get((block.cell, block.offset + line)):
                    needed, running = ("{}.{}".format(*v) for v in (version, sys.version_info))
                    return messages.NEWER_SYNTAX.about(block.location(line), needed=needed, running=running)
        return None

    @cached_property
    def functions(self) -> dict[str, Feedback]:
        """Those that are written in a Markdown cell or a document. An empty template is not written."""
        unread = {_file_of(fault) for fault in self._reading.others}
        return {
            match[2]: messages.NOT_IN_CODE.about(cell.location(line), name=match[2])
            for name, data in self._files.items()
            if name in unread or name in self._reading.notebooks
            for cell in formats.prose_cells(name, data, is_notebook=name in self._reading.notebooks)
            for line, match in _functions_in(pasted.with_plain_spaces(cell.text))
        }


def _file_of(fault: Feedback) -> str:
    return fault.location.file if fault.location else ""


def _kept(sliced: Slice) -> Iterator[tuple[Namespace, Statement]]:
    for space in (sliced.main, *sliced.modules.values()):
        for part in (space, *(space.on_demand or {}).values()):
            yield from ((part, statement) for statement in part.kept)


def _essential_lines(statement: Statement) -> set[int]:
    """Without those of a `print`, unless printing is how the function answers."""
    node = statement.node
    header_end = statement.children[0].node.lineno - 1 if statement.children else node.end_lineno
    lines = set(range(first_line(node), max(header_end or 0, node.lineno) + 1))
    if any(isinstance(inner, ast.Return | ast.Yield) and inner.value for inner in ast.walk(node)):
        for inner in ast.walk(node):
            match inner:
                case ast.Expr(ast.Call(ast.Name("print"))):
                    lines -= set(range(inner.lineno, (inner.end_lineno or 0) + 1))
    return lines


def _functions_in(prose: str) -> Iterator[tuple[int, re.Match[str]]]:
    line, counted = 1, 0
    for match in _FUNCTION.finditer(prose):
        line, counted = line + prose.count("\n", counted, match.start()), match.start()
        if not _is_template(textwrap.dedent(match[0]).rstrip()):
            yield line, match


def _is_template(function: str) -> bool:
    """A statement may show the bare signature, or one with only a comment under it."""
    for ending in ("", "\n    pass", ": pass"):
        try:
            with quietly():
                node = ast.parse(function + ending).body[0]
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            continue
        return isinstance(node, FUNCTIONS) and is_stub(node)
    return False
