"""A solver that is a class, read as one function of its constructor's parameters and its method's."""

import ast
import copy


def as_one_function(cls: ast.ClassDef, method: ast.FunctionDef) -> ast.FunctionDef:
    """After `self.lr = rate`, every `self.lr` is a use of `rate`."""
    methods = [copy.deepcopy(node) for node in cls.body if isinstance(node, ast.FunctionDef)]
    entries = [m for m in methods if m.name in ("__init__", method.name)]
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
    body = [_WithoutSelf(kept).visit(statement) for m in methods for statement in m.body]
    joined.body = [statement for statement in body if not _only_stores(statement)]
    return joined


class _WithoutSelf(ast.NodeTransformer):
    def __init__(self, kept: dict[str, str]) -> None:
        self._kept = kept

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        if isinstance(node.value, ast.Name) and node.value.id == "self":
            return ast.Name(self._kept.get(node.attr, node.attr), node.ctx)
        return self.generic_visit(node)


def _parts(node: ast.expr) -> list[ast.expr]:
    return node.elts if isinstance(node, ast.Tuple) else [node]


def _only_stores(node: ast.stmt) -> bool:
    return isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == ast.unparse(node.value)
