"""The edits that change what an expression already has: a sign, an operator, a name, a number, a bracket."""

import ast
import difflib
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

import numpy as np

from grader.analysis.code import transposed
from grader.analysis.targets import last_name
from grader.edits.listing import Kind, variable_name
from grader.edits.scope import ARRAYS, SCALARS, Scope, own_names
from grader.edits.splicing import (
    ATOM,
    COMPARISON,
    POWER,
    PRODUCT,
    SIGNED,
    SUM,
    Splice,
    Splicer,
    symbol,
    tightness,
)
from grader.sandbox.trials import Sort

_OPERATORS: dict[str, dict[str, float]] = {
    "+": {"-": 1, "*": 3.5},
    "-": {"+": 1, "*": 4.5, "/": 4.5},
    "*": {"/": 2, "+": 3.5, "-": 4.5},
    "/": {"*": 2, "//": 4.5, "-": 5},
    "//": {"/": 1, "%": 2.5},
    "%": {"//": 3},
    "@": {"*": 3},
    "**": {"*": 3},
    "^": {"**": 0},
    "&": {"|": 2},
    "|": {"&": 2},
}
_COMPARISONS: dict[str, dict[str, float]] = {
    "<": {">": 1.2, ">=": 1.3, "<=": 2},
    "<=": {">=": 1.2, ">": 1.3, "<": 2},
    ">": {"<": 1.2, "<=": 1.3, ">=": 2},
    ">=": {"<=": 1.2, "<": 1.3, ">": 2},
    "==": {"!=": 1.5, "<=": 2.5, ">=": 2.5, "<": 3.5, ">": 3.5},
    "!=": {"==": 1.5, "<": 2.5, ">": 2.5},
    "is": {"is not": 2},
    "is not": {"is": 2},
    "in": {"not in": 2},
    "not in": {"in": 2},
}
_CONFUSED = [
    group.split()
    for group in (
        *("min max", "argmin argmax", "minimum maximum", "amin amax", "any all", "floor ceil", "tril triu"),
        *(
            "zeros ones",
            "zeros_like ones_like",
            "sum mean",
            "sum max",
            "sum cumsum",
            "sort argsort",
            "min argmin",
        ),
        *("max argmax", "eig eigh", "inv pinv", "asarray array", "append extend", "int float", "sqrt square"),
        *("abs sign", "log exp", "log log10", "vstack hstack", "max maximum", "min minimum", "rand randn"),
        *("normal uniform", "standard_normal random", "arange linspace", "trace diag", "empty zeros"),
    )
]
_IN_PLACE_OF = {
    "diag": ("linalg.eigvalsh",),
    "abs": ("linalg.norm",),
    "sum": ("linalg.norm",),
    "max": ("linalg.norm",),
    "norm": ("abs", "sum"),
}
_MAKE_ARRAYS = ("array", "asarray", "zeros_like", "ones_like", "empty_like", "full", "arange")
_NARROW_TYPES = ("float16", "float32", "single", "int32", "int64")
_HAVE_ATTRIBUTES = (np, np.linalg, np.ndarray, np.random.Generator, math, list, dict)


def rewrites(splicer: Splicer, scope: Scope, variables: Mapping[str, Sort]) -> Iterator[Splice]:
    """For every expression of a statement."""
    outer, has_inner = variables, any(map(own_names, splicer.expressions))
    for node in splicer.expressions:
        inner = _inner_variables(splicer, node) if has_inner else {}
        variables = {**outer, **inner} if inner else outer
        if variable_name(node):
            yield from _variables(splicer, scope, node, variables, inner)
        elif not isinstance(getattr(node, "ctx", None), ast.Store | ast.Del):
            yield from _by_form(splicer, scope, node, variables)
        elif isinstance(node, ast.Tuple):
            yield from _reorderings(splicer, node.elts)
        elif isinstance(node, ast.Subscript):
            yield from _indices(splicer, scope, node)


def _inner_variables(s: Splicer, node: ast.AST) -> dict[str, Sort]:
    """Those of the comprehensions and `lambda`s around an expression."""
    found: dict[str, Sort] = {}
    while node in s.parents:
        node = s.parents[node]
        counts = all(last_name(loop.iter) == "range" for loop in getattr(node, "generators", ()))
        found |= dict.fromkeys(
            own_names(node), "integer" if counts and not isinstance(node, ast.Lambda) else ""
        )
    return found


