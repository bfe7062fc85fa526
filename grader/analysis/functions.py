"""What a function's own text says about it."""

import ast
import re
from collections.abc import Collection, Iterator, Sequence

from grader.analysis import targets
from grader.analysis.statements import DEFINITIONS, FUNCTIONS, first_line
from grader.submissions.parsing import Block

Function = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda

_TAG = re.compile(r"#\s*optgrade\s*:\s*([\w-]+)", re.IGNORECASE)


def is_stub(node: ast.AST) -> bool:
    """Whether it is still a template, with nothing of the student's."""
    if isinstance(node, ast.Lambda):
        return is_placeholder(node.body)
    if not isinstance(node, DEFINITIONS):
        return False
    unset = {name for inner in node.body if _is_blank(inner, set()) for name in targets.bound(inner)}
    return all(_is_blank(inner, unset) for inner in node.body)


def is_placeholder(value: ast.AST | None) -> bool:
    if isinstance(value, ast.Constant):
        return value.value is None or value.value is Ellipsis
    if isinstance(value, ast.Tuple):
        return bool(value.elts) and all(map(is_placeholder, value.elts))
    return isinstance(value, ast.Name) and value.id == "NotImplemented"


def _is_blank(node: ast.stmt, unset: set[str]) -> bool:
    if isinstance(node, ast.Return):
        values = node.value.elts if isinstance(node.value, ast.Tuple) else [node.value]
        return all(
            v is None or is_placeholder(v) or (isinstance(v, ast.Name) and v.id in unset) for v in values
        )
    if isinstance(node, ast.Expr):
        return isinstance(node.value, ast.Constant)
    if isinstance(node, ast.Raise):
        return node.exc is not None and targets.last_name(node.exc).startswith("NotImplemented")
    if isinstance(node, ast.Assign):
        return is_placeholder(node.value) and all(isinstance(t, ast.Name | ast.Tuple) for t in node.targets)
    return isinstance(node, ast.Pass) or is_stub(node)


def accepts(function: Function, call: ast.Call) -> bool:
    """Whether the call fits the parameters, as far as the text tells."""
    if any(isinstance(a, ast.Starred) for a in call.args) or any(k.arg is None for k in call.keywords):
        return True
    arguments, keywords = function.args, {keyword.arg for keyword in call.keywords}
    positional = [argument.arg for argument in (*arguments.posonlyargs, *arguments.args)]
    open_names = {*positional[len(call.args) :], *(argument.arg for argument in arguments.kwonlyargs)}
    required = positional[len(call.args) : len(positional) - len(arguments.defaults)]
    return (
        (len(call.args) <= len(positional) or arguments.vararg is not None)
        and (keywords <= open_names or arguments.kwarg is not None)
        and keywords >= set(required)
    )


def returns_function(node: ast.AST) -> bool:
    """Whether it is a factory or a decorator."""
    if isinstance(node, ast.Lambda):
        return isinstance(node.body, ast.Lambda)
    if isinstance(node, ast.ClassDef):
        return any(method.name == "__call__" for method in methods(node))
    if not isinstance(node, FUNCTIONS):
        return False
    nodes = list(ast.walk(node))
    inner = {n.name for n in nodes[1:] if isinstance(n, FUNCTIONS)}
    return any(
        isinstance(n.value, ast.Lambda)
        or (isinstance(n.value, ast.Name) and n.value.id in inner)
        or targets.last_name(n.value) in ("partial", "wraps")
        for n in nodes
        if isinstance(n, ast.Return) and n.value
    )


def has_loop(function: Function) -> bool:
    """Recursion counts."""
    own_name = getattr(function, "name", None)
    return any(
        isinstance(node, ast.For | ast.While)
        or (isinstance(node, ast.Call) and getattr(node.func, "id", "") == own_name)
        for node in ast.walk(function)
    )


def choices(function: Function, parameters: Collection[str]) -> tuple[str, ...]:
    tests = (list(ast.walk(node)) for node in ast.walk(function) if isinstance(node, ast.Compare))
    return tuple(
        node.value
        for test in tests
        if any(isinstance(node, ast.Name) and node.id in parameters for node in test)
        for node in test
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    )


def methods(node: ast.ClassDef) -> Iterator[ast.FunctionDef | ast.AsyncFunctionDef]:
    return (inner for inner in node.body if isinstance(inner, FUNCTIONS))


def with_inherited(
    cls: ast.ClassDef, classes: Sequence[ast.ClassDef]
) -> list[ast.FunctionDef | ast.AsyncFunctionDef]:
    """Its methods after those of its bases among these classes, so that the last of a name counts."""
    earlier = [other for other in classes if other is not cls]
    bases = [other for other in earlier if other.name in map(targets.last_name, cls.bases)]
    return [*(method for base in bases for method in with_inherited(base, earlier)), *methods(cls)]


def tag_of(node: ast.stmt, block: Block) -> str | None:
    """The id in a `# optgrade: bfgs` comment, in the definition or among the comments above it."""
    if "optgrade" not in block.text.lower():
        return None
    start = first_line(node) - 1
    own = block.lines[start : node.end_lineno]
    above = []
    for line in reversed(block.cell.lines[max(block.offset + start - 30, 0) : block.offset + start]):
        if line.strip() and not line[: node.col_offset + 1].lstrip().startswith("#"):
            break
        above.append(line)
    match = _TAG.search("\n".join([*above, *own]))
    return match[1].lower() if match else None
