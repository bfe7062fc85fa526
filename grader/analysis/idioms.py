"""Ways of writing a solver that its syntax tree shows: how its loop ends, searches and shapes its vectors."""

import ast
import builtins
import re
from collections.abc import Iterator

from grader.analysis.code import Code, is_same, transposed
from grader.analysis.targets import last_name

# These read the names of functions, parameters and globals, never those of local variables.
_TOLERANCE = re.compile(r"tol|eps|close|precis|umbral", re.IGNORECASE)
_SEARCH = re.compile(r"armijo|wolfe|backtrack|search|busq", re.IGNORECASE)

_MATRIX_MAKERS = ("mat", "matrix", "asmat", "asmatrix")
_ON_VECTORS = ("norm", "dot", "outer", "eye", "identity", "solve", "inv", "minimize")


def numbers(code: Code) -> list[float]:
    """The positive numbers written in it, among which are the parameters that it fixes for itself."""
    values = [node.value for node in code.all(ast.Constant)]
    for node in code.all(ast.BinOp):
        match node:
            case ast.BinOp(ast.Constant(int(above)), ast.Div(), ast.Constant(int(below))) if below:
                values.append(above / below)
    return list(dict.fromkeys(float(v) for v in values if isinstance(v, int | float) and 0 < v < 1e6))


def named_numbers(code: Code) -> list[tuple[str, float]]:
    """The variables that are set to a plain number, as in `eta = 0.1`, each with that number."""
    names = (node for node in code.all(ast.Name) if isinstance(node.ctx, ast.Load))
    pairs = ((name.id, o.value) for name in names for o in code.origins(name) if isinstance(o, ast.Constant))
    return list(dict.fromkeys((name, float(v)) for name, v in pairs if isinstance(v, int | float)))


def repeats(code: Code) -> bool:
    """Whether it has a loop, or calls a library's."""
    loops = (ast.For, ast.While, ast.comprehension)
    called = map(last_name, code.all(ast.Call))
    return any(isinstance(n, loops) for n in code.parents) or any(
        n.startswith(("minimize", "fmin")) for n in called
    )


def assigns_in_a_loop(code: Code, name: str) -> bool:
    """Whether a loop of the graded function gives this name a new value."""
    nodes = ast.walk(code.definition) if code.definition else ()
    inner = (inner for node in nodes if isinstance(node, ast.For | ast.While) for inner in ast.walk(node))
    return any(isinstance(n, ast.Name) and n.id == name and isinstance(n.ctx, ast.Store) for n in inner)


def waits_for_zero(code: Code) -> bool:
    """Whether its loop is to end on an exact zero, with no tolerance."""
    nodes = [
        inner for test in _loop_tests(code) for origin in code.origins(test) for inner in ast.walk(origin)
    ]
    return any(map(_tests_for_zero, nodes)) and not any(_is_tolerance(code, node) for node in nodes)


def reverses_its_stop(code: Code) -> bool:
    """Whether it goes on while something is below its tolerance, or leaves once it is above."""
    for compare in code.all(ast.Compare):
        statement = next(outer for outer in code.ancestors(compare) if isinstance(outer, ast.stmt))
        if isinstance(statement, ast.If):
            is_reversed = _leaves(statement) and isinstance(compare.ops[-1], ast.Gt | ast.GtE)
        else:
            is_reversed = isinstance(compare.ops[-1], ast.Lt | ast.LtE)
        if is_reversed and _is_tolerance(code, compare.comparators[-1]):
            return True
    return False


def raises(code: Code, exception: str) -> bool:
    """Whether it raises an exception of this class itself."""
    return any(node.exc and last_name(node.exc) == exception for node in code.all(ast.Raise))


def has_line_search(code: Code) -> bool:
    """Whether it scales a number again and again, or has a function or parameter named as a search."""
    names = [name.id for name in code.all(ast.Name) if not code.is_local(name)]
    names += [code.function, *(attribute.attr for attribute in code.all(ast.Attribute))]
    names += [parameter.arg for parameter in code.all(ast.arg)]
    return any(map(_SEARCH.search, names)) or any(map(_rescales, code.parents))


