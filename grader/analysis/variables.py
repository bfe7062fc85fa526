"""Which statements give a variable the value that a student means as an answer."""

import ast
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from grader.analysis import functions, targets
from grader.analysis.definitions import is_spare_copy
from grader.analysis.reaching_definitions import ReachingDefinitions
from grader.analysis.side_effects import SideEffects
from grader.analysis.sources import Source
from grader.analysis.statements import FUNCTIONS, Statement, by_position
from grader.submissions.formats import TYPED_FILE, is_named_as_code
from grader.submissions.parsing import Broken


@dataclass(frozen=True)
class Assigned:
    """One file's value of a variable."""

    reaching: ReachingDefinitions
    statements: list[Statement]
    """The one that binds it anew, and those that change it afterwards."""

    @property
    def is_blank(self) -> bool:
        return all(map(_is_blank, self.statements))


def assignments(effects: SideEffects, name: str) -> list[Assigned]:
    """From each file that sets the variable, the likeliest first."""
    found = [_assigned(ReachingDefinitions(source, effects), name) for source in effects.sources.all]
    return sorted((one for one in found if one.statements), key=_merit, reverse=True)


def before_reuse(assigned: Assigned, name: str) -> Assigned | None:
    """An earlier value that no code uses, where code uses the last: the name may have been reused."""
    source = assigned.reaching.source
    bindings = [statement for statement in source.bindings.get(name, ()) if not _is_blank(statement)]
    uses = [
        statement.position
        for statement in source.statements
        if name in statement.text and not _only_shows(statement)
        if any(read.name == name for read in (*statement.usage.now, *statement.usage.later))
    ]
    if not (uses and bindings and (uses[-1] >= bindings[-1].position or bindings[-1].in_loop)):
        return None
    for binding, following in reversed(list(pairwise(bindings))):
        if binding.parent is None and not any(binding.position < use <= following.position for use in uses):
            return Assigned(assigned.reaching, [binding])
    return None


def _only_shows(statement: Statement) -> bool:
    node = statement.node
    if not isinstance(node, ast.Expr):
        return False
    return isinstance(node.value, ast.Name) or targets.base_name(node.value) in ("check", "print", "display")


def _merit(assigned: Assigned) -> tuple[object, ...]:
    source = assigned.reaching.source
    return (
        not assigned.is_blank,
        str(source.path) == TYPED_FILE,
        not is_spare_copy(source),
        is_named_as_code(source.path.name),
        source.copy_number,
        -len(source.path.parts),
        len(source.statements),
    )


def _assigned(reaching: ReachingDefinitions, name: str) -> Assigned:
    events, bindings = reaching.events(name)
    if not bindings:
        is_set_by_a_call = any(name in function.usage.assigns for function in reaching.source.definitions)
        return Assigned(reaching, events if is_set_by_a_call else [])
    events = sorted({*events, *reaching.source.changes.get(name, ())}, key=by_position)
    # A template's line may stand after the answer that was written above it.
    events = [event for event in events if not (event in bindings and _is_blank(event))] or events[-1:]
    fresh = [e for e in events if e in bindings and e.parent is None and not e.reads_now(name)]
    if not fresh:
        first = min(bindings, key=by_position)
        return Assigned(reaching, events if first in events else [first, *events])
    chain = events[events.index(fresh[-1]) :]
    return Assigned(reaching, list(_until_reused(chain, bindings, name)))


def _until_reused(chain: list[Statement], bindings: set[Statement], name: str) -> Iterator[Statement]:
    """A loop in a later cell that takes the name for a value of its own leaves the answer as it was."""
    for statement in chain:
        is_elsewhere = statement.block.cell is not chain[0].block.cell
        is_own_value = statement in bindings and not statement.reads_now(name)
        is_sure = all(isinstance(outer.node, ast.For | ast.While) for outer in statement.ancestors())
        if is_elsewhere and statement.in_loop and is_own_value and is_sure:
            return
        yield statement


def _is_blank(statement: Statement) -> bool:
    if isinstance(statement.node, FUNCTIONS):
        return functions.is_stub(statement.node)
    return statement.value is not None and _is_placeholder(statement.value)


def _is_placeholder(value: ast.expr) -> bool:
    match value:
        case ast.Constant(str(text)):
            return not text.strip(" .")
        case ast.Dict(values=[_, *_] as items) | ast.List(elts=[_, *_] as items):
            return all(map(_is_placeholder, items))
    return functions.is_placeholder(value)


def broken_assignment(sources: Sequence[Source], name: str) -> Broken | None:
    """The last statement that would have set the variable, had it no syntax error."""
    sets = re.compile(rf"\s*(?:def\s+{re.escape(name)}\b|{re.escape(name)}\s*(?:\[[^]]*\]\s*)?=(?!=))")
    for source in reversed(sources):
        for fault in reversed(source.broken):
            place = fault.location
            lines = next((cell.lines for cell in source.cells if cell.location(1).cell == place.cell), [])
            beside = (s for s in source.statements if s.location.cell == place.cell)
            ends = (s.block.offset + (s.node.end_lineno or 0) for s in beside)
            start = max((end for end in ends if end < (place.line or 1)), default=0)
            if any(map(sets.match, lines[start : place.line])):
                return fault
    return None