def _by_form(s: Splicer, scope: Scope, node: ast.expr, variables: Mapping[str, Sort]) -> Iterator[Splice]:
    sort, parent = scope.sort_of(node), s.parents.get(node)
    if isinstance(node, ast.Call | ast.Subscript) and not isinstance(parent, ast.Expr):
        for name, its in variables.items():
            if its in (*SCALARS, *ARRAYS) and sort in (its, ""):
                yield s.put(4.4 if sort else 5, "variable", node, name, brings=name)
    if inner := transposed(node):
        yield s.keep(1.9, "transpose", node, inner)._replace(rule=f"transposed {s.text(inner)}")
    match node:
        case ast.BinOp(left, _, right):
            yield from _operators(s, scope, node)
            yield from _brackets(s, node)
            for kept, dropped in ((left, right), (right, left)):
                is_offset = tightness(node) == SUM and getattr(dropped, "value", None) == 1
                cost = 4 if not isinstance(dropped, ast.Constant) else 2.1 if is_offset else 2.8
                yield s.keep(cost, "index" if is_offset else "extra_part", node, kept)
        case ast.UnaryOp(operator, operand):
            is_sign = isinstance(operator, ast.USub)
            start = s.span(node)[0]
            yield Splice(1, "sign", start, start + 1, "") if is_sign else s.keep(2, "logic", node, operand)
            if is_sign and (negated := variable_name(operand)):
                alike = (name for name, its in variables.items() if its == sort and name != negated)
                yield from (s.put(3.4, "variable", node, name, brings=name) for name in alike)
            if is_sign and isinstance(operand, ast.BinOp) and tightness(operand) == SUM:
                yield s.put(2.5, "brackets", node, f"-{s.text(operand)}", SUM)
        case ast.Compare(left, _, rights):
            for first, second in itertools.pairwise([left, *rights]):
                start, end = s.sign_between(first, second)
                for new, cost in _COMPARISONS.get(old := s.source[start:end], {}).items():
                    yield Splice(cost, "comparison", start, end, new, old + new)
        case ast.BoolOp(operator, values):
            for first, second in itertools.pairwise(values):
                new = "or" if isinstance(operator, ast.And) else "and"
                yield Splice(1.5, "logic", *s.sign_between(first, second), new, new)
            yield from (s.keep(4, "extra_part", node, value) for value in values)
        case ast.Constant():
            yield from _constants(s, scope, node, variables)
        case ast.Call():
            yield from _calls(s, scope, node)
            yield from _products(s, scope, node)
        case ast.Attribute(_, name) if name in _NARROW_TYPES:
            yield s.put(1, "integers", node, "float", rule="float")
        case ast.Attribute(owner, name) if scope.sort_of(owner) != "other" and name not in _attribute_names():
            end = s.span(node)[1]
            for other in difflib.get_close_matches(name, _attribute_names(), 3, 0.7):
                yield Splice(1, "name", end - len(name), end, other, name + other)
        case ast.Attribute(ast.Name(owner), name) if owner == scope.numpy and not hasattr(np, name):
            yield s.put(0, "name", node, f"{owner}.linalg.{name}", rule=name)
        case ast.Subscript(whole):
            yield s.keep(4, "index", node, whole)
            yield from _indices(s, scope, node)
        case ast.Tuple(items) | ast.List(items):
            yield from _reorderings(s, items, 0.3 * isinstance(parent, ast.Return))
        case ast.IfExp(_, first, second):
            yield from (s.keep(4.5, "extra_part", node, part) for part in (first, second))