def takes_differences(code: Code) -> bool:
    """Whether it calls something as in `f(x + h)`."""
    for call in code.all(ast.Call):
        match call:
            case ast.Call(ast.Name(name) | ast.Attribute(ast.Name("self"), name), [ast.BinOp(_, ast.Add())]):
                if name not in vars(builtins):
                    return True
    return False


def scales_its_first_matrix(code: Code) -> bool:
    """Whether, before its loop, it sets a variable to a multiple of the identity."""
    for node in code.all(ast.stmt):
        around = list(code.ancestors(node))
        function = next((outer for outer in around if isinstance(outer, ast.FunctionDef)), ast.Pass())
        loops = [inner for inner in ast.walk(function) if isinstance(inner, ast.For | ast.While)]
        if not loops or any(loop in around for loop in loops):
            continue
        match node:
            case ast.Assign(_, value):
                products = (list(_factors(part)) for part in getattr(value, "elts", [value]))
                if any(factors[1:] and any(_is_identity(code, f) for f in factors) for factors in products):
                    return True
            case ast.AugAssign(target, ast.Mult() | ast.Div()) if _is_identity(code, target):
                return True
    return False


def changes_in_place(code: Code) -> bool:
    """Whether any statement may change an array without making a new one."""
    stores = any(isinstance(node.ctx, ast.Store) for node in code.all(ast.Subscript))
    return stores or bool(code.all(ast.AugAssign)) or any(k.arg == "out" for k in code.all(ast.keyword))


def counts_to(code: Code, size: int) -> bool:
    """Whether this length is written into it, as in `x[1]` or `range(2)` for two variables."""
    indexes = any(_is_number(node.slice, size - 1) for node in code.all(ast.Subscript))
    return indexes or any(
        len(call.args) == 1 and _is_number(call.args[0], size) for call in code.calls("range")
    )


def works_on_vectors(code: Code) -> bool:
    return bool(code.calls(*_ON_VECTORS)) or any(isinstance(n.op, ast.MatMult) for n in code.all(ast.BinOp))


def uses_columns(code: Code) -> bool:
    """Whether it builds an n×1 array, as in `zeros((n, 1))`, `[[1], [2]]` or `array([[1, 2]]).T`."""
    for call in code.calls("reshape", "zeros", "ones", "rand", "randn"):
        shape = call.args[0].elts if call.args and isinstance(call.args[0], ast.Tuple) else call.args
        if len(shape) == 2 and _is_number(shape[1], 1):
            return True
    for node in code.parents:
        match node, transposed(node):
            case (ast.List([ast.List([_]), ast.List(), *_]), _) | (
                _,
                ast.Call(_, [ast.List([ast.List(), *_])]),
            ):
                return True
    return False


def may_make_columns(code: Code) -> bool:
    """Whether it has any of the means by which a vector gets a second dimension."""
    stacks = ("stack", "vstack", "hstack", "column_stack")
    if code.calls(*_MATRIX_MAKERS, *stacks, "reshape", "atleast_2d", "expand_dims") or uses_columns(code):
        return True
    for node in code.parents:
        match node:
            case (
                ast.keyword("ndmin")
                | ast.Subscript(_, ast.Tuple() | ast.Constant(None) | ast.Attribute(_, "newaxis"))
                | ast.Subscript(ast.Attribute(_, "c_" | "r_"))
                | ast.Call(
                    ast.Attribute(_, "array") | ast.Name("array"), [ast.List([ast.Name() | ast.List()])]
                )
            ):
                return True
    return False


def preallocates(code: Code) -> bool:
    """Whether it makes an array or a list of a size given beforehand."""
    makers = [name + end for name in ("empty", "zeros", "ones", "full") for end in ("", "_like")]
    repeated = (side for n in code.all(ast.BinOp) if isinstance(n.op, ast.Mult) for side in (n.left, n.right))
    over_a_range = (c for c in code.all(ast.comprehension) if c.iter in code.calls("range"))
    has_list = any(isinstance(node, ast.List) for node in repeated) or any(over_a_range)
    return has_list or bool(code.calls(*makers, "tile", "repeat"))


