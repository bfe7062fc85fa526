"""The edits that supply what an expression lacks: a sign, a copy, a factor, a term, a call."""

import ast
from collections.abc import Iterable, Iterator, Mapping

from grader.analysis.targets import last_name
from grader.edits.expressions import likeness
from grader.edits.listing import variable_name
from grader.edits.scope import ARRAYS, SCALARS, Scope
from grader.edits.splicing import ATOM, COMPARISON, POWER, PRODUCT, SIGNED, SUM, Splice, Splicer, tightness
from grader.sandbox.trials import Sort

_NUMERIC = (*SCALARS, *ARRAYS, "")
_EXACT_TESTS = ("any", "all", "count_nonzero", "array_equal", "zeros", "zeros_like")
_OPERANDS = ast.Name | ast.Attribute | ast.Subscript | ast.Call | ast.BinOp | ast.UnaryOp


def common_additions(s: Splicer, scope: Scope) -> Iterator[Splice]:
    """Those that need no other variable."""
    numpy = scope.numpy
    for node, sort in _operands(s, scope):
        parent = s.parents.get(node)
        is_whole = not isinstance(parent, ast.BinOp | ast.UnaryOp)
        # In a product, a factor may as well be given to the whole.
        is_factor = isinstance(parent, ast.BinOp | ast.UnaryOp) and tightness(parent) in (PRODUCT, SIGNED)
        atom, text = s.text(node, ATOM), s.text(node)
        if (sort == "list" or (sort not in SCALARS and scope.works_in_place)) and _is_stored(node, parent):
            yield s.put(1 if scope.makes_copies else 1.8, "copy", node, f"{atom}.copy()", rule="copy")
        if sort == "vector" and isinstance(parent, ast.Assign) and not s.site.loops:
            yield s.put(4, "number", node, f"{numpy}.zeros_like({text}, dtype=float)")
        if sort == "list":
            yield s.put(4, "missing_part", node, f"{numpy}.array({text})")
        if sort in ("list", "vector", "") and last_name(node) in ("sort", "argsort", "sorted"):
            yield s.put(2.5, "order", node, f"{atom}[::-1]")
        if sort == "list":
            continue
        if sort == "matrix" and isinstance(s.site.node, ast.Return) and variable_name(node):
            for count in (name for name, its in scope.variables_at(s.site).items() if its == "integer"):
                yield from (
                    s.put(3, "index", node, f"{atom}[: {count}{more}]") for more in ("", " + 1", " + 2")
                )
        if not is_factor and not isinstance(node, ast.UnaryOp) and not _is_later_term(node, parent):
            cost = 2 if isinstance(parent, ast.stmt) else 2.7
            cost += 2.5 * (isinstance(node, ast.Call) and last_name(node) in scope.parameters) + _handing_on(
                node, parent, scope
            )
            yield s.put(cost + (sort == "integer"), "sign", node, f"-{s.text(node, PRODUCT)}", PRODUCT)
        if sort in ("matrix", "") and getattr(node, "attr", "") != "T":
            yield s.put(
                (2.5 if sort else 4.5) + _handing_on(node, parent, scope),
                "transpose",
                node,
                f"{atom}.T",
                rule=f"transposed {text}",
            )
        is_term = sort == "number" and (not is_whole or isinstance(node, ast.BinOp))
        if (sort in ("integer", "") or is_term) and not _is_offset(node, parent):
            for sign in "+-":
                cost = 2.8 if sort == "integer" else 5.5
                yield s.put(cost, "index", node, f"{s.text(node, SUM)} {sign} 1", SUM, rule=f"{text}{sign}1")
        if sort == "integer":
            continue
        if sort == "number" and (matrix := _matrix_beside(node, parent, scope)):
            identity = f"{numpy}.eye(len({s.text(matrix)}))"
            yield s.put(2.5, "missing_part", node, f"{s.text(node, PRODUCT)} * {identity}", PRODUCT)
        if sort == "matrix" and is_whole and last_name(parent or node) in ("min", "max"):
            yield s.put(3, "missing_part", node, f"{numpy}.diag({text})")
        is_tested = isinstance(parent, ast.Assign) and variable_name(parent.targets[0]) in scope.only_compared
        is_compared = is_tested or isinstance(parent, ast.Compare)
        if not is_factor or getattr(parent, "right", None) is node:
            yield s.put(
                3 - 0.4 * is_tested if is_compared else 4.6, "missing_part", node, f"abs({text})", rule="abs"
            )
            if sort in ("vector", ""):
                yield s.put(2.5 if is_compared else 4.6, "missing_part", node, f"{numpy}.linalg.norm({text})")
        if isinstance(parent, ast.Assign | ast.Return) and sort != "matrix":
            yield s.put(3.8, "missing_part", node, f"{numpy}.maximum({text}, 0)")
        if not is_factor:
            yield s.put(4.2, "missing_part", node, f"2 * {s.text(node, PRODUCT)}", PRODUCT)
            yield s.put(4.2, "missing_part", node, f"{s.text(node, PRODUCT)} / 2", PRODUCT)
        if sort != "matrix":
            cost = 3.8 if sort == "number" else 5
            yield s.put(cost, "missing_part", node, f"{atom} ** 2", POWER, rule=f"{last_name(node)}**2")
            yield s.put(cost, "missing_part", node, f"{numpy}.sqrt({text})", rule=f"sqrt({text})")


