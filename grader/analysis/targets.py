"""The names that one statement binds or changes, from its shape alone."""

import ast
from collections.abc import Iterator

_IN_PLACE = frozenset(
    {"fill_diagonal", "shuffle", "copyto", "put", "putmask", "place", "at", "setattr", "next"}
    | {"heappush", "heappop", "heapify", "insort", "setitem"}
)


def base_name(node: ast.AST) -> str | None:
    """The name that an expression starts from: `A` in `A.T[0].fill(1)`."""
    while isinstance(node, ast.Attribute | ast.Subscript | ast.Call):
        node = node.func if isinstance(node, ast.Call) else node.value
    return node.id if isinstance(node, ast.Name) else None


def last_name(node: ast.AST) -> str:
    """The name that an expression ends with: `seed` in `np.random.seed(0)`."""
    while isinstance(node, ast.Call):
        node = node.func
    return node.attr if isinstance(node, ast.Attribute) else node.id if isinstance(node, ast.Name) else ""


def imported_as(alias: ast.alias) -> str:
    return alias.asname or alias.name.partition(".")[0]


def captured(node: ast.AST) -> str | None:
    if isinstance(node, ast.ExceptHandler | ast.MatchAs | ast.MatchStar):
        return node.name
    return node.rest if isinstance(node, ast.MatchMapping) else None


def bound(node: ast.stmt) -> list[str]:
    """The names that it binds; for a compound statement, those of its header."""
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
        return [node.name]
    if isinstance(node, ast.Import | ast.ImportFrom):
        return [imported_as(alias) for alias in node.names]
    if isinstance(node, ast.AugAssign | ast.Delete):
        return []
    return [target.id for target in _targets(node) if isinstance(target, ast.Name)]


def changed(node: ast.stmt) -> list[str]:
    """The names whose values it may change in place."""
    touched: list[ast.expr]
    if isinstance(node, ast.AugAssign):
        touched = [node.target]
    elif isinstance(node, ast.Expr) and isinstance(call := node.value, ast.Call):
        touched = [keyword.value for keyword in call.keywords if keyword.arg == "out"]
        if isinstance(call.func, ast.Attribute):
            touched.append(call.func)
        if last_name(call) in _IN_PLACE:
            touched += call.args[:1]
    elif isinstance(node, ast.Expr) and isinstance(node.value, ast.ListComp):
        return changed(ast.Expr(node.value.elt))
    else:
        touched = [target for target in _targets(node) if not isinstance(target, ast.Name)]
    return [name for target in touched if (name := _owner(target))]


def _owner(node: ast.expr) -> str | None:
    """As `base_name`, except that `Solver(f).run()` changes a new object and not the class."""
    while isinstance(node, ast.Attribute | ast.Subscript | ast.Call):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            return None
        node = node.func if isinstance(node, ast.Call) else node.value
    return base_name(node)


def _targets(node: ast.stmt) -> Iterator[ast.expr]:
    pending: list[ast.expr] = []
    if isinstance(node, ast.Assign | ast.Delete):
        pending += node.targets
    elif isinstance(node, ast.For) or (isinstance(node, ast.AnnAssign) and node.value):
        pending.append(node.target)
    elif isinstance(node, ast.With):
        pending += (item.optional_vars for item in node.items if item.optional_vars)
    elif type(node).__name__ == "TypeAlias":
        pending.append(vars(node)["name"])
    for target in pending:
        if isinstance(target, ast.Tuple | ast.List):
            pending += target.elts
        elif isinstance(target, ast.Starred):
            pending.append(target.value)
        else:
            yield target
