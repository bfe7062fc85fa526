"""What a function does with each parameter, for names such as `h`, `p` or `M` that do not say."""

import ast
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from grader.analysis.code import Code, as_one_function, is_same
from grader.analysis.targets import last_name

_SQUARE, _BUILDERS = ("eye", "identity", "reshape"), ("zeros", "ones", "empty")
_PRODUCTS = ("dot", "inner", "vdot", "matmul", "T", "transpose")
_DEEPEST_HELPER = 3
_OF_A_FORMULA = ("subs", "diff", "evalf", "free_symbols", "jacobian")
_TAKE_A_FORMULA = {
    "diff": 1,
    "sympify": 1,
    "parse_expr": 1,
    "simplify": 1,
    "hessian": 2,
    "derive_by_array": 2,
    "Derivative": 2,
}
"""With the fewest arguments that SymPy's function of this name has."""


@dataclass
class Use:
    """The ways in which one parameter is used, in the function and in the helpers that it is passed to."""

    read: bool = False
    arity: int | None = None
    """How many arguments it is called with, if it is called."""
    counts: bool = False
    """It ends a `range`."""
    bounds: bool = False
    """It is one side of a comparison."""
    bounds_a_size: bool = False
    """The other side is a norm or an absolute value."""
    is_answered: bool = False
    """It is called, and the result is used."""
    gives: int = 0
    """It is called, and the result is unpacked into so many, or indexed."""
    is_formula: bool = False
    """SymPy is asked to differentiate, evaluate or read it."""
    symbols: Literal["", "symbol", "symbols"] = ""
    """It is the variable of a formula, or a list of them."""
    is_pair: bool = False
    """It is unpacked into two."""
    is_operand: bool = False
    """It takes part in arithmetic, so it is no function."""
    sizes: bool = False
    is_dimension: bool = False
    """It sizes something other than the length of a history."""
    is_point: bool = False
    """It is all that is given to another parameter."""
    shrinks: bool = False
    """A variable is multiplied by it again and again."""
    divides: bool = False
    outside_tests: bool = False
    """It is read somewhere other than in a comparison."""
    choices: tuple[str, ...] = ()
    """The texts that it is compared with."""
    parts: tuple[str, ...] = ()
    """The attributes and the keys that are read from it."""
    methods: tuple[str, ...] = ()
    """Those of them that are called."""


def use_of(code: Code, parameter: str) -> Use:
    """How one parameter is used. Where the function has no `def` to look at, it counts as read."""
    return _use_of(code.source, code.function, parameter)


def unread_parameters(code: Code) -> set[str]:
    """The parameters whose value the function never reads, or overwrites first."""
    read: set[str] = set()
    overwritten: set[str] = set()
    for statement in code.definition.body if code.definition else ():
        names = [node for node in ast.walk(statement) if isinstance(node, ast.Name)]
        is_assignment = isinstance(statement, ast.Assign)
        read |= {n.id for n in names if not (is_assignment and isinstance(n.ctx, ast.Store))} - overwritten
        overwritten |= {n.id for n in names} - read
    if code.definition is None or "locals" in read:
        return set()
    return {node.arg for node in ast.walk(code.definition.args) if isinstance(node, ast.arg)} - read


@lru_cache(maxsize=256)
def _use_of(source: str, function: str, parameter: str) -> Use:
    code = Code(source, function)
    if (main := code.definition) is None:
        return Use(read=True, outside_tests=True)
    if methods := code.methods_of(function.rpartition(".")[0]):
        main = as_one_function(methods, main)
        code = Code(f"{source}\n{ast.unparse(ast.fix_missing_locations(main))}", main.name)
        main = next(
            node for node in code.all(ast.FunctionDef)[::-1] if isinstance(code.parents[node], ast.Module)
        )
    _gather(code, main, parameter, use := Use(), _DEEPEST_HELPER)
    return use