def _operators(s: Splicer, scope: Scope, node: ast.BinOp) -> Iterator[Splice]:
    old, (start, end) = symbol(node.op), s.sign_between(node.left, node.right)
    end = start + len(old)
    sorts = {scope.sort_of(node.left), scope.sort_of(node.right)}
    for new, cost in _OPERATORS.get(old, {}).items():
        yield Splice(cost, "sign" if {old, new} == {"+", "-"} else "operator", start, end, new, old + new)
    if old == "*" and not (_is_scalar(scope, node.left) or _is_scalar(scope, node.right)):
        yield Splice(1.5, "product", start, end, "@", "*@")
    if old == "@" and sorts == {"vector"}:
        for name in (name for name, sort in scope.variables_at(s.site).items() if sort == "matrix"):
            yield Splice(4, "missing_part", start, end, f"@ {name} @", f"@{name}@", brings=name)
    if old == "*" and isinstance(node.right, ast.Constant) and node.right.value == 2:
        yield Splice(3, "operator", start, end, "**", "***")
    if old in ("-", "/", "@", "**", "%"):
        yield s.swap(1.8 if old == "-" else 2.5, "order", node.left, node.right)
    if old == "/" and getattr(node.left, "value", None) == 1 and "number" not in sorts:
        yield s.put(2, "product", node, f"{scope.numpy}.linalg.inv({s.text(node.right)})")
    if old == "**" and isinstance(node.right, ast.UnaryOp) and scope.sort_of(node.left) not in SCALARS:
        yield s.put(2, "product", node, f"{scope.numpy}.linalg.inv({s.text(node.left)})")
    if old == "/" and scope.sort_of(node.right) in ("matrix", ""):
        solved = f"{scope.numpy}.linalg.solve({s.text(node.right)}, {s.text(node.left)})"
        yield s.put(2, "product", node, solved)
    if old in ("*", "@") and not sorts & set(SCALARS):
        yield from _other_products(s, scope, node, node.left, node.right, "*" if old == "*" else "dot")


def _is_scalar(scope: Scope, node: ast.expr) -> bool:
    """Whether it is a number even once its element-wise products are taken for products of matrices."""
    return scope.sort_of(node) in SCALARS and not any(isinstance(n, ast.MatMult) for n in ast.walk(node))


def _products(s: Splicer, scope: Scope, node: ast.Call) -> Iterator[Splice]:
    name, operands = last_name(node), node.args
    if name == "dot" and len(operands) == 1 and isinstance(node.func, ast.Attribute):
        operands = [node.func.value, *operands]
    if len(operands) == 2 and name in ("dot", "matmul", "inner", "outer", "multiply", "solve"):
        form = {"matmul": "dot", "inner": "dot", "multiply": "*"}.get(name, name)
        if not any(isinstance(operand, ast.Starred) for operand in operands):
            yield from _other_products(s, scope, node, operands[0], operands[1], form)


def _other_products(
    s: Splicer, scope: Scope, node: ast.expr, left: ast.expr, right: ast.expr, form: str
) -> Iterator[Splice]:
    a, b = (transposed(operand) or operand for operand in (left, right))
    sorts, numpy = (scope.sort_of(a), scope.sort_of(b)), scope.numpy
    if "matrix" not in sorts and form != "outer":
        outer, is_square = f"{numpy}.outer({s.text(a)}, {s.text(b)})", ast.dump(a) == ast.dump(b)
        for rule in (
            f"outer {is_square}",
            f"outer {is_square} {b is right}",
            f"outer of a transpose {b is right}",
        ):
            yield s.put(2, "product", node, outer, rule=rule)
    if form != "dot":
        yield s.put(2.5, "product", node, f"{numpy}.dot({s.text(left)}, {s.text(right)})", rule=f"dot{form}")
    elif isinstance(node, ast.Call):
        yield s.put(3.5, "product", node, f"{s.text(left, PRODUCT)} * {s.text(right, SIGNED)}", PRODUCT)
    if form in ("dot", "*") and sorts[0] in ("matrix", "") and sorts[1] != "matrix":
        yield s.put(3, "product", node, f"{numpy}.linalg.solve({s.text(left)}, {s.text(right)})")
    if a is not left and b is right:
        yield s.put(
            2, "transpose", node, f"{s.text(a, PRODUCT)} @ {s.text(b, ATOM)}.T", PRODUCT, rule="a@b.T"
        )
    if a is left and b is not right:
        yield s.put(2, "transpose", node, f"{s.text(a, ATOM)}.T @ {s.text(b, SIGNED)}", PRODUCT, rule="a.T@b")


