"""A function with its helpers: how the student wrote them, and which globals they read."""

from dataclasses import dataclass, field

from grader.analysis.slicing import Slice
from grader.analysis.statements import IMPORTS, Statement, first_line
from grader.feedback import Feedback, Location
from grader.submissions import messages


@dataclass
class Helpers:
    """A function's source with that of its helpers, and the globals that they read."""

    source: str = ""
    origins: list[Location | None] = field(default_factory=list)
    """For each line of the source."""
    globals_read: dict[str, Location] = field(default_factory=dict)
    functions_read: dict[str, Location] = field(default_factory=dict)
    notes: list[Feedback] = field(default_factory=list)


def helpers_of(sliced: Slice, definition: Statement) -> Helpers:
    found, effects = Helpers(), sliced.effects
    spaces = {space.source: space for space in (*sliced.modules.values(), sliced.main)}
    pending, seen = [(sliced.main.source, definition)], {definition}
    for source, statement in pending:
        reached = [effects.function(source, statement)]
        space = spaces.get(source, sliced.main)
        for read in statement.usage.later:
            chain, location = space.finals.get(read.name, []), statement.block.location(read.line)
            behind = [function for link in chain if (function := effects.function(source, link))]
            if behind and read.name not in statement.binds:
                found.functions_read.setdefault(read.name, location)
                reached += behind
            elif chain and not behind and not any(isinstance(link.node, IMPORTS) for link in chain):
                found.globals_read.setdefault(read.name, location)
            elif chain and read.path:
                reached += [
                    (s, c) for s, c in effects.callees(source, read.name, read.path) if s is not source
                ]
            elif not chain:
                faults = [fault for fault in source.broken if fault.name == read.name][-1:]
                found.notes += [
                    messages.BROKEN_DEFINITION.about(f.location, name=f.name, error=f.error) for f in faults
                ]
        reached += [effects.function(source, need) for need in space.kept.get(statement, ())]
        for function in reached:
            if function and function[1] not in seen:
                seen.add(function[1])
                pending.append(function)
    written = sorted(
        (p for p in pending if not isinstance(p[1].node, IMPORTS)), key=lambda p: (p[0].path, p[1].position)
    )
    found.source = "\n\n\n".join(as_written(statement) for _, statement in written) + "\n"
    for _, statement in written:
        numbers = range(first_line(statement.node), (statement.node.end_lineno or 0) + 1)
        found.origins += [*map(statement.block.location, numbers), None, None]
    found.notes = list(dict.fromkeys(found.notes))
    return found


def as_written(statement: Statement) -> str:
    block, node = statement.block, statement.node
    lines = block.lines[first_line(node) - 1 : node.end_lineno or node.lineno]
    margin = lines[0][: len(lines[0]) - len(lines[0].lstrip())] if lines else ""
    return "\n".join(line.removeprefix(margin) for line in lines)
