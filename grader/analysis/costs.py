"""What is slow enough to avoid, and what is cheap and worth running although no name leads to it."""

import ast
import re
from collections.abc import Collection, Iterator

from grader.analysis import targets
from grader.analysis.reaching_definitions import ReachingDefinitions
from grader.analysis.scopes import usage_of
from grader.analysis.statements import DEFINITIONS, FUNCTIONS, IMPORTS, Statement

_SETTINGS = frozenset(
    {"seterr", "setrecursionlimit", "set_printoptions", "filterwarnings", "simplefilter", "set_default_dtype"}
    | {"seed", "manual_seed", "update", "dps", "prec"}
)
_ALWAYS_PASSED = re.compile(r"x(_?(0|k|init|inicial|start))?|start|punto_inicial|A|b|Q")
_SHORT_RANGE = 1000
_READS_FILE = re.compile(r"open|load\w*|genfromtxt|read_\w+|imread|mmread|fetch_\w+")


def runs_experiment(reaching: ReachingDefinitions, chain: list[Statement]) -> bool:
    return any(
        reaching.effects.is_experiment(reaching.source, statement) for statement in _behind(reaching, chain)
    )


def may_be_slow(reaching: ReachingDefinitions, chain: list[Statement]) -> bool:
    if not chain or reaching.effects.defines(reaching.source, chain[0]):
        return False
    return any(_is_slow(reaching, statement) for statement in _behind(reaching, chain))


def _is_slow(reaching: ReachingDefinitions, statement: Statement) -> bool:
    if _is_long_loop(statement.node) or reaching.effects.is_experiment(reaching.source, statement):
        return True
    if any(callee.usage.loops for callee in reaching.effects.called(reaching.source, statement)):
        return not reaching.effects.builds_object(reaching.source, statement)
    if not any(read.call for read in statement.usage.now) or isinstance(statement.node, DEFINITIONS):
        return False
    sizes = (
        need
        for read in statement.usage.now
        for need in reaching.before(read.name, statement)[:1]
        if need.value
    )
    nodes = [node for one in (statement, *sizes) for own in one.own_nodes() for node in ast.walk(own)]
    return any(map(_is_costly, nodes))


def _is_costly(node: ast.AST) -> bool:
    """Whether it reads a file, or is a number large enough to size a big problem."""
    match node:
        case ast.Constant(int(size) | float(size)):
            return size >= _SHORT_RANGE
        case ast.BinOp(ast.Constant(10), ast.Pow(), ast.Constant()):
            return True
    return isinstance(node, ast.Call) and bool(_READS_FILE.fullmatch(targets.last_name(node)))


def _behind(reaching: ReachingDefinitions, chain: list[Statement]) -> Iterator[Statement]:
    """The statements, and all that they read as they run."""
    seen, pending = set(chain), list(chain)
    for statement in pending:
        yield statement
        needs = [need for read in statement.usage.now for need in reaching.before(read.name, statement)]
        for need in (*needs, *statement.ancestors()):
            reaching.effects.spend(reaching.source)
            if need not in seen:
                seen.add(need)
                pending.append(need)


def _is_long_loop(node: ast.stmt) -> bool:
    if not isinstance(node, ast.For) or isinstance(node.iter, ast.List | ast.Tuple):
        return isinstance(node, ast.While)
    bounds = node.iter.args if isinstance(node.iter, ast.Call) else [node.iter]
    return not bounds or not all(
        isinstance(b, ast.Constant) and isinstance(b.value, int) and b.value <= _SHORT_RANGE for b in bounds
    )


def slow_defaults(reaching: ReachingDefinitions, function: Statement) -> list[ast.expr]:
    """The defaults that take an experiment to build, as `x0=result.x` does, and are never needed."""
    if not isinstance(function.node, FUNCTIONS):
        return []
    arguments = function.node.args
    parameters = reversed([*arguments.posonlyargs, *arguments.args])
    return [
        default
        for parameter, default in zip(parameters, reversed(arguments.defaults), strict=False)
        if _ALWAYS_PASSED.fullmatch(parameter.arg)
        and any(may_be_slow(reaching, reaching.before(r.name, function)) for r in usage_of([default]).now)
    ]


def is_probe(statement: Statement) -> bool:
    """Whether a statement in a `try` is there to find out if it fails."""
    if isinstance(statement.node, ast.Expr):
        return targets.base_name(statement.node.value) == "get_ipython" or isinstance(
            statement.node.value, ast.Name
        )
    return isinstance(statement.node, (*IMPORTS, ast.Raise, ast.Assert))


def set_up(
    reaching: ReachingDefinitions, function: Statement | None, kept: Collection[Statement]
) -> list[Statement]:
    """Future imports, and settings of libraries such as `np.seterr(...)`."""
    found = []
    for statement in reaching.source.statements:
        node = statement.node
        if isinstance(node, ast.ImportFrom) and node.module == "__future__":
            found.append(statement)
        elif isinstance(node, ast.Expr | ast.Assign):
            subject = node.value if isinstance(node, ast.Expr) else node.targets[0]
            if targets.last_name(subject) not in _SETTINGS or statement.in_loop:
                continue
            bindings = reaching.source.bindings.get(targets.base_name(subject) or "", [])
            if any(isinstance(c.node, IMPORTS) for c in bindings) and _matters(
                statement, subject, function, kept
            ):
                found += [] if runs_experiment(reaching, [statement]) else [statement]
    return found


def _matters(
    setting: Statement, subject: ast.expr, function: Statement | None, kept: Collection[Statement]
) -> bool:
    name = targets.last_name(subject)
    if name == "update":
        return any(text.startswith("jax_") for text in setting.usage.strings)
    if name.endswith("seed"):
        return any("rand" in name for statement in kept for name in _names_read(statement))
    if function is None:
        return not setting.guarded
    # Warnings made into errors for a later experiment would break a function that does not expect them.
    is_strict = not {"raise", "error"}.isdisjoint(setting.usage.strings)
    return not is_strict or any(isinstance(n, ast.ExceptHandler) for s in kept for n in ast.walk(s.node))


def _names_read(statement: Statement) -> Iterator[str]:
    """The globals that it reads, and their attributes."""
    for read in (*statement.usage.now, *statement.usage.later):
        yield from (read.name, *read.path)
