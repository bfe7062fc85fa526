"""Remarks on a submission as a whole. None of them costs anything."""

import ast
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from grader.analysis.reaching_definitions import BUILT_IN
from grader.analysis.sources import Source
from grader.analysis.statements import DEFINITIONS, Statement
from grader.feedback import Feedback
from grader.submissions import messages

_INSTALL = re.compile(
    r"^[ \t]*+[!%]?[^\n#]{0,40}?\b(?:pip3?|conda|mamba|apt|apt-get)(?: -\S+)* install ", re.M
)
_STOPS = re.compile(r"(?:input|exit|quit|breakpoint)\s*\(")
_STOPPING_CALLS = frozenset({"input", "exit", "quit", "breakpoint", "sys.exit", "os._exit"})
_MOST_OF_A_KIND = 5


def notes_on(sources: Iterable[Source], others: Iterable[Feedback]) -> tuple[Feedback, ...]:
    seen: Counter[str] = Counter()
    shown = []
    for note in (*others, *(note for source in sources for note in _notes(source))):
        seen[note.id] += 1
        if seen[note.id] <= _MOST_OF_A_KIND:
            shown.append(note)
    hidden = seen.total() - len(shown)
    return (*shown, messages.MORE.about(count=hidden)) if hidden else tuple(shown)


def _notes(source: Source) -> Iterator[Feedback]:
    for broken in source.broken:
        yield messages.SYNTAX_ERROR.about(broken.location, error=broken.error)
    broken_cells = {broken.location.cell for broken in source.broken}
    for cell in source.cells:
        if cell.saved_error and cell.number not in broken_cells:
            yield messages.SAVED_ERROR.about(cell.location(), error=cell.saved_error)
        if " install " in cell.text and (match := _INSTALL.search(cell.text)):
            yield messages.INSTALL.about(cell.location(cell.text.count("\n", 0, match.start()) + 1))
    stopping = {cell for cell in source.cells if _STOPS.search(cell.text)}
    for statement in source.statements:
        if statement.parent is None and _always_fails(source, statement):
            yield messages.TOP_LEVEL_RAISE.about(statement.location)
        elif statement.block.cell in stopping and not isinstance(statement.node, DEFINITIONS):
            for read in statement.usage.now:
                if read.call and (name := ".".join((read.name, *read.path))) in _STOPPING_CALLS:
                    yield messages.TOP_LEVEL_CALL.about(statement.block.location(read.line), name=name)


def _always_fails(source: Source, statement: Statement) -> bool:
    """The failures that can be seen without running anything."""
    node = statement.node
    if isinstance(node, ast.Assert):
        return isinstance(node.test, ast.Constant) and not node.test.value
    if not isinstance(node, ast.Expr | ast.Assign):
        return isinstance(node, ast.Raise)
    values = node.value.args if isinstance(node.value, ast.Call) else [node.value]
    return any(map(_divides_by_zero, values)) or any(
        _is_undefined(source, r.name) for r in statement.usage.now
    )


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