def rare_additions(s: Splicer, scope: Scope) -> Iterator[Splice]:
    """The less likely of those that need no other variable."""
    numpy = scope.numpy
    for node, sort in _operands(s, scope):
        text, atom = s.text(node), s.text(node, ATOM)
        if sort in ("number", "vector", ""):
            yield s.put(5.5, "missing_part", node, f"1 / {s.text(node, SIGNED)}", PRODUCT)
            yield s.put(5.5, "missing_part", node, f"1 - {s.text(node, PRODUCT)}", SUM)
            yield s.put(5, "missing_part", node, f"{numpy}.maximum({text}, 0)")
        if sort in ("number", "vector", "") and isinstance(s.parents.get(node), ast.stmt):
            for name in dict.fromkeys(filter(None, map(variable_name, ast.walk(node)))):
                yield s.put(
                    6, "missing_part", node, f"{numpy}.sign({name}) * {s.text(node, PRODUCT)}", PRODUCT
                )
        if sort in ("vector", "list", ""):
            for function in ("sum", "max", "diag", "sign", "sort", "ravel"):
                yield s.put(6, "missing_part", node, f"{numpy}.{function}({text})")
            yield from (s.put(6, "index", node, f"{atom}[{index}]") for index in ("0", "-1", ":-1", "1:"))
        if sort in ("matrix", ""):
            yield s.put(5, "missing_part", node, f"{numpy}.linalg.inv({text})")
            yield s.put(5.5, "missing_part", node, f"{numpy}.diag({text})")
        if sort in ARRAYS and isinstance(s.parents.get(node), ast.Assign):
            yield s.put(5, "integers", node, f"{numpy}.array({text}, dtype=float)")
        if isinstance(node, ast.BinOp | ast.UnaryOp) and sort:
            for name in (name for name, its in scope.variables_at(s.site).items() if its == sort):
                yield s.put(5.5, "variable", node, name, brings=name)
        if sort in (*SCALARS, "") and not isinstance(s.parents.get(node), ast.BinOp):
            yield from (s.put(6, "number", node, number) for number in ("0", "1"))
    if s.site.head and not isinstance(s.site.node, ast.For):
        yield s.put(5, "logic", s.site.head, f"not {s.text(s.site.head, COMPARISON)}", COMPARISON - 1)


def to_a_bare_value(s: Splicer, scope: Scope, variables: Mapping[str, Sort]) -> Iterator[Splice]:
    """A factor or a term for a value with no arithmetic in it, as in `s = d`."""
    value = getattr(s.root, "value", None)
    name = getattr(value, "id", "")
    if scope.reads[name] == 1 and any(
        isinstance(getattr(site.node, "value", 0), ast.BinOp) for site in scope.assigned.get(name, ())
    ):
        # It only passes on a formula, which is the place to add to.
        return
    if isinstance(value, ast.Name | ast.Call) and s.site.function and not isinstance(s.root, ast.Expr):
        is_likely = bool(s.site.loops) or isinstance(s.root, ast.Return)
        whole = [(node, sort) for node, sort in _operands(s, scope) if node is value and is_likely]
        yield from (splice._replace(cost=splice.cost - 1.8) for splice in _with(s, scope, whole, variables))


def additions_of(s: Splicer, scope: Scope, variables: Mapping[str, Sort]) -> Iterator[Splice]:
    """Those that bring in one of these variables."""
    yield from _with(s, scope, _operands(s, scope) if variables else (), variables)
    yield from _first_items(s, variables)
    yield from _arguments(s, scope, variables)


