"""Printing and plotting inside a function cost nothing: no error, no oracle call and no time.

Each statement that only shows something, or only feeds one that does, is wrapped in `with __aside__(...)`.
"""

import ast
import builtins
import re
from collections.abc import Iterator
from typing import Literal

import numpy as np

NAME = "__aside__"
Kind = Literal["print", "plot"]

_MAY_SHOW = re.compile(r"print|display|log(g\w+)?\.|plt|plot|contour|scatter|semilog|\bax|\bfig")
_PRINTS = re.compile(r"p?print|display|log|logger|logging")
_PLOTS = re.compile(r"plt|pyplot|pylab|sns|ax(\d*|3d|s|es)|fig\d*|plot|contourf?|scatter|semilogy")
_NUMERICS = ("np", "numpy", "math", "LA", "la", "linalg", "norm", "sqrt", "linspace", "meshgrid")
_WITHOUT_EFFECTS = {*vars(builtins), *_NUMERICS, "pd", "tabulate"}
_WITHOUT_EFFECTS -= {"next", "exec", "eval", "setattr", "open", "input", "exit", "quit"}
_PLAIN_METHODS = {"append", *dir(str), *dir(np.ndarray)} - {"fill", "sort", "put", "resize", "partition"}
_Function = ast.FunctionDef | ast.AsyncFunctionDef


def set_aside(source: str, file_name: str) -> str | ast.Module:
    """What to compile. Every line keeps its number."""
    if "def " not in source or not _MAY_SHOW.search(source):
        return source
    tree = ast.parse(source, file_name)
    for function in list(_functions(tree)):
        plots = _showing(function, prints=False)
        # Where nothing is returned, what is printed is the answer.
        shown = _showing(function, prints=True) if _gives_a_value(function) else plots
        _wrap(function, {node: "plot" if node in plots else "print" for node in shown})
    return tree


def _functions(owner: ast.AST) -> Iterator[_Function]:
    for node in _inner_statements(owner):
        yield from [node] if isinstance(node, _Function) else []
        yield from _functions(node)


def _inner_statements(owner: ast.AST) -> Iterator[ast.AST]:
    """Those directly inside it, found without a look at any expression."""
    for field in ("body", "handlers", "cases", "orelse", "finalbody"):
        yield from getattr(owner, field, ())


def _gives_a_value(function: _Function) -> bool:
    return any(isinstance(node, ast.Return | ast.Yield) and node.value for node in ast.walk(function))


def _showing(function: _Function, *, prints: bool) -> set[ast.stmt]:
    statements = list(_statements(function))
    if not any(_shows(node, prints=prints) for node in statements):
        return set()
    parameters = {node.arg for node in ast.walk(function.args) if isinstance(node, ast.arg)}
    nodes = list(ast.walk(function))
    shared = {name for n in nodes if isinstance(n, ast.Global | ast.Nonlocal) for name in n.names}
    found = {node for node in statements if _shows(node, prints=prints) and _is_harmless(node, parameters)}
    reads = list(_reads(nodes))
    while found:
        aside = {inner for node in found for inner in ast.walk(node)}
        only_shown = {r.id for r in reads if r in aside} - {r.id for r in reads if r not in aside}
        only_shown -= parameters | shared
        serving = {node for node in statements if _serves(node, found, only_shown)} - found
        more = {node for node in serving if _is_harmless(node, parameters)}
        if not more:
            break
        found |= more
    return found


def _statements(owner: ast.AST) -> Iterator[ast.stmt]:
    """Without those of the functions and classes inside it."""
    for node in _inner_statements(owner):
        if isinstance(node, ast.stmt | ast.ExceptHandler) and not isinstance(node, _Function | ast.ClassDef):
            yield from [node] if isinstance(node, ast.stmt) else []
            yield from _statements(node)


def _is_harmless(statement: ast.stmt, parameters: set[str]) -> bool:
    """It calls nothing of the student's own, which might be a step of the method."""
    for node in ast.walk(statement):
        if isinstance(node, ast.Yield | ast.YieldFrom | ast.Await | ast.NamedExpr):
            return False
        if isinstance(node, ast.Call) and getattr(node.func, "attr", "") not in _PLAIN_METHODS:
            base = _base(node.func)
            is_oracle = isinstance(node.func, ast.Name) and base in parameters
            if not (
                is_oracle or base in _WITHOUT_EFFECTS or _PLOTS.fullmatch(base) or _PRINTS.fullmatch(base)
            ):
                return False
    return True


def _shows(node: ast.stmt, *, prints: bool) -> bool:
    if not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Call)):
        return False
    if getattr(node.value.func, "attr", "") in ("append", "extend", "insert"):
        return False  # A list of the student's own, though it is called `log` or `axs`.
    base = _base(node.value)
    return bool(_PLOTS.fullmatch(base) or (prints and _PRINTS.fullmatch(base)))


def _serves(node: ast.stmt, found: set[ast.stmt], only_shown: set[str]) -> bool:
    if isinstance(node, ast.If | ast.For):
        return {*node.body, *node.orelse} <= found
    written = {_base(target) for target in _written(node)}
    return bool(written) and written <= only_shown


def _written(node: ast.AST) -> list[ast.expr]:
    match node:
        case ast.Assign(targets):
            return [part for target in targets for part in getattr(target, "elts", [target])]
        case ast.AugAssign(target) | ast.Expr(ast.Call(ast.Attribute(target, "append"))):
            return [target]
    return []


def _reads(nodes: list[ast.AST]) -> Iterator[ast.Name]:
    """Filling an array or a list is no use of it."""
    filled = {_innermost(target) for node in nodes if isinstance(node, ast.stmt) for target in _written(node)}
    for node in nodes:
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) and node not in filled:
            yield node


def _innermost(node: ast.expr) -> ast.expr:
    while isinstance(node, ast.Attribute | ast.Subscript | ast.Call):
        node = node.func if isinstance(node, ast.Call) else node.value
    return node


def _base(node: ast.expr) -> str:
    return getattr(_innermost(node), "id", "")


def _wrap(owner: ast.AST, kinds: dict[ast.stmt, Kind], within: Kind | None = None) -> None:
    """Only the outermost of a kind, so that one error ends a whole loop."""
    for field in ("body", "orelse", "finalbody", "handlers"):
        for index, node in enumerate(block := getattr(owner, field, [])):
            if not isinstance(node, _Function | ast.ClassDef):
                _wrap(node, kinds, kinds.get(node, within))
            if kinds.get(node, within) != within:
                enter = ast.Call(ast.Name(NAME, ast.Load()), [ast.Constant(kinds[node])], [])
                block[index] = ast.copy_location(ast.With([ast.withitem(enter)], [node]), node)
                for part in (enter, enter.func, *enter.args):
                    ast.copy_location(part, node)