def uses_single_precision(code: Code) -> bool:
    """Whether it names a type of floats with fewer than 64 bits."""
    names = {node.attr for node in code.all(ast.Attribute)} | {node.value for node in code.all(ast.Constant)}
    names |= {name.id for name in code.all(ast.Name) if not code.is_local(name)}
    return bool(names & {"float32", "float16", "single", "half", "f4", "<f4", "FloatTensor"})


def uses_matrix_class(code: Code) -> bool:
    return bool(code.calls(*_MATRIX_MAKERS))


def unpacks_points(code: Code) -> bool:
    """Whether it calls something as in `f(*x)`."""
    return any(call.args and isinstance(call.args[0], ast.Starred) for call in code.all(ast.Call))


def makes_column_of(code: Code, parameter: str) -> bool:
    """Whether it stands a flat vector up itself, as in `np.matrix(b).T`, which lays a column on its side."""
    for row in filter(None, map(transposed, code.parents)):
        match row:
            case ast.Call(maker, [ast.Name(name)]) if last_name(maker) in (*_MATRIX_MAKERS, "atleast_2d"):
                if name == parameter:
                    return True
            case ast.Call(maker, [ast.List([ast.Name(name)])]) if last_name(maker) == "array":
                if name == parameter:
                    return True
    return False


def _loop_tests(code: Code) -> Iterator[ast.expr]:
    """The conditions that end the graded function's loops or, if it has none, its helpers'."""
    own = [node for node in ast.walk(code.definition or ast.Pass()) if isinstance(node, ast.While | ast.For)]
    for loop in own or code.parents:
        if isinstance(loop, ast.While):
            yield loop.test
        if isinstance(loop, ast.While | ast.For):
            yield from (node.test for node in ast.walk(loop) if isinstance(node, ast.If) and _leaves(node))


def _leaves(branch: ast.If) -> bool:
    return isinstance(branch.body[-1], ast.Break | ast.Return)


def _tests_for_zero(node: ast.AST) -> bool:
    match node:
        case ast.Compare(_, [ast.Eq() | ast.NotEq() | ast.Gt()], [other]):
            return _is_number(other, 0) or (
                isinstance(other, ast.Call) and last_name(other).startswith("zeros")
            )
    return isinstance(node, ast.Call) and last_name(node) in ("any", "array_equal", "count_nonzero")


def _is_tolerance(code: Code, node: ast.AST) -> bool:
    """A small number, or what is named as a tolerance or receives one, or a variable made from these."""
    origins = code.origins(node) if isinstance(node, ast.Name) else [node]
    for inner in (inner for origin in origins for inner in ast.walk(origin)):
        match inner:
            case ast.Constant(float(value)) if 0 < value < 0.01:
                return True
            case ast.Name() if code.is_local(inner):
                continue
            case ast.Name(name) | ast.Attribute(_, name):
                if _TOLERANCE.search(name) or code.argument_in(inner) == "tol":
                    return True
    return False


def _rescales(node: ast.AST) -> bool:
    """Whether it multiplies a variable in place, as in `t *= 0.5` or `t = beta * t`."""
    match node:
        case ast.AugAssign(_, ast.Mult() | ast.Div()):
            return True
        case ast.Assign([target], ast.BinOp(left, ast.Mult() | ast.Div(), right)):
            return is_same(target, left) or is_same(target, right)
    return False


def _factors(node: ast.expr) -> Iterator[ast.expr]:
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div):
        yield from (*_factors(node.left), *_factors(node.right))
    else:
        yield node


def _is_identity(code: Code, node: ast.expr) -> bool:
    return any(isinstance(n, ast.Call) and last_name(n) in ("eye", "identity") for n in code.origins(node))


def _is_number(node: ast.AST, number: int) -> bool:
    return isinstance(node, ast.Constant) and not isinstance(node.value, bool) and node.value == number