def _with(
    s: Splicer, scope: Scope, operands: Iterable[tuple[ast.expr, Sort]], variables: Mapping[str, Sort]
) -> Iterator[Splice]:
    for node, sort in operands:
        parent = s.parents.get(node)
        is_factor = isinstance(parent, ast.BinOp | ast.UnaryOp) and tightness(parent) in (PRODUCT, SIGNED)
        is_term = isinstance(parent, ast.BinOp) and tightness(parent) == SUM
        text, term, factor = s.text(node), s.text(node, SUM), s.text(node, PRODUCT)
        for name, its in variables.items():
            forms: list[tuple[float, str, int]] = []
            if its in ("function", "") and sort != "integer":
                forms.append((5, f"{name}({text})", ATOM))
            if its in (*SCALARS, "") and not is_factor and sort != "list":
                cost = 5.2 + (its == "integer") + (sort == "integer")
                forms += [(cost, f"{name} * {factor}", PRODUCT), (cost + 0.5, f"{factor} / {name}", PRODUCT)]
            if its in (sort, "") or (not sort and its in _NUMERIC):
                cost = 5.6 + is_factor
                forms += [] if is_term else [(cost, f"{term} {sign} {name}", SUM) for sign in "+-"]
            if its == "vector" and sort in ("number", "") and isinstance(parent, ast.stmt):
                forms.append((7, f"{factor} / ({name} @ {name})", PRODUCT))
            if its == "matrix" and sort == "number" and not (is_factor or is_term):
                indices = (index for index, one in scope.variables_at(s.site).items() if one == "integer")
                forms += [(6, f"{factor} / {name}[{index}, {index}]", PRODUCT) for index in indices]
            if its == "matrix" and sort != "integer":
                forms += [(5, f"{name} @ {s.text(node, SIGNED)}", PRODUCT)] * (sort != "number")
                forms += [(5.5, f"{factor} @ {name}", PRODUCT)] * (sort != "number")
                forms += [(5.5, f"{factor} * {name}", PRODUCT)] * (sort == "number" and is_term)
            if its == "vector" and sort in ("number", "vector"):
                forms += [(6.5, f"{factor} {'*' if sort == 'number' else '@'} {name}", PRODUCT)]
            if its in ("number", sort) and sort in ("number", "vector") and isinstance(parent, ast.stmt):
                bounds = (
                    ("max", "min") if sort == "number" else (f"{scope.numpy}.{m}imum" for m in ("max", "min"))
                )
                forms += [(6, f"{bound}({text}, {name})", ATOM) for bound in bounds]
            if its == "integer" and sort in (*ARRAYS, "list"):
                forms.append((5.5, f"{s.text(node, ATOM)}[{name}]", ATOM))
            yield from (
                s.put(cost + _handing_on(node, parent, scope), "missing_part", node, new, binds, brings=name)
                for cost, new, binds in forms
            )


def conditions(s: Splicer, scope: Scope, variables: Mapping[str, Sort]) -> Iterator[Splice]:
    """A test that compares something with a parameter that goes unused: as well, or in place of a part."""
    if (test := s.site.head) is None or isinstance(s.site.node, ast.For):
        return
    goes_on = isinstance(s.site.node, ast.While)
    parts = test.values if isinstance(test, ast.BoolOp) else [test]
    for limit in sorted(scope.unused & set(scope.parameters)):
        for name, sort in variables.items():
            if sort == scope.sort(limit) == "integer":
                comparison = f"{name} {'<' if goes_on else '>='} {limit}"
            elif scope.sort(limit) == "number" and sort in ("vector", "number") and name != limit:
                size = f"{scope.numpy}.linalg.norm({name})" if sort == "vector" else name
                comparison = f"{size} {'>' if goes_on else '<='} {limit}"
            else:
                continue
            joined = f"{s.text(test, 3)} {'and' if goes_on else 'or'} {comparison}"
            yield s.put(5.2, "missing_part", test, joined, brings=limit)
            yield from (
                s.put(5, "missing_part", part, comparison, COMPARISON, brings=limit) for part in parts
            )


def tolerances(s: Splicer, scope: Scope) -> Iterator[Splice]:
    """A test for an exact zero, replaced by one for a small norm."""
    if (
        (test := s.site.head) is None
        or isinstance(s.site.node, ast.For)
        or not (s.site.loops or s.site.is_loop)
    ):
        return
    sign = ">" if s.site.is_loop else "<="
    for part in test.values if isinstance(test, ast.BoolOp) else [test]:
        nodes = list(ast.walk(part))
        is_exact = any(isinstance(n, ast.Eq | ast.NotEq) or last_name(n) in _EXACT_TESTS for n in nodes)
        if is_exact or any(getattr(node, "value", None) == 0 for node in nodes):
            names = dict.fromkeys(filter(None, map(variable_name, nodes)))
            for name in (name for name in names if scope.sort(name) in ("vector", "number")):
                text = f"{scope.numpy}.linalg.norm({name}) {sign} 1e-10"
                yield s.put(0.9 if is_exact else 3.4, "tolerance", part, text, COMPARISON)


