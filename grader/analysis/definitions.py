"""Which definition of a name counts, among all of a submission's files."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass

from grader.analysis import functions, targets
from grader.analysis.reaching_definitions import ReachingDefinitions
from grader.analysis.references import code_of
from grader.analysis.scopes import parameters_of
from grader.analysis.side_effects import SideEffects
from grader.analysis.sources import Source, is_library
from grader.analysis.statements import DEFINITIONS, FUNCTIONS, IMPORTS, Statement
from grader.feedback import Feedback, Location, where
from grader.submissions import messages
from grader.submissions.formats import is_named_as_code
from grader.submissions.parsing import Broken

_SPARE_COPY = re.compile(
    r"(?<![a-z])(copy|copia|old|viej[oa]|backup|bak|respaldo|draft|borrador|template|plantilla|tests?|pruebas?)"
    r"(?![a-z])"
)


@dataclass(frozen=True)
class Definition:
    """A function of the submission, as far as its header and body tell."""

    name: str
    location: Location
    parameters: tuple[str, ...]
    tag: str | None = None
    """The id in a `# optgrade: bfgs` comment."""
    has_loop: bool = True
    choices: tuple[str, ...] = ()
    """The texts that its parameters are compared with, as in `metodo == "bfgs"`."""


@dataclass(frozen=True)
class Candidate:
    """One file's definition of a name, or of a class's method."""

    reaching: ReachingDefinitions
    statement: Statement
    code: ast.AST
    """The function behind it, as far as it can be followed."""
    location: Location
    tag: str | None

    @property
    def is_stub(self) -> bool:
        return functions.is_stub(self.code)


def candidates(effects: SideEffects, name: str) -> list[Candidate]:
    """The best first."""
    found = [
        c for source in effects.sources.all if (c := _candidate(ReachingDefinitions(source, effects), name))
    ]
    return sorted(found, key=lambda candidate: _merit(candidate, found), reverse=True) if found[1:] else found


def _candidate(reaching: ReachingDefinitions, path: str) -> Candidate | None:
    name, _, method = path.partition(".")
    source, effects = reaching.source, reaching.effects
    bindings = effects.bindings(source, name)
    defining = [statement for statement in bindings if _is_callable(reaching, statement)]
    # What a call returns may be a function too.
    unknown = [c for c in bindings if isinstance(c.value, ast.Call | ast.Subscript | ast.IfExp | ast.Name)]
    if not defining and not (unknown := [c for c in unknown if not effects.is_experiment(source, c)]):
        return None
    statement = reaching.definition(name, defining or unknown)
    _, origin = effects.function(source, statement) or (source, statement)
    code, node = code_of(origin), origin.node
    if method and isinstance(code, ast.ClassDef):
        own = [inner for inner in _methods(source, code) if inner.name == method]
        if not own and not code.bases:
            return None
        code = node = own[-1] if own else code
    if not method and statement.value and name not in origin.binds:
        origin, node = statement, statement.node
    return Candidate(
        reaching, statement, code, origin.block.location(node.lineno), functions.tag_of(node, origin.block)
    )


def _methods(source: Source, cls: ast.ClassDef) -> list[ast.FunctionDef | ast.AsyncFunctionDef]:
    classes = [statement.node for statement in source.statements if isinstance(statement.node, ast.ClassDef)]
    return functions.with_inherited(cls, classes)


def _is_callable(reaching: ReachingDefinitions, statement: Statement) -> bool:
    if (
        isinstance(statement.node, ast.ImportFrom)
        and not statement.node.level
        and is_library(statement.node.module or "")
    ):
        return True
    return reaching.effects.function(reaching.source, statement) is not None


def is_spare_copy(source: Source) -> bool:
    return bool(_SPARE_COPY.search(str(source.path).lower()))


def _merit(candidate: Candidate, rivals: list[Candidate]) -> tuple[object, ...]:
    source = candidate.reaching.source
    return (
        not candidate.is_stub,
        isinstance(candidate.code, (*DEFINITIONS, ast.Lambda)),
        not is_spare_copy(source),
        is_named_as_code(source.path.name),
        any(rival.code is candidate.code and rival is not candidate for rival in rivals),
        not isinstance(candidate.statement.node, IMPORTS),
        source.copy_number,
        -len(source.path.parts),
        len(source.statements),
    )


def notes_on_choice(name: str, ranked: list[Candidate], broken: list[Broken]) -> Iterator[Feedback]:
    """Which definition was used, where there was a choice."""
    best = ranked[0]
    own = best.reaching.source.bindings.get(name, [])
    written = [c for c in own if isinstance(code_of(c), (*DEFINITIONS, ast.Lambda))]
    if len(written) > 1 and written[-1] is best.statement:
        yield messages.LAST_DEFINITION.about(best.location, name=name, count=len(written))
    elif len(written) > 1:
        other = next(statement for statement in reversed(written) if statement is not best.statement)
        yield messages.CHOSEN_DEFINITION.about(best.location, name=name, other=where(other.location))
    for rival in [rival for rival in ranked if rival.code is not best.code and not rival.is_stub][:1]:
        yield messages.CHOSEN_DEFINITION.about(best.location, name=name, other=where(rival.location))
    for fault in broken[-1:]:
        yield messages.EARLIER_DEFINITION.about(
            fault.location, name=name, error=fault.error, used=where(best.location)
        )


def all_definitions(effects: SideEffects) -> Iterator[Definition]:
    names = dict.fromkeys(name for source in effects.sources.all for name in _function_names(effects, source))
    for name in names:
        for best in candidates(effects, name)[:1]:
            if isinstance(best.code, functions.Function):
                own = _parameters(best, is_method="." in name)
                parameters = dict.fromkeys((*own, *_constructor_parameters(best, name)))
                traits = functions.has_loop(best.code), functions.choices(best.code, own)
                yield Definition(name, best.location, tuple(parameters), best.tag, *traits)


def _constructor_parameters(method: Candidate, path: str) -> tuple[str, ...]:
    """The parameters of a method's constructor, which it takes too since it is called on a new instance."""
    init = _candidate(method.reaching, f"{path.partition('.')[0]}.__init__") if "." in path else None
    return _parameters(init, is_method=True) if init and isinstance(init.code, FUNCTIONS) else ()


def _function_names(effects: SideEffects, source: Source) -> Iterator[str]:
    for statement in source.statements:
        if isinstance(node := statement.node, ast.ClassDef):
            yield from (
                f"{node.name}.{m.name}"
                for m in _methods(source, node)
                if m.name == "__call__" or not m.name.endswith("__")
            )
        elif statement.binds and not statement.in_loop and effects.function(source, statement):
            yield from statement.binds


def _parameters(candidate: Candidate, *, is_method: bool) -> tuple[str, ...]:
    code, value = candidate.code, candidate.statement.value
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
