"""What is slow enough to avoid, and what is cheap and worth running although no name leads to it."""

import ast
import re
from collections.abc import Collection, Iterator

from grader.intake import targets
from grader.intake.clauses import DEFINITIONS, FUNCTIONS, IMPORTS, Clause
from grader.intake.history import History
from grader.intake.scopes import usage_of

_SETTINGS = frozenset(
    {"seterr", "setrecursionlimit", "set_printoptions", "filterwarnings", "simplefilter", "set_default_dtype"}
    | {"seed", "manual_seed", "update", "dps", "prec"}
)
_ALWAYS_PASSED = re.compile(r"x(_?(0|k|init|inicial|start))?|start|punto_inicial|A|b|Q")
_SHORT_RANGE = 1000
_LARGE_NUMBER = re.compile(r"(?<![\w.])(\d[\d_]{3,}+(?!\.)|10 ?\*\* ?\d|\de\+?\d)")
_READS_FILE = re.compile(r"\b(open|load\w*|genfromtxt|read_\w+|imread|mmread|fetch_\w+)\(")


def runs_experiment(history: History, chain: list[Clause]) -> bool:
    return any(history.meanings.is_experiment(history.source, clause) for clause in _behind(history, chain))


def may_be_slow(history: History, chain: list[Clause]) -> bool:
    if not chain or history.meanings.defines(history.source, chain[0]):
        return False
    return any(_is_slow(history, clause) for clause in _behind(history, chain))


def _is_slow(history: History, clause: Clause) -> bool:
    if _is_long_loop(clause.node) or history.meanings.is_experiment(history.source, clause):
        return True
    if any(callee.usage.loops for callee in history.meanings.called(history.source, clause)):
        return not history.meanings.builds_object(history.source, clause)
    if not any(read.call for read in clause.usage.now) or isinstance(clause.node, DEFINITIONS):
        return False
    sizes = (
        need.text for read in clause.usage.now for need in history.before(read.name, clause)[:1] if need.value
    )
    return bool(_READS_FILE.search(clause.text)) or any(map(_LARGE_NUMBER.search, (clause.text, *sizes)))


def _behind(history: History, chain: list[Clause]) -> Iterator[Clause]:
    """The clauses, and all that they read as they run."""
    seen, pending = set(chain), list(chain)
    for clause in pending:
        yield clause
        needs = [need for read in clause.usage.now for need in history.before(read.name, clause)]
        for need in (*needs, *clause.ancestors()):
            history.meanings.spend(history.source)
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


def slow_defaults(history: History, function: Clause) -> list[ast.expr]:
    """As in `x0=result.x`. The start and the problem are always passed, so their defaults are never used."""
    if not isinstance(function.node, FUNCTIONS):
        return []
    arguments = function.node.args
    parameters = reversed([*arguments.posonlyargs, *arguments.args])
    return [
        default
        for parameter, default in zip(parameters, reversed(arguments.defaults), strict=False)
        if _ALWAYS_PASSED.fullmatch(parameter.arg)
        and any(may_be_slow(history, history.before(r.name, function)) for r in usage_of([default]).now)
    ]


def is_probe(clause: Clause) -> bool:
    """Whether a statement in a `try` is there to find out if it fails."""
    if isinstance(clause.node, ast.Expr):
        return targets.base_name(clause.node.value) == "get_ipython" or isinstance(
            clause.node.value, ast.Name
        )
    return isinstance(clause.node, (*IMPORTS, ast.Raise, ast.Assert))


def set_up(history: History, function: Clause | None, kept: Collection[Clause]) -> list[Clause]:
    """Future imports, and settings of libraries such as `np.seterr(...)`."""
    found = []
    for clause in history.source.clauses:
        node = clause.node
        if isinstance(node, ast.ImportFrom) and node.module == "__future__":
            found.append(clause)
        elif isinstance(node, ast.Expr | ast.Assign):
            subject = node.value if isinstance(node, ast.Expr) else node.targets[0]
            if targets.last_name(subject) not in _SETTINGS or clause.in_loop:
                continue
            bindings = history.source.bindings.get(targets.base_name(subject) or "", [])
            if any(isinstance(c.node, IMPORTS) for c in bindings) and _matters(
                clause, subject, function, kept
            ):
                found += [] if runs_experiment(history, [clause]) else [clause]
    return found


def _matters(setting: Clause, subject: ast.expr, function: Clause | None, kept: Collection[Clause]) -> bool:
    name = targets.last_name(subject)
    if name == "update":
        return "jax_" in setting.text
    if name.endswith("seed"):
        return any("rand" in clause.text for clause in kept)
    if function is None:
        return not setting.guarded
    # Warnings made into errors for a later experiment would break a function that does not expect them.
    is_strict = not {"raise", "error"}.isdisjoint(setting.usage.strings)
    return not is_strict or any("except" in clause.text for clause in kept)