def namesakes(s: Splicer, scope: Scope, variables: Mapping[str, Sort]) -> Iterator[Splice]:
    """For an argument of the student's own helper, the variable that is named as its parameter is."""
    for call in (node for node in s.expressions if isinstance(node, ast.Call)):
        for argument, name in zip(call.args, scope.parameters_of(last_name(call)), strict=False):
            if name in variables and name != variable_name(argument):
                yield s.put(2, "variable", argument, name, brings=name)


def _arguments(s: Splicer, scope: Scope, variables: Mapping[str, Sort]) -> Iterator[Splice]:
    """One more argument for a function of the student's, which otherwise takes its default or fails."""
    for call in (node for node in s.site.parts if isinstance(node, ast.Call) and node.args):
        passed, end = {keyword.arg for keyword in call.keywords}, s.span(call)[1] - 1
        comma = " " if s.source[:end].rstrip().endswith(",") else ", "
        left = [name for name in scope.parameters_of(last_name(call))[len(call.args) :] if name not in passed]
        for name in variables if left else ():
            for parameter in left:
                cost = 5.5 - 2 * likeness(name, parameter)
                yield Splice(cost, "argument", end, end, f"{comma}{parameter}={name}", brings=name)
            for start, _ in map(s.span, call.args):
                yield Splice(5.8, "argument", start, start, f"{name}, ", brings=name)
        namesakes = [f"{name}={name}" for name in left if name in variables]
        if namesakes[1:]:
            yield Splice(2, "argument", end, end, comma + ", ".join(namesakes))


def _first_items(s: Splicer, variables: Mapping[str, Sort]) -> Iterator[Splice]:
    value = getattr(s.root, "value", None)
    if isinstance(value, ast.List) and not value.elts:
        for name in (name for name, sort in variables.items() if sort in ("vector", "number")):
            yield s.put(5, "missing_part", value, f"[{name}]", brings=name)


def _operands(s: Splicer, scope: Scope) -> Iterator[tuple[ast.expr, Sort]]:
    """The expressions that give a number, an array or a list."""
    for node in s.expressions:
        parent = s.parents.get(node)
        if not isinstance(node, _OPERANDS) or isinstance(getattr(node, "ctx", None), ast.Store | ast.Del):
            continue
        if isinstance(parent, ast.Expr | ast.Attribute) or getattr(parent, "func", None) is node:
            continue
        if isinstance(parent, ast.Subscript) and parent.value is node:
            continue
        sort = scope.sort_of(node)
        if not sort and isinstance(parent, ast.Assign):
            sort = scope.sort_of(parent.targets[0])
        if sort in (*_NUMERIC, "list"):
            yield node, sort


def _is_stored(node: ast.expr, parent: ast.AST | None) -> bool:
    """Whether an array that exists is given a second name, or is put into a list."""
    is_existing = bool(variable_name(node)) or isinstance(node, ast.Subscript)
    is_appended = isinstance(parent, ast.Call) and last_name(parent) == "append"
    return is_existing and (is_appended or isinstance(parent, ast.Assign | ast.List | ast.Tuple))


def _matrix_beside(node: ast.expr, parent: ast.AST | None, scope: Scope) -> ast.expr | None:
    """The matrix that an expression is added to."""
    terms = (parent.left, parent.right) if isinstance(parent, ast.BinOp) and tightness(parent) == SUM else ()
    return next((term for term in terms if term is not node and scope.sort_of(term) == "matrix"), None)


def _handing_on(node: ast.expr, parent: ast.AST | None, scope: Scope) -> float:
    """What a change costs more where a value only goes into a helper or out of it, and may be made up for."""
    if isinstance(parent, ast.Call) and scope.parameters_of(last_name(parent)):
        return 1
    is_returned = isinstance(parent, ast.Return) and len(scope.assigned.get(variable_name(node), ())) == 1
    return 0.6 * (is_returned or (isinstance(node, ast.Call) and bool(scope.parameters_of(last_name(node)))))


def _is_offset(*nodes: ast.AST | None) -> bool:
    """Whether one of them adds a constant already, which is better changed than added to."""
    sums = (node for node in nodes if isinstance(node, ast.BinOp) and tightness(node) == SUM)
    return any(isinstance(node.right, ast.Constant) for node in sums)


def _is_later_term(node: ast.expr, parent: ast.AST | None) -> bool:
    return isinstance(parent, ast.BinOp) and tightness(parent) == SUM and node is parent.right