def _brackets(s: Splicer, node: ast.BinOp) -> Iterator[Splice]:
    """Takes away the brackets around an expression, or puts some around a stretch of it."""
    parent, around = s.parents.get(node), s.brackets(node)
    if isinstance(parent, ast.BinOp) and not around:
        return
    if isinstance(parent, ast.BinOp) and around:
        yield Splice(3, "brackets", *around, s.source[around[0] + 1 : around[1] - 1])
    terms = list(_terms(s, node))
    grouped = {s.span(inner) for inner in ast.walk(node) if isinstance(inner, ast.BinOp)}
    for (start, _), (_, end) in itertools.combinations(terms[:12], 2):
        if (start, end) not in grouped and (text := s.source[start:end]).count("(") == text.count(")"):
            yield Splice(2.8, "brackets", start, end, f"({text})")
    if isinstance(node.left, ast.UnaryOp) and tightness(node) == SUM:
        start, end = s.span(node)
        if s.source[start] == "-":
            yield Splice(2.5, "brackets", start + 1, end, f"({s.source[start + 1 : end]})")
    sign = symbol(node.op)
    if isinstance(call := node.left, ast.Call) and len(call.args) == 1 and not call.keywords:
        inside = f"{s.text(call.args[0], tightness(node))} {sign} {s.text(node.right, tightness(node) + 1)}"
        yield s.put(3, "brackets", node, f"{s.text(call.func)}({inside})")
    if isinstance(parent, ast.Call) and parent.args == [node] and not parent.keywords:
        outside = (
            f"{s.text(parent.func)}({s.text(node.left)}) {sign} {s.text(node.right, tightness(node) + 1)}"
        )
        yield s.put(3, "brackets", parent, outside, tightness(node))


def _terms(s: Splicer, node: ast.BinOp) -> Iterator[tuple[int, int]]:
    for part in (node.left, node.right):
        around = s.brackets(part)
        if isinstance(part, ast.BinOp) and not around:
            yield from _terms(s, part)
        else:
            yield around or s.span(part)


def _variables(
    s: Splicer, scope: Scope, node: ast.expr, known: Mapping[str, Sort], inner: Mapping[str, Sort]
) -> Iterator[Splice]:
    """Another variable in its place, the likelier for holding the same sort of value under a like name."""
    name = variable_name(node)
    if name == "int" and getattr(s.parents.get(node), "func", None) is not node:
        yield s.put(1, "integers", node, "float", rule="float")
    if isinstance(getattr(node, "ctx", None), ast.Store):
        yield from () if name in inner else _targets(s, scope, node)
        return
    sort = inner.get(name, scope.sort(name))
    is_called = getattr(s.parents.get(node), "func", None) is node
    is_unset = name in scope.assigned and name not in known and name != "self"
    if is_unset or not (scope.knows(name) or name in inner):
        for other in dict.fromkeys([*known, scope.numpy, *(["len", "range", "abs"] * is_called)]):
            cost = 3 - 4 * likeness(name, other)
            yield s.put(cost, "name", node, other, rule=f"{name}>{other}", brings=other)
        for module in (scope.numpy, f"{scope.numpy}.linalg") if is_called else ():
            yield s.put(0, "name", node, f"{module}.{name}", rule=module)
    elif name in known and sort != "other":
        call = s.parents.get(node)
        given = (
            zip(call.args, scope.parameters_of(last_name(call)), strict=False)
            if isinstance(call, ast.Call)
            else ()
        )
        is_namesake = (node, name) in given
        for other, its in known.items():
            if other != name and its != "other" and (cost := _mismatch(sort, its, is_called)) < math.inf:
                is_returned = isinstance(s.parents.get(node), ast.Return) and other not in scope.parameters
                cost = min(cost, 0.5) if is_returned else cost
                cost += 3 - max(likeness(name, other), scope.are_kin(name, other)) + 1.5 * is_namesake
                yield s.put(cost, "variable", node, other, rule=f"{name}>{other}", brings=other, drops=name)


def _targets(s: Splicer, scope: Scope, node: ast.expr) -> Iterator[Splice]:
    name = variable_name(node)
    undefined = [other for other in scope.reads if not scope.knows(other)]
    for other in (*scope.assigned, *undefined) if scope.function else ():
        cost = _mismatch(scope.sort(name), scope.sort(other), False) + 3.5 - likeness(name, other)
        if other not in (name, "self") and cost < 5 and scope.reads[other]:
            kind: Kind = "name" if other in undefined else "variable"
            is_misspelt = name in scope.unused and likeness(name, other) > 0.75
            yield s.put(cost - 3 * is_misspelt, kind, node, other)


def _mismatch(one: Sort, other: Sort, is_called: bool) -> float:
    if is_called or "function" in (one, other):
        return 0 if {one, other} <= {"function", ""} and (is_called or one) else math.inf
    if one == other:
        return 0
    return 1 if not (one and other) else 1.5 if {one, other} <= set(SCALARS) else 3.5


@cache
def likeness(one: str, other: str) -> float:
    """How easily two names are confused, between 0 and 1."""
    one, other = one.lower(), other.lower()
    shared = sum(min(one.count(letter), other.count(letter)) for letter in set(one))
    return (2 * shared / (len(one) + len(other)) + (one[0] == other[0])) / 2


