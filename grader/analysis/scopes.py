"""Which global names a piece of code reads, and when: as it runs, or once its functions are called."""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from grader.analysis import targets

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_WITHOUT_NAMES = frozenset({"ctx", "op", "ops", "type_comment", "kind", "conversion", "simple"})


class Read(NamedTuple):
    """One use of a global name."""

    name: str
    line: int
    path: tuple[str, ...] = ()
    """The attributes that follow the name."""
    call: ast.Call | None = None


@dataclass
class Usage:
    """The globals that code reads as it runs and once it is called, and what else it does."""

    now: list[Read] = field(default_factory=list)
    later: list[Read] = field(default_factory=list)
    assigns: set[str] = field(default_factory=set)
    """Globals that its functions rebind."""
    changes: set[str] = field(default_factory=set)
    """Globals that its functions change in place."""
    imports: list[ast.Import | ast.ImportFrom] = field(default_factory=list)
    strings: list[str] = field(default_factory=list)
    loops: set[type] = field(default_factory=set)
    calls_argument: bool = False
    changes_argument: bool = False


@dataclass
class _Scope:
    kind: Literal["module", "class", "function", "comprehension"]
    pending: list[Any]
    parent: "_Scope | None" = None
    deferred: bool = False
    parameters: frozenset[str] = frozenset()
    bound: dict[str, int] = field(default_factory=dict)
    declared_global: set[str] = field(default_factory=set)
    reads: list[Read] = field(default_factory=list)
    changed: set[str] = field(default_factory=set)

    def owner(self, name: str, line: int = 0) -> "_Scope | None":
        """The scope that the name is local to. A class sees only what it has bound on earlier lines."""
        if self.kind == "class" and self.bound.get(name, line) < line:
            return self
        scope = self
        while scope.parent and name not in scope.declared_global:
            if scope.kind != "class" and (name in scope.bound or name in scope.parameters):
                return scope
            scope = scope.parent
        return None


def usage_of(nodes: Iterable[ast.AST]) -> Usage:
    usage = Usage()
    scopes = [_Scope("module", list(nodes))]
    for scope in scopes:
        _scan(scope, scopes, usage)
    for scope in scopes:
        reads = usage.later if scope.deferred else usage.now
        for read in scope.reads:
            if (owner := scope.owner(read.name, read.line)) is None:
                reads.append(read)
            elif read.call and not read.path and read.name in owner.parameters:
                usage.calls_argument = True
        if scope.deferred:
            usage.assigns |= scope.declared_global & scope.bound.keys()
            usage.changes |= {name for name in scope.changed if scope.owner(name) is None}
            usage.changes_argument |= bool(scope.changed & scope.parameters)
    usage.later.sort(key=lambda read: read.line)
    return usage


def parameters_of(arguments: ast.arguments) -> list[ast.arg]:
    listed = [
        *arguments.posonlyargs,
        *arguments.args,
        arguments.vararg,
        *arguments.kwonlyargs,
        arguments.kwarg,
    ]
    return [argument for argument in listed if argument]


def _scan(scope: _Scope, scopes: list[_Scope], usage: Usage) -> None:
    """Notes what one scope reads and binds. It does not recurse, since a pasted formula may be very deep."""
    pending = scope.pending
    while pending:
        node = pending.pop()
        kind = type(node)
        if kind is ast.Name:
            if type(node.ctx) is ast.Load:
                scope.reads.append(Read(node.id, node.lineno))
            else:
                scope.bound[node.id] = min(node.lineno, scope.bound.get(node.id, node.lineno))
        elif kind is ast.BinOp:
            pending += (node.left, node.right)
        elif kind is ast.Constant:
            if type(node.value) is str:
                usage.strings.append(node.value)
        elif kind is ast.Call:
            pending += node.args
            pending += node.keywords
            _read_path(scope, node.func, node)
        elif kind is ast.Attribute:
            _read_path(scope, node, None)
        elif kind in _FUNCTIONS or kind in _COMPREHENSIONS or kind is ast.ClassDef:
            scopes.append(_inner_scope(scope, node))
        elif isinstance(node, ast.AST):
            if not isinstance(node, ast.expr) or kind is ast.NamedExpr:
                _note(scope, node, usage)
            for name in node._fields:
                if name not in _WITHOUT_NAMES:
                    child = getattr(node, name, None)
                    pending += child if type(child) is list else (child,)


def _read_path(scope: _Scope, node: ast.expr, call: ast.Call | None) -> None:
    path: list[str] = []
    while type(node) is ast.Attribute:
        path.append(node.attr)
        node = node.value
    if type(node) is ast.Name:
        scope.reads.append(Read(node.id, node.lineno, tuple(reversed(path)), call))
    else:
        scope.pending.append(node)


def _note(scope: _Scope, node: ast.AST, usage: Usage) -> None:
    if isinstance(node, ast.Assign | ast.AugAssign | ast.Expr | ast.Delete):
        scope.changed.update(targets.changed(node))
        if isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name):
            scope.reads.append(Read(node.target.id, node.lineno))
    elif isinstance(node, ast.For | ast.While):
        usage.loops.add(type(node))
    elif isinstance(node, ast.Global):
        scope.declared_global.update(node.names)
    elif isinstance(node, ast.NamedExpr):
        while scope.kind == "comprehension" and scope.parent:
            scope = scope.parent
        scope.bound.setdefault(node.target.id, node.lineno)
    elif isinstance(node, ast.Import | ast.ImportFrom):
        usage.imports.append(node)
        scope.bound.update(dict.fromkeys(map(targets.imported_as, node.names), node.lineno))
    elif name := targets.captured(node):
        scope.bound.setdefault(name, 0)


def _inner_scope(outer: _Scope, node: Any) -> _Scope:
    if isinstance(node, _COMPREHENSIONS):
        first, *others = node.generators
        outer.pending.append(first.iter)
        results = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
        return _Scope("comprehension", [*results, first.target, *first.ifs, *others], outer, outer.deferred)
    if not isinstance(node, ast.Lambda):
        outer.bound.setdefault(node.name, node.lineno)
        outer.pending += node.decorator_list
    if isinstance(node, ast.ClassDef):
        outer.pending += (*node.bases, *node.keywords)
        return _Scope("class", list(node.body), outer, outer.deferred)
    parameters = parameters_of(node.args)
    outer.pending += (*node.args.defaults, *node.args.kw_defaults, getattr(node, "returns", None))
    outer.pending += (parameter.annotation for parameter in parameters)
    body = [node.body] if isinstance(node, ast.Lambda) else list(node.body)
    return _Scope("function", body, outer, True, frozenset(parameter.arg for parameter in parameters))


def imports_of(source: str, package: str = "") -> Iterator[str]:
    """The dotted names that source imports: for `from a import b`, both `a` and `a.b`."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package.rsplit(".", node.level - 1)[0] if node.level else ""
            module = ".".join(filter(None, (base, node.module)))
            yield from (module, *(f"{module}.{alias.name}" for alias in node.names))