def _gather(code: Code, function: ast.FunctionDef, name: str, use: Use, depth: int) -> None:
    for node in ast.walk(function):
        if isinstance(node, ast.Name) and node.id == name and isinstance(node.ctx, ast.Load):
            use.read = True
            use.is_dimension |= _runs_over_entries(node, code.parents, function)
            use.is_point |= _is_given_to_a_parameter(node, code.parents[node], function)
            if depth and (passed := _passed_on(code, node)):
                _gather(code, *passed, use, depth - 1)
            else:
                _note(code, node, use)


def _passed_on(code: Code, node: ast.Name) -> tuple[ast.FunctionDef, str] | None:
    """The student's helper that it is an argument of, and that helper's parameter."""
    parent = code.parents[node]
    call = code.parents[parent] if isinstance(parent, ast.keyword) else parent
    if not isinstance(call, ast.Call) or not (helper := code.functions.get(last_name(call))):
        return None
    if isinstance(parent, ast.keyword):
        return helper, parent.arg or ""
    names = [argument.arg for argument in helper.args.args if argument.arg != "self"]
    return next(
        ((helper, name) for given, name in zip(call.args, names, strict=False) if given is node), None
    )


def _is_given_to_a_parameter(node: ast.Name, parent: ast.AST, function: ast.FunctionDef) -> bool:
    parameters = [argument.arg for argument in function.args.args]
    return isinstance(parent, ast.Call) and parent.args == [node] and ast.unparse(parent.func) in parameters


def _runs_over_entries(node: ast.Name, parents: Mapping[ast.AST, ast.AST], function: ast.FunctionDef) -> bool:
    """Whether it counts another parameter's entries, as `N` in `for i in range(N): r[i] = b[i]`."""
    loop, parameters = parents.get(parents[node]), {argument.arg for argument in function.args.args}
    return isinstance(loop, ast.For) and any(
        isinstance(index, ast.Name) and is_same(index, loop.target)
        for inner in ast.walk(loop)
        if isinstance(inner, ast.Subscript) and getattr(inner.value, "id", "") in parameters
        for index in ast.walk(inner.slice)
    )


def _note(code: Code, node: ast.Name, use: Use) -> None:
    ancestors = list(_within_statement(code, node))
    parent, statement = ancestors[0], ancestors[-1]
    call = next((outer for outer in ancestors if isinstance(outer, ast.Call)), None)
    callee = last_name(call) if call else ""
    if call and call.func is node:
        use.arity = len(call.args) + len(call.keywords)
        use.is_answered |= not isinstance(code.parents[call], ast.Expr)
        use.gives = max(use.gives, _results_taken(code.parents[call]))
    elif call:
        use.counts |= callee in ("range", "arange", "trange", "xrange") or (
            callee == "linspace" and node not in call.args[:2]
        )
        use.sizes |= callee in (*_SQUARE, *_BUILDERS)
        is_width = isinstance(parent, ast.Tuple) and parent.elts[-1] is node and callee in _BUILDERS
        use.is_dimension |= is_width or callee in _SQUARE
    match parent:
        case ast.Attribute(_, part) | ast.Subscript(_, ast.Constant(str(part))):
            use.parts += (part,)
            use.methods += (part,) * (call is not None and call.func is parent)
    _note_symbolic(code, node, use)
    use.is_pair |= isinstance(parent, ast.Assign) and len(getattr(parent.targets[0], "elts", ())) == 2
    use.is_operand |= isinstance(parent, ast.BinOp | ast.UnaryOp) or _in_a_product(node, parent)
    # The number of steps may be worked out beforehand, as in `log((b - a) / eps)`.
    use.bounds |= isinstance(parent, ast.Compare) or callee in ("log", "log2", "log10")
    use.bounds_a_size |= isinstance(parent, ast.Compare) and _compares_a_size(code, parent)
    compared = (inner for outer in ancestors if isinstance(outer, ast.Compare) for inner in ast.walk(outer))
    use.choices += tuple(
        c.value for c in compared if isinstance(c, ast.Constant) and isinstance(c.value, str)
    )
    use.outside_tests |= not any(isinstance(outer, ast.Compare) for outer in ancestors)
    for inner, outer in zip([node, *ancestors], ancestors[:2], strict=False):
        use.divides |= isinstance(outer, ast.BinOp) and isinstance(outer.op, ast.Div) and outer.right is inner
    if isinstance(parent, ast.AugAssign):
        use.shrinks |= isinstance(parent.op, ast.Mult)
    elif isinstance(parent, ast.BinOp) and isinstance(parent.op, ast.Pow):
        use.shrinks |= parent.left is node and isinstance(parent.right, ast.Name)
    elif isinstance(statement, ast.Assign) and statement.value is parent and isinstance(parent, ast.BinOp):
        other = parent.right if parent.left is node else parent.left
        use.shrinks |= isinstance(parent.op, ast.Mult) and is_same(other, statement.targets[0])


