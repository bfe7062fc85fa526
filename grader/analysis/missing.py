"""Why a function is not there, and what the student may have meant."""

import ast
import difflib
import unicodedata
from collections.abc import Sequence

from grader.analysis import programs
from grader.analysis.definitions import Candidate, Definition
from grader.analysis.sources import Sources
from grader.analysis.statements import DEFINITIONS, FUNCTIONS, first_line
from grader.feedback import Feedback
from grader.submissions import messages
from grader.submissions.parsing import Broken, quietly

_LEAST_LIKENESS = 0.7


def why_absent(name: str, sources: Sources, others: Sequence[Definition]) -> Feedback:
    for source in sources.all:
        for statement in source.bindings.get(name, ()):
            if isinstance(statement.node, ast.ImportFrom):
                return messages.NOT_HANDED_IN.about(
                    statement.location, name=name, module=statement.node.module or "."
                )
        for statement in source.statements:
            if isinstance(statement.node, DEFINITIONS) and name in statement.text:
                for inner in ast.walk(statement.node):
                    if isinstance(inner, FUNCTIONS) and inner.name == name and inner is not statement.node:
                        location = statement.block.location(inner.lineno)
                        return messages.NESTED.about(location, name=name, outer=statement.node.name)
    places = {other.name: other.location for other in others}
    places |= {
        b.name: b.location for source in sources.all for b in source.broken if b.name and b.name not in places
    }
    nearest = max(places, key=lambda other: _likeness(name, other), default=None)
    if nearest and _likeness(name, nearest) >= _LEAST_LIKENESS:
        return messages.MISSPELT.about(places[nearest], name=name, nearest=nearest)
    return messages.MISSING.about(name=name)


def why_unset(name: str, sources: Sources) -> Feedback:
    """For a variable. Only a slip of the keys is suggested, since answers often have like names."""
    places = {other: found[-1].location for source in sources.all for other, found in source.bindings.items()}
    if nearest := next((other for other in places if _letters(other) == _letters(name)), None):
        return messages.MISSPELT_VARIABLE.about(places[nearest], name=name, nearest=nearest)
    return messages.MISSING_VARIABLE.about(name=name)


def out_of_reach(sources: Sources) -> list[str]:
    outer = (c.node for source in sources.all for c in source.statements if isinstance(c.node, FUNCTIONS))
    nested = [inner.name for node in outer for inner in node.body if isinstance(inner, FUNCTIONS)]
    return [fault.name for source in sources.all for fault in source.broken if fault.name] + nested


def late_syntax_error(candidate: Candidate) -> Broken | None:
    """What the parser lets pass and the compiler does not, such as a `break` outside any loop."""
    statement = candidate.statement
    if not isinstance(statement.node, DEFINITIONS):
        return None
    snippet, name = programs.snippet(statement), statement.node.name
    try:
        with quietly():
            compile(snippet.source, "", "exec", dont_inherit=True)
    except SyntaxError as error:
        return Broken(
            statement.block.location(first_line(statement.node) + (error.lineno or 1) - 1), error.msg, name
        )
    for after in candidate.reaching.source.statements[statement.position + 1 : statement.position + 2]:
        slipped = isinstance(after.node, ast.Return) and after.block is statement.block
        if slipped and not any(isinstance(node, ast.Return | ast.Yield) for node in ast.walk(statement.node)):
            return Broken(after.location, "'return' outside function", name)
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