def _constants(
    s: Splicer, scope: Scope, node: ast.Constant, variables: Mapping[str, Sort]
) -> Iterator[Splice]:
    value = node.value
    if isinstance(value, bool):
        yield s.put(2, "logic", node, repr(not value))
    elif isinstance(value, str):
        parts = (part for site in scope.sites if not isinstance(site.node, ast.Expr) for part in site.parts)
        words = dict.fromkeys(p.value for p in parts if isinstance(p, ast.Constant) and type(p.value) is str)
        yield from (s.put(3, "number", node, repr(word)) for word in list(words)[:12] if word != value)
    elif isinstance(value, int | float) and math.isfinite(value):
        others: dict[float, float] = {0.5: 4, 2: 4, 1: 3.5, 0: 3.5, 2 * value: 3.5}
        if isinstance(value, int) or value.is_integer():
            others |= {value + 2: 4.5, value + 1: 2.2, value - 1: 2.2 if value else 3.6, -value: 3.5}
        else:
            others |= {value / 2: 3.5, round(1 - value, 12): 3.5, 1 / value: 4, 1e-12: 4.5, 1e-4: 4.5}
        if isinstance(value, float):
            others |= {other: 3 for other in scope.floats if 0.8 < other / (value or 1) < 1.25}
        if isinstance(s.parents.get(node), ast.Assign):
            awaits_it = any(
                getattr(part, "attr", "") in ("inf", "isinf") for site in scope.sites for part in site.parts
            )
            yield s.put(2 if awaits_it else 3.8, "number", node, "float('inf')")
        if value >= 3 and isinstance(value, int):
            others |= {100 * value: 4.5}
        for other, cost in others.items():
            if other != value and other != _neutral_in(s.parents.get(node), node):
                yield s.put(
                    cost, "number", node, repr(other), SIGNED if other < 0 else POWER, rule=f"{value}>{other}"
                )
        for name, sort in variables.items():
            if sort in (*SCALARS, ""):
                is_index = sort == "integer" and isinstance(s.parents.get(node), ast.Subscript | ast.Tuple)
                yield s.put(4 - 1.2 * is_index, "variable", node, name, rule=f"{value}>{name}", brings=name)
                if value == 0 and isinstance(s.parents.get(node), ast.Compare):
                    yield s.put(4.2, "variable", node, f"-{name}", SIGNED, brings=name)
            elif sort == "vector" and name in scope.parameters and isinstance(value, int) and value > 1:
                yield s.put(3, "number", node, f"len({name})", rule=f"{value}>len({name})")


def _neutral_in(parent: ast.AST | None, node: ast.expr) -> int | None:
    """The constant that would change nothing here, and is better left out."""
    if not isinstance(parent, ast.BinOp) or (node is parent.left and symbol(parent.op) not in "+*"):
        return None
    return {"+": 0, "-": 0, "*": 1, "/": 1, "**": 1}.get(symbol(parent.op))