def _results_taken(around: ast.AST) -> int:
    match around:
        case ast.Assign([ast.Tuple(targets), *_]) if len(targets) in (2, 3):
            return len(targets)
        case ast.Subscript(_, ast.Constant(0 | 1 | 2 as place)):
            return 3 if place == 2 else 2
    return 0


def _note_symbolic(code: Code, node: ast.expr, use: Use) -> None:
    """Notes the place that it has, itself or entry by entry, in a call of SymPy's."""
    parent = code.parents[node]
    if isinstance(parent, ast.Attribute):
        use.is_formula |= parent.attr in _OF_A_FORMULA
        if parent.attr in ("strip", "replace", "lower") and isinstance(
            tidied := code.parents[parent], ast.Call
        ):
            _note_symbolic(code, tidied, use)
    elif isinstance(parent, ast.comprehension | ast.For) and parent.iter is node:
        loop, entry = code.parents[parent] if isinstance(parent, ast.comprehension) else parent, Use()
        for inner in ast.walk(loop):
            if isinstance(inner, ast.Name) and is_same(inner, parent.target) and inner is not node:
                _note_symbolic(code, inner, entry)
        use.is_formula |= entry.is_formula
        use.symbols = "symbols" if entry.symbols else use.symbols
    elif isinstance(parent, ast.Subscript | ast.List) and node is not getattr(parent, "slice", None):
        _note_symbolic(code, parent, inner_use := Use())
        use.is_formula |= inner_use.is_formula
        use.symbols = "symbols" if inner_use.symbols and isinstance(parent, ast.Subscript) else use.symbols
    elif isinstance(parent, ast.Call) and node in parent.args:
        name, place = last_name(parent), parent.args.index(node)
        if name == "Matrix":
            _note_symbolic(code, parent, use)
        elif name not in code.functions and not ast.unparse(parent.func).startswith(("np.", "numpy.")):
            is_method = isinstance(parent.func, ast.Attribute) and len(parent.args) == 1
            takes_symbols = name in ("hessian", "jacobian", "derive_by_array")
            if (name, place) in (("lambdify", 0), ("subs", 0)) and len(parent.args) > 1:
                use.symbols = use.symbols or ("symbol" if name == "subs" else "symbols")
            elif (name == "diff" or takes_symbols) and (place or is_method):
                use.symbols = "symbols" if takes_symbols else use.symbols or "symbol"
            else:
                use.is_formula |= (name, place) == ("lambdify", 1) or (
                    not place and len(parent.args) >= _TAKE_A_FORMULA.get(name, 99)
                )


def _compares_a_size(code: Code, compare: ast.Compare) -> bool:
    sides = (origin for side in (compare.left, *compare.comparators) for origin in code.origins(side))
    for node in (inner for side in sides for inner in ast.walk(side)):
        match node:
            case ast.BinOp(_, ast.Pow(), ast.Constant(0.5)):
                return True
            case ast.Call() if "norm" in last_name(node) or last_name(node) in ("abs", "fabs", "sqrt"):
                return True
    return False


def _in_a_product(node: ast.Name, parent: ast.AST) -> bool:
    if isinstance(parent, ast.Call):
        return parent.func is not node and last_name(parent) in _PRODUCTS
    return isinstance(parent, ast.Attribute) and parent.attr in _PRODUCTS


def _within_statement(code: Code, node: ast.AST) -> Iterator[ast.AST]:
    for outer in code.ancestors(node):
        yield outer
        if isinstance(outer, ast.stmt):
            return
