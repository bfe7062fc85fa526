"""A function with its helpers: how the student wrote them, and which globals they read."""

from dataclasses import dataclass, field

from grader.intake import messages
from grader.intake.clauses import IMPORTS, Clause, first_line
from grader.intake.remarks import Remark
from grader.intake.slicing import Slice
from grader.sandbox.protocol import Place


@dataclass
class Helpers:
    source: str = ""
    globals_read: dict[str, Place] = field(default_factory=dict)
    functions_read: dict[str, Place] = field(default_factory=dict)
    remarks: list[Remark] = field(default_factory=list)


def helpers_of(sliced: Slice, definition: Clause) -> Helpers:
    found, meanings = Helpers(), sliced.meanings
    spaces = {space.source: space for space in (*sliced.modules.values(), sliced.main)}
    pending, seen = [(sliced.main.source, definition)], {definition}
    for source, clause in pending:
        reached = [meanings.function(source, clause)]
        space = spaces.get(source, sliced.main)
        for read in clause.usage.later:
            chain, place = space.finals.get(read.name, []), clause.block.place(read.line)
            behind = [function for link in chain if (function := meanings.function(source, link))]
            if behind and read.name not in clause.binds:
                found.functions_read.setdefault(read.name, place)
                reached += behind
            elif chain and not behind and not any(isinstance(link.node, IMPORTS) for link in chain):
                found.globals_read.setdefault(read.name, place)
            elif chain and read.path:
                reached += [
                    (s, c) for s, c in meanings.callees(source, read.name, read.path) if s is not source
                ]
            elif not chain:
                faults = [fault for fault in source.broken if fault.name == read.name][-1:]
                found.remarks += [
                    messages.BROKEN_DEFINITION.about(f.place, name=f.name, error=f.error) for f in faults
                ]
        reached += [meanings.function(source, need) for need in space.kept.get(clause, ())]
        for function in reached:
            if function and function[1] not in seen:
                seen.add(function[1])
                pending.append(function)
    written = sorted(
        (p for p in pending if not isinstance(p[1].node, IMPORTS)), key=lambda p: (p[0].path, p[1].position)
    )
    found.source = "\n\n\n".join(_as_written(clause) for _, clause in written) + "\n"
    found.remarks = list(dict.fromkeys(found.remarks))
    return found


def _as_written(clause: Clause) -> str:
    block, node = clause.block, clause.node
    lines = block.lines[first_line(node) - 1 : node.end_lineno or node.lineno]
    margin = lines[0][: len(lines[0]) - len(lines[0].lstrip())] if lines else ""
    return "\n".join(line.removeprefix(margin) for line in lines)