def _calls(s: Splicer, scope: Scope, node: ast.Call) -> Iterator[Splice]:
    name, numpy, end = last_name(node), scope.numpy, s.span(node.func)[1]
    arguments = [argument for argument in node.args if not isinstance(argument, ast.Starred)]
    if isinstance(node.func, ast.Name | ast.Attribute):
        for other in (other for group in _CONFUSED if name in group for other in group if other != name):
            is_copy = name == "asarray"
            yield Splice(
                2 - 0.8 * is_copy,
                "copy" if is_copy else "function",
                end - len(name),
                end,
                other,
                f"{name}>{other}",
            )
        yield from (
            s.put(3, "function", node.func, f"{numpy}.{other}") for other in _IN_PLACE_OF.get(name, ())
        )
    yield from _reorderings(s, arguments, names=scope.parameters_of(name))
    if name not in ("append", "range", "len"):
        yield from (s.keep(3.8, "extra_part", node, argument) for argument in arguments[:2])
    if isinstance(node.func, ast.Attribute) and not arguments:
        yield s.keep(4, "extra_part", node, node.func.value)
    if (
        name == "range"
        and not node.keywords
        and len(arguments) == 1
        and scope.sort_of(arguments[0]) in ARRAYS
    ):
        yield s.put(1.5, "missing_part", arguments[0], f"len({s.text(arguments[0])})")
    if name == "len" and isinstance(s.site.node, ast.For) and node is s.root:
        yield s.put(1, "missing_part", node, f"range({s.text(node)})")
    if name in ("ones", "zeros") and arguments:
        size = (
            arguments[0].elts[0]
            if isinstance(arguments[0], ast.Tuple) and arguments[0].elts
            else arguments[0]
        )
        yield s.put(2.5, "function", node, f"{numpy}.eye({'*' * (last_name(size) == 'shape')}{s.text(size)})")
    given: list[ast.expr | ast.keyword] = [*node.args, *node.keywords]
    spans = sorted(map(s.span, given))
    if not spans or isinstance(given[0], ast.GeneratorExp):
        return
    for (_, start), (first, stop) in itertools.pairwise(spans):
        if not set(s.source[start:first]) & set("()"):
            yield Splice(3, "argument", start, stop, "")
    if name == "range" and len(arguments) == len(spans) < 3:
        last = s.text(arguments[-1])
        yield s.put(2.5, "index", node, f"range({last})" if arguments[1:] else f"range(1, {last})")
        yield s.put(2.8, "index", node, f"range(1, {s.text(arguments[-1], SUM)} + 1)")
    named, stop = {keyword.arg for keyword in node.keywords}, s.span(node)[1] - 1
    comma = " " if s.source[:stop].rstrip().endswith(",") else ", "
    for cost, kind, added in _optional_arguments(name, numpy):
        if added.partition("=")[0] not in named:
            yield Splice(cost, kind, stop, stop, comma + added, added)


def _optional_arguments(function: str, numpy: str) -> Iterator[tuple[float, Kind, str]]:
    if function in _MAKE_ARRAYS:
        yield 2.5, "integers", "dtype=float"
    if function == "sorted":
        yield 2, "argument", "reverse=True"
    if function in ("sum", "mean", "max", "min", "norm"):
        yield from ((3.5, "argument", f"axis={axis}") for axis in (0, 1))
    if function == "norm":
        yield 4, "argument", f"ord={numpy}.inf"


def _indices(s: Splicer, scope: Scope, node: ast.Subscript) -> Iterator[Splice]:
    index, sort = node.slice, scope.sort_of(node.value)
    if isinstance(index, ast.Tuple) and len(index.elts) == 2:
        first, second = map(s.site.text.of, index.elts)
        yield Splice(2, "index", *s.span(index), f"{second}, {first}", "rows for columns")
        if all(scope.sort_of(one) in ("list", "vector") for one in index.elts):
            yield Splice(2, "index", *s.span(index), f"{scope.numpy}.ix_({first}, {second})", "block")
    elif isinstance(index, ast.Slice):
        lower, upper = (s.text(bound) if bound else "" for bound in (index.lower, index.upper))
        for text in (f"1:{upper}", f":{upper}", f"{lower}:", f"{lower}:-1", f"{upper}:{lower}"):
            yield Splice(3.2, "index", *s.span(index), text)
        if index.upper and not index.lower:
            yield Splice(3.2, "index", *s.span(index), f"-{s.text(index.upper, SIGNED)}:")
    elif sort in ("matrix", "") and not isinstance(index, ast.Tuple):
        yield Splice(2.5, "index", *s.span(index), f":, {s.text(index)}", "column")
        yield Splice(3.5, "index", *s.span(index), f"{s.text(index)}, {s.text(index)}")
    if sort in (*ARRAYS, "list", "") and scope.sort_of(index) in ("integer", ""):
        yield from (s.put(3.8, "index", index, end, COMPARISON + 1) for end in ("0", "-1"))


def _reorderings(
    s: Splicer, items: list[ast.expr], cost: float = 0, names: Sequence[str] = ()
) -> Iterator[Splice]:
    """Two items swapped, the likelier if each is then more like the parameter that it is given as."""

    def fit(item: ast.expr, place: int) -> float:
        return likeness(variable_name(item), names[place]) if variable_name(item) and names[place:] else 0

    plain = [item for item in items[:8] if not isinstance(item, ast.Starred | ast.Slice)]
    for (i, first), (j, second) in itertools.combinations(enumerate(plain), 2):
        gain = fit(first, j) + fit(second, i) - fit(first, i) - fit(second, j)
        yield s.swap(cost + (2.2 if j == i + 1 else 3.2) - gain, "order", first, second)


@cache
def _attribute_names() -> list[str]:
    return sorted({name for owner in _HAVE_ATTRIBUTES for name in dir(owner) if not name.startswith("_")})
