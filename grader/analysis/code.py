"""A function with its helpers as a syntax tree, and the questions that grading asks of it.

No answer depends on layout, comments, prints or the names of local variables.
"""

import ast
import copy
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import TypeVar

from grader.analysis.functions import with_inherited
from grader.analysis.targets import last_name

Node = TypeVar("Node", bound=ast.AST)
_Scope = ast.FunctionDef | ast.Lambda | ast.Module

_PRINTS = ("print", "pprint", "display")


class Code:
    """`arguments` maps each of the function's parameters to the statement's argument that it receives."""

    def __init__(self, source: str = "", function: str = "", arguments: Mapping[str, str] | None = None):
        self.source, self.function, self.arguments = source, function, arguments or {}

    @cached_property
    def parents(self) -> Mapping[ast.AST, ast.AST]:
        """Every node, and the one that holds it."""
        return _parents(self.source)

    def all(self, kind: type[Node]) -> list[Node]:
        """The nodes of one class."""
        return [node for node in self.parents if isinstance(node, kind)]

    def calls(self, *names: str) -> list[ast.Call]:
        """The calls of a function or method with one of these names, as `det` in `np.linalg.det(A)`."""
        return [call for call in self.all(ast.Call) if last_name(call) in names]

    @cached_property
    def functions(self) -> Mapping[str, ast.FunctionDef]:
        return {node.name: node for node in self.all(ast.FunctionDef)}

    def methods_of(self, name: str) -> list[ast.FunctionDef]:
        """Those of a class, the inherited ones first."""
        classes = self.all(ast.ClassDef)
        methods = (method for cls in classes if cls.name == name for method in with_inherited(cls, classes))
        return [method for method in methods if isinstance(method, ast.FunctionDef)]

    @cached_property
    def definition(self) -> ast.FunctionDef | None:
        """The graded function's `def`, if it has one. A name that merely stands for another is followed."""
        owner, _, name = self.function.rpartition(".")
        methods = reversed(self.methods_of(owner))
        own = next((m for m in methods if isinstance(m, ast.FunctionDef) and m.name == name), None)
        aliases = [value.id for value in self._global(name) if isinstance(value, ast.Name)]
        return own or next((self.functions[n] for n in (*aliases, name) if n in self.functions), None)

    def parameter_count(self, function: str) -> int | None:
        """How many parameters a global function has. None for a name that is no `def` or `lambda`."""
        lambdas = (value for value in self._global(function) if isinstance(value, ast.Lambda))
        found = self.functions.get(function) or next(lambdas, None)
        return len(found.args.args) if found else None

    def ancestors(self, node: ast.AST) -> Iterator[ast.AST]:
        """The nodes around it, the nearest first."""
        while node in self.parents:
            yield (node := self.parents[node])

    def origins(self, node: ast.expr) -> list[ast.expr]:
        """The expression, and what it may stand for: all that is assigned, passed or copied to it."""
        found = [node]
        for expression in found:
            if isinstance(expression, ast.Name) and (scope := self._scope_of(expression)):
                values = (*_bindings(scope).get(expression.id, ()), *self._passed(scope, expression.id))
                found += [value for value in values if value not in found]
            elif (original := _copied(expression)) and original not in found:
                found.append(original)
        return found

    def argument_in(self, node: ast.expr) -> str:
        """The statement's argument that the expression stands for, if it is one."""
        names = (origin for origin in self.origins(node) if isinstance(origin, ast.Name))
        own = (name.id for name in names if self._scope_of(name) is self.definition)
        return next((self.arguments[name] for name in own if name in self.arguments), "")

    def is_local(self, name: ast.Name) -> bool:
        """Whether it is a function's own variable, as opposed to a parameter or a global."""
        scope = self._scope_of(name)
        return isinstance(scope, ast.FunctionDef) and name.id not in _parameters(scope)

    def _scope_of(self, name: ast.Name) -> _Scope | None:
        scopes = (outer for outer in self.ancestors(name) if isinstance(outer, _Scope))
        return next((s for s in scopes if name.id in _parameters(s) or name.id in _bindings(s)), None)

    def _global(self, name: str) -> list[ast.expr]:
        module = next(iter(self.parents.values()), None)
        return _bindings(module).get(name, []) if isinstance(module, ast.Module) else []

    def _passed(self, scope: _Scope, name: str) -> Iterator[ast.expr]:
        names = [parameter for parameter in _parameters(scope) if parameter != "self"]
        for call in self.calls(scope.name) if isinstance(scope, ast.FunctionDef) and name in names else ():
            yield from call.args[names.index(name) :][:1]
            yield from (keyword.value for keyword in call.keywords if keyword.arg == name)


def is_same(first: ast.AST, second: ast.AST) -> bool:
    """Whether two expressions are written alike."""
    return ast.unparse(first) == ast.unparse(second)


def transposed(node: ast.AST) -> ast.expr | None:
    """`A`, if the node is `A.T`, `A.transpose()` or `np.transpose(A)`."""
    match node:
        case ast.Attribute(operand, "T") | ast.Call(ast.Attribute(operand, "transpose"), []):
            return operand
        case ast.Call(function, [operand]) if last_name(function) == "transpose":
            return operand
    return None


