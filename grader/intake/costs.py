"""What is slow enough to avoid, and what is cheap and worth running although no name leads to it."""

import ast
from collections.abc import Collection, Iterator

from grader.intake import targets
from grader.intake.clauses import IMPORTS, Clause
from grader.intake.history import History

_SETTINGS = frozenset(
    {"seterr", "setrecursionlimit", "set_printoptions", "filterwarnings", "simplefilter", "set_default_dtype"}
    | {"seed", "manual_seed", "update", "dps", "prec"}
)
_SHORT_RANGE = 1000


def runs_experiment(history: History, chain: list[Clause]) -> bool:
    return any(history.meanings.is_experiment(history.source, clause) for clause in _behind(history, chain))


def may_be_slow(history: History, chain: list[Clause]) -> bool:
    if not chain or history.meanings.defines(history.source, chain[0]):
        return False
    return any(
        _is_long_loop(clause.node) or history.meanings.is_experiment(history.source, clause)
        for clause in _behind(history, chain)
    )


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
                found += [] if may_be_slow(history, [clause]) else [clause]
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
