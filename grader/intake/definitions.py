"""Which definition of a name counts, among all of a submission's files."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass

from grader.intake import functions, messages, targets
from grader.intake.clauses import DEFINITIONS, FUNCTIONS, IMPORTS, Clause
from grader.intake.history import History
from grader.intake.meanings import Meanings
from grader.intake.parsing import Broken
from grader.intake.references import code_of
from grader.intake.remarks import Remark, where
from grader.intake.scopes import parameters_of
from grader.intake.sources import Source, is_library
from grader.sandbox.protocol import Place

_SPARE_COPY = re.compile(
    r"(?<![a-z])(copy|copia|old|viej[oa]|backup|bak|respaldo|draft|borrador|template|plantilla|tests?|pruebas?)"
    r"(?![a-z])"
)


@dataclass(frozen=True)
class Definition:
    name: str
    place: Place
    parameters: tuple[str, ...]
    tag: str | None = None
    """The id in a `# optgrade: bfgs` comment."""
    has_loop: bool = True
    choices: tuple[str, ...] = ()
    """The texts that its parameters are compared with, as in `metodo == "bfgs"`."""


@dataclass(frozen=True)
class Candidate:
    """One file's definition of a name, or of a class's method."""

    history: History
    clause: Clause
    code: ast.AST
    """The function behind it, as far as it can be followed."""
    place: Place
    tag: str | None

    @property
    def is_stub(self) -> bool:
        return functions.is_stub(self.code)


def candidates(meanings: Meanings, name: str) -> list[Candidate]:
    """The best first."""
    found = [c for source in meanings.sources.all if (c := _candidate(History(source, meanings), name))]
    return sorted(found, key=lambda candidate: _merit(candidate, found), reverse=True) if found[1:] else found


def _candidate(history: History, path: str) -> Candidate | None:
    name, _, method = path.partition(".")
    source, meanings = history.source, history.meanings
    bindings = meanings.bindings(source, name)
    defining = [clause for clause in bindings if _is_callable(history, clause)]
    # What a call returns may be a function too.
    unknown = [c for c in bindings if isinstance(c.value, ast.Call | ast.Subscript | ast.IfExp | ast.Name)]
    if not defining and not (unknown := [c for c in unknown if not meanings.is_experiment(source, c)]):
        return None
    clause = history.definition(name, defining or unknown)
    _, origin = meanings.function(source, clause) or (source, clause)
    code, node = code_of(origin), origin.node
    if method and isinstance(code, ast.ClassDef):
        own = [inner for inner in functions.methods(code) if inner.name == method]
        if not own and not code.bases:
            return None
        code = node = own[-1] if own else code
    if not method and clause.value and name not in origin.binds:
        origin, node = clause, clause.node
    return Candidate(
        history, clause, code, origin.block.place(node.lineno), functions.tag_of(node, origin.block)
    )


def _is_callable(history: History, clause: Clause) -> bool:
    if (
        isinstance(clause.node, ast.ImportFrom)
        and not clause.node.level
        and is_library(clause.node.module or "")
    ):
        return True
    return history.meanings.function(history.source, clause) is not None


def _merit(candidate: Candidate, rivals: list[Candidate]) -> tuple[object, ...]:
    source = candidate.history.source
    return (
        not candidate.is_stub,
        isinstance(candidate.code, (*DEFINITIONS, ast.Lambda)),
        not _SPARE_COPY.search(str(source.path).lower()),
        any(rival.code is candidate.code and rival is not candidate for rival in rivals),
        not isinstance(candidate.clause.node, IMPORTS),
        source.copy_number,
        -len(source.path.parts),
        len(source.clauses),
    )


def remarks_on(name: str, ranked: list[Candidate], broken: list[Broken]) -> Iterator[Remark]:
    """Which definition was used, where there was a choice."""
    best = ranked[0]
    own = best.history.source.bindings.get(name, [])
    written = [c for c in own if isinstance(code_of(c), (*DEFINITIONS, ast.Lambda))]
    if len(written) > 1 and written[-1] is best.clause:
        yield messages.LAST_DEFINITION.about(best.place, name=name, count=len(written))
    elif len(written) > 1:
        other = next(clause for clause in reversed(written) if clause is not best.clause)
        yield messages.CHOSEN_DEFINITION.about(best.place, name=name, other=where(other.place))
    for rival in [rival for rival in ranked if rival.code is not best.code and not rival.is_stub][:1]:
        yield messages.CHOSEN_DEFINITION.about(best.place, name=name, other=where(rival.place))
    for fault in broken[-1:]:
        yield messages.EARLIER_DEFINITION.about(
            fault.place, name=name, error=fault.error, used=where(best.place)
        )


def all_definitions(meanings: Meanings) -> Iterator[Definition]:
    names = dict.fromkeys(
        name for source in meanings.sources.all for name in _function_names(meanings, source)
    )
    for name in names:
        for best in candidates(meanings, name)[:1]:
            if isinstance(best.code, functions.Function):
                own = _parameters(best, is_method="." in name)
                parameters = dict.fromkeys((*own, *_constructor_parameters(best, name)))
                traits = functions.has_loop(best.code), functions.choices(best.code, own)
                yield Definition(name, best.place, tuple(parameters), best.tag, *traits)


def _constructor_parameters(method: Candidate, path: str) -> tuple[str, ...]:
    """A method is called on a new instance, so it takes these too."""
    init = _candidate(method.history, f"{path.partition('.')[0]}.__init__") if "." in path else None
    return _parameters(init, is_method=True) if init and isinstance(init.code, FUNCTIONS) else ()


def _function_names(meanings: Meanings, source: Source) -> Iterator[str]:
    for clause in source.clauses:
        if isinstance(node := clause.node, ast.ClassDef):
            yield from (
                f"{node.name}.{m.name}" for m in functions.methods(node) if not m.name.startswith("_")
            )
        elif clause.binds and not clause.in_loop and meanings.function(source, clause):
            yield from clause.binds


def _parameters(candidate: Candidate, *, is_method: bool) -> tuple[str, ...]:
    code, value = candidate.code, candidate.clause.value
    assert isinstance(code, functions.Function)
    names = [p.arg for p in parameters_of(code.args) if p not in (code.args.vararg, code.args.kwarg)]
    if (
        is_method
        and isinstance(code, FUNCTIONS)
        and "staticmethod" not in map(targets.last_name, code.decorator_list)
    ):
        return tuple(names[1:])
    if isinstance(value, ast.Call) and targets.last_name(value) == "partial":
        fixed = {keyword.arg for keyword in value.keywords}
        return tuple(name for name in names[max(len(value.args) - 1, 0) :] if name not in fixed)
    return tuple(names)