def matrix_factors(node: ast.AST) -> tuple[ast.expr, ast.expr] | None:
    """The two factors that meet in `a @ b`, `a.dot(b)` or `np.dot(a, b)`."""
    match node:
        case ast.BinOp(ast.BinOp(_, ast.MatMult() | ast.Mult(), left), ast.MatMult(), right):
            return left, right
        case ast.BinOp(left, ast.MatMult(), right) | ast.Call(ast.Attribute(left, "dot"), [right]):
            return left, right
        case ast.Call(function, [left, right]) if last_name(function) in ("dot", "matmul", "inner"):
            return left, right
    return None


def as_one_function(own: Sequence[ast.FunctionDef], method: ast.FunctionDef) -> ast.FunctionDef:
    """A class as one function of its constructor's parameters and its method's.

    After `self.lr = rate`, every `self.lr` is a use of `rate`.
    """
    methods = copy.deepcopy(list(own))
    entries = [m for m in methods if m.name in ("__init__", method.name)]
    reached = list(entries)
    for caller in reached:
        used = {node.attr for node in ast.walk(caller) if isinstance(node, ast.Attribute)}
        reached += [m for m in methods if m.name in used and m not in reached]
    joined = copy.deepcopy(method)
    joined.args.args = [argument for entry in entries for argument in entry.args.args]
    parameters = {argument.arg for argument in joined.args.args}
    kept = {
        attribute.attr: value.id
        for entry in entries
        for statement in entry.body
        if isinstance(statement, ast.Assign)
        for attribute, value in zip(_parts(statement.targets[0]), _parts(statement.value), strict=False)
        if isinstance(attribute, ast.Attribute) and isinstance(value, ast.Name) and value.id in parameters
    }
    body = [_WithoutSelf(kept).visit(statement) for m in reached for statement in m.body]
    joined.body = [s for s in body if not (isinstance(s, ast.Assign) and is_same(s.targets[0], s.value))]
    return joined


class _WithoutSelf(ast.NodeTransformer):
    def __init__(self, kept: dict[str, str]) -> None:
        self._kept = kept

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        if isinstance(node.value, ast.Name) and node.value.id == "self":
            return ast.Name(self._kept.get(node.attr, node.attr), node.ctx)
        return self.generic_visit(node)


class _WithoutPrints(ast.NodeTransformer):
    """Where a function returns nothing, what it prints is its answer, and stays."""

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        returns = any(isinstance(inner, ast.Return | ast.Yield) and inner.value for inner in ast.walk(node))
        return self.generic_visit(node) if returns else node

    def generic_visit(self, node: ast.AST) -> ast.AST:
        for field in ("body", "orelse", "finalbody"):
            if isinstance(block := getattr(node, field, None), list) and block:
                kept = [statement for statement in block if not _only_prints(statement)]
                block[:] = kept or [ast.Pass()] * (field == "body")
        return super().generic_visit(node)


def _only_prints(node: ast.AST) -> bool:
    if isinstance(node, ast.If):
        return all(map(_only_prints, (*node.body, *node.orelse)))
    return (
        isinstance(node, ast.Expr) and isinstance(node.value, ast.Call) and last_name(node.value) in _PRINTS
    )


@lru_cache(maxsize=16)
def _parents(source: str) -> dict[ast.AST, ast.AST]:
    try:
        tree = _WithoutPrints().visit(ast.parse(source))
    except (SyntaxError, ValueError, RecursionError):
        return {}
    return {child: node for node in ast.walk(tree) for child in ast.iter_child_nodes(node)}


def _parameters(scope: _Scope) -> list[str]:
    if isinstance(scope, ast.Module):
        return []
    return [p.arg for p in (*scope.args.posonlyargs, *scope.args.args, *scope.args.kwonlyargs)]


@lru_cache(maxsize=256)
def _bindings(scope: _Scope) -> dict[str, list[ast.expr]]:
    """The names that a scope binds, each with the values that are plainly assigned to it."""
    bound: dict[str, list[ast.expr]] = {}
    for node in (pending := list(ast.iter_child_nodes(scope))):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            bound.setdefault(node.id, [])
        elif isinstance(node, ast.Assign | ast.AnnAssign | ast.NamedExpr) and node.value:
            for whole in node.targets if isinstance(node, ast.Assign) else [node.target]:
                targets, values = _parts(whole), _parts(node.value)
                for target, value in zip(targets, values, strict=True) if len(targets) == len(values) else ():
                    if isinstance(target, ast.Name):
                        bound.setdefault(target.id, []).append(value)
        if isinstance(node, ast.FunctionDef):
            bound.setdefault(node.name, [])
        elif not isinstance(node, ast.Lambda | ast.ClassDef):
            pending += ast.iter_child_nodes(node)
    return bound


def _copied(node: ast.expr) -> ast.expr | None:
    match node:
        case ast.Call(ast.Attribute(original, "copy"), []):
            return original
        case ast.Call(function, [original, *_]) if last_name(function) in ("array", "asarray", "copy"):
            return original
    return None


def _parts(node: ast.expr) -> list[ast.expr]:
    return node.elts if isinstance(node, ast.Tuple) else [node]
