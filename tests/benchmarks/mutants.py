"""Every single mechanical change to a function and the helpers that it calls."""

import ast
import copy
from dataclasses import dataclass

_OPERATORS = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div],
    ast.Div: [ast.Mult],
    ast.MatMult: [ast.Mult],
    ast.Pow: [ast.Mult],
    ast.Mod: [ast.FloorDiv],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.Lt: [ast.Gt],
    ast.LtE: [ast.GtE],
    ast.Gt: [ast.Lt],
    ast.GtE: [ast.LtE],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
}
_OPPOSITES = {"min": "max", "argmin": "argmax", "minimum": "maximum", "any": "all"}
_OPPOSITES |= {after: before for before, after in _OPPOSITES.items()}


@dataclass(frozen=True)
class Mutant:
    function: str
    before: str
    after: str
    """The statement that changed, or its first line."""
    source: str

    def __str__(self):
        return f"{self.function}: {self.before}  =>  {self.after}"


def mutants(source, name):
    module = ast.parse(source)
    seen = {ast.unparse(module)}
    for function in _reached(module, name):
        for statement in _statements(function):
            before = _first_line(statement)
            for holder, field, index, node in list(_slots(statement)):
                for replacement in _replacements(node, function):
                    _put(holder, field, index, replacement)
                    text, after = ast.unparse(module), _first_line(statement)
                    _put(holder, field, index, node)
                    if text not in seen:
                        seen.add(text)
                        yield Mutant(function.name, before, after, text)


def _reached(module, name):
    defined = {node.name: node for node in module.body if isinstance(node, ast.FunctionDef)}
    names = [name]
    for found in names:
        used = (node.id for node in ast.walk(defined[found]) if isinstance(node, ast.Name))
        names += [other for other in dict.fromkeys(used) if other in defined and other not in names]
    return [defined[found] for found in names]


def _statements(function):
    nodes = (node for node in ast.walk(function) if isinstance(node, ast.stmt) and node is not function)
    return sorted(nodes, key=lambda node: node.lineno)


def _first_line(statement):
    return ast.unparse(statement).partition("\n")[0]


def _slots(holder):
    """Each expression and operator of a statement, outside the statements that it holds."""
    for field, value in ast.iter_fields(holder):
        for index, node in enumerate(value) if isinstance(value, list) else [(None, value)]:
            if isinstance(node, ast.AST) and not isinstance(node, ast.stmt):
                yield holder, field, index, node
                yield from _slots(node)


def _put(holder, field, index, node):
    if index is None:
        setattr(holder, field, node)
    else:
        getattr(holder, field)[index] = node


def _replacements(node, function):
    yield from (operator() for operator in _OPERATORS.get(type(node), ()))
    match node:
        case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult(), right):
            yield from (left, right)
        case ast.BinOp(left, ast.Div() | ast.Pow()) | ast.UnaryOp(_, left) | ast.Attribute(left, "T"):
            yield left
        case ast.BoolOp(_, values):
            yield from values
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))
        case ast.Constant(float(value)):
            yield ast.Constant(2 * value or 1.0)
        case ast.Attribute(_, name) | ast.Name(name) if name in _OPPOSITES:
            opposite = copy.copy(node)
            setattr(opposite, "attr" if isinstance(node, ast.Attribute) else "id", _OPPOSITES[name])
            yield opposite
        case ast.Name(name, ast.Load()):
            yield from (ast.Name(other, ast.Load()) for other in _neighbours(name, function))


def _neighbours(name, function):
    """The variables that come into being just before and just after this one."""
    names = [
        node
        for node in ast.walk(function)
        if isinstance(node, ast.arg)
        or (isinstance(getattr(node, "ctx", None), ast.Store) and isinstance(node, ast.Name))
    ]
    names.sort(key=lambda node: (node.lineno, node.col_offset))
    order = [n for n in dict.fromkeys(getattr(node, "arg", None) or node.id for node in names) if n != "_"]
    if name not in order:
        return []
    at = order.index(name)
    return order[max(at - 1, 0) : at] + order[at + 1 : at + 2]
