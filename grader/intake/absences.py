"""Why a function is not there, and what the student may have meant."""

import ast
import difflib
import unicodedata
from collections.abc import Sequence

from grader.intake import excerpts, messages
from grader.intake.clauses import DEFINITIONS, FUNCTIONS, first_line
from grader.intake.definitions import Candidate, Definition
from grader.intake.parsing import Broken, quietly
from grader.intake.remarks import Remark
from grader.intake.sources import Sources

_LEAST_LIKENESS = 0.7


def why_absent(name: str, sources: Sources, others: Sequence[Definition]) -> Remark:
    for source in sources.all:
        for clause in source.bindings.get(name, ()):
            if isinstance(clause.node, ast.ImportFrom):
                return messages.NOT_HANDED_IN.about(clause.place, name=name, module=clause.node.module or ".")
        for clause in source.clauses:
            if isinstance(clause.node, DEFINITIONS) and name in clause.text:
                for inner in ast.walk(clause.node):
                    if isinstance(inner, FUNCTIONS) and inner.name == name and inner is not clause.node:
                        place = clause.block.place(inner.lineno)
                        return messages.NESTED.about(place, name=name, outer=clause.node.name)
    places = {other.name: other.place for other in others}
    places |= {
        b.name: b.place for source in sources.all for b in source.broken if b.name and b.name not in places
    }
    nearest = max(places, key=lambda other: _likeness(name, other), default=None)
    if nearest and _likeness(name, nearest) >= _LEAST_LIKENESS:
        return messages.MISSPELT.about(places[nearest], name=name, nearest=nearest)
    return messages.MISSING.about(name=name)


def out_of_reach(sources: Sources) -> list[str]:
    outer = (c.node for source in sources.all for c in source.clauses if isinstance(c.node, FUNCTIONS))
    nested = [inner.name for node in outer for inner in node.body if isinstance(inner, FUNCTIONS)]
    return [fault.name for source in sources.all for fault in source.broken if fault.name] + nested


def late_syntax_error(candidate: Candidate) -> Broken | None:
    """What the parser lets pass and the compiler does not, such as a `break` outside any loop."""
    clause = candidate.clause
    if not isinstance(clause.node, DEFINITIONS):
        return None
    statement, name = excerpts.statement(clause), clause.node.name
    try:
        with quietly():
            compile(statement.source, "", "exec", dont_inherit=True)
    except SyntaxError as error:
        return Broken(clause.block.place(first_line(clause.node) + (error.lineno or 1) - 1), error.msg, name)
    for after in candidate.history.source.clauses[clause.position + 1 : clause.position + 2]:
        slipped = isinstance(after.node, ast.Return) and after.block is clause.block
        if slipped and not any(isinstance(node, ast.Return | ast.Yield) for node in ast.walk(clause.node)):
            return Broken(after.place, "'return' outside function", name)
    return None


def _likeness(wanted: str, other: str) -> float:
    first, second = _letters(wanted), _letters(other)
    ratio = difflib.SequenceMatcher(None, first, second).ratio()
    is_part = min(len(first), len(second)) >= 3 and (first in second or second in first)
    is_word = wanted.lower() in other.lower().split("_")
    return (
        max(ratio, _LEAST_LIKENESS + ratio / 10)
        if is_part or is_word or sorted(first) == sorted(second)
        else ratio
    )


def _letters(name: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", name[:100].casefold()) if c.isalnum())
