"""Remarks on a submission as a whole. None of them costs anything."""

import ast
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from grader.intake import messages
from grader.intake.clauses import DEFINITIONS, Clause
from grader.intake.remarks import Remark
from grader.intake.sources import Source
from grader.intake.timeline import BUILT_IN

_INSTALL = re.compile(
    r"^[ \t]*+[!%]?[^\n#]{0,40}?\b(?:pip3?|conda|mamba|apt|apt-get)(?: -\S+)* install ", re.M
)
_STOPS = re.compile(r"(?:input|exit|quit|breakpoint)\s*\(")
_STOPPING_CALLS = frozenset({"input", "exit", "quit", "breakpoint", "sys.exit", "os._exit"})
_MOST_OF_A_KIND = 5


def notes_on(sources: Iterable[Source], others: Iterable[Remark]) -> tuple[Remark, ...]:
    seen: Counter[str] = Counter()
    shown = []
    for remark in (*others, *(remark for source in sources for remark in _notes(source))):
        seen[remark.id] += 1
        if seen[remark.id] <= _MOST_OF_A_KIND:
            shown.append(remark)
    hidden = seen.total() - len(shown)
    return (*shown, messages.MORE.about(count=hidden)) if hidden else tuple(shown)


def _notes(source: Source) -> Iterator[Remark]:
    for broken in source.broken:
        yield messages.SYNTAX_ERROR.about(broken.place, error=broken.error)
    broken_cells = {broken.place.cell for broken in source.broken}
    for cell in source.cells:
        if cell.saved_error and cell.number not in broken_cells:
            yield messages.SAVED_ERROR.about(cell.place(), error=cell.saved_error)
        if " install " in cell.text and (match := _INSTALL.search(cell.text)):
            yield messages.INSTALL.about(cell.place(cell.text.count("\n", 0, match.start()) + 1))
    stopping = {cell for cell in source.cells if _STOPS.search(cell.text)}
    for clause in source.clauses:
        if clause.parent is None and _always_fails(source, clause):
            yield messages.TOP_LEVEL_RAISE.about(clause.place)
        elif clause.block.cell in stopping and not isinstance(clause.node, DEFINITIONS):
            for read in clause.usage.now:
                if read.call and (name := ".".join((read.name, *read.path))) in _STOPPING_CALLS:
                    yield messages.TOP_LEVEL_CALL.about(clause.block.place(read.line), name=name)


def _always_fails(source: Source, clause: Clause) -> bool:
    """The failures that can be seen without running anything."""
    node = clause.node
    if isinstance(node, ast.Assert):
        return isinstance(node.test, ast.Constant) and not node.test.value
    if not isinstance(node, ast.Expr | ast.Assign):
        return isinstance(node, ast.Raise)
    values = node.value.args if isinstance(node.value, ast.Call) else [node.value]
    return any(map(_divides_by_zero, values)) or any(_is_undefined(source, r.name) for r in clause.usage.now)


def _divides_by_zero(value: ast.expr) -> bool:
    if not (isinstance(value, ast.BinOp) and isinstance(value.op, ast.Div | ast.FloorDiv | ast.Mod)):
        return False
    return (
        isinstance(value.left, ast.Constant)
        and isinstance(value.right, ast.Constant)
        and value.right.value == 0
    )


def _is_undefined(source: Source, name: str) -> bool:
    if name in source.bindings or name in BUILT_IN or source.stars:
        return False
    is_broken = any(broken.name == name for broken in source.broken)
    return not is_broken and not source.declares_globals
