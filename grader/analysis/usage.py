"""What a function does with each parameter, for names such as `h`, `p` or `M` that do not say."""

import ast
import copy
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

_SQUARE, _BUILDERS = ("eye", "identity", "reshape"), ("zeros", "ones", "empty")
_PRODUCTS = ("dot", "inner", "vdot", "matmul", "T", "transpose")
_DEEPEST_HELPER = 3
_EXACT_ZERO = re.compile(r"([!=]=|>) (0|0\.0|np\.zeros\w*)(?![\w.])|\b(any|array_equal|count_nonzero)\(")
_SHIFTED = re.compile(r"(self\.)?\w+\([\w.]+ \+ [^(),]+\)")
_SIZE = re.compile(r"(norm\w*|abs|sqrt)\(|\*\* 0\.5|\berr")
_TOLERANCE = re.compile(r"tol|eps|close|precis|umbral|\de-\d|0\.00", re.IGNORECASE)


@dataclass
class Use:
    read: bool = False
    arity: int | None = None
    """How many arguments it is called with, if it is called."""
    counts: bool = False
    """It ends a `range`."""
    bounds: bool = False
    """It is one side of a comparison."""
    bounds_a_size: bool = False
    """The other side is a norm or an absolute value."""
    gives_a_pair: bool = False
    """It is called, and the result is unpacked into two."""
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


class Code:
    """A function with its helpers."""

    def __init__(self, source: str, function: str) -> None:
        try:
            self._nodes = list(ast.walk(ast.parse(source)))
        except (SyntaxError, ValueError, RecursionError):
            self._nodes = []
        self._functions = {node.name: node for node in self._nodes if isinstance(node, ast.FunctionDef)}
        owner, _, name = function.rpartition(".")
        self._main = self._functions.get(name)
        for cls in self._nodes if owner else ():
            if isinstance(cls, ast.ClassDef) and cls.name == owner and self._main:
                own = (m for m in cls.body if isinstance(m, ast.FunctionDef) and m.name == name)
                self._main = as_one_function(cls, next(own, self._main))
        self._uses: dict[str, Use] = {}

    def use_of(self, parameter: str) -> Use:
        if parameter not in self._uses:
            use = self._uses[parameter] = Use(read=self._main is None, outside_tests=self._main is None)
            if self._main:
                self._gather(self._main, parameter, use, _DEEPEST_HELPER)
        return self._uses[parameter]

    def parameter_count(self, function: str) -> int | None:
        """None for a name that is no `def`."""
        return len(self._functions[function].args.args) if function in self._functions else None

    @property
    def takes_any_keyword(self) -> bool:
        return self._main is None or self._main.args.kwarg is not None

    @cached_property
    def waits_for_zero(self) -> bool:
        """Its loop is to end on an exact zero."""
        loops = [node for node in ast.walk(self._main or ast.Pass()) if isinstance(node, ast.While | ast.For)]
        exits = [
            node
            for loop in loops
            for node in ast.walk(loop)
            if isinstance(node, ast.If) and isinstance(node.body[-1], ast.Break | ast.Return)
        ]
        tests = " and ".join(ast.unparse(n.test) for n in (*loops, *exits) if not isinstance(n, ast.For))
        return bool(_EXACT_ZERO.search(tests)) and not _TOLERANCE.search(tests)

    @property
    def takes_differences(self) -> bool:
        """It calls something as in `f(x + h)`."""
        return any(_SHIFTED.fullmatch(ast.unparse(n)) for n in self._nodes if isinstance(n, ast.Call))

    @property
    def numbers(self) -> list[float]:
        """The positive numbers written in it, among which are the parameters that it fixes."""
        values = (node.value for node in self._nodes if isinstance(node, ast.Constant))
        return list(dict.fromkeys(float(v) for v in values if isinstance(v, int | float) and 0 < v < 1e6))

    def _gather(self, function: ast.FunctionDef, name: str, use: Use, depth: int) -> None:
        parents = {child: node for node in ast.walk(function) for child in ast.iter_child_nodes(node)}
        for node in parents:
            if isinstance(node, ast.Name) and node.id == name and isinstance(node.ctx, ast.Load):
                use.read = True
                use.is_dimension |= _runs_over_entries(node, parents, function)
                use.is_point |= _is_given_to_a_parameter(node, parents[node], function)
                if depth and (passed := self._passed_on(node, parents)):
                    self._gather(*passed, use, depth - 1)
                else:
                    _note(node, list(_ancestors(node, parents)), use)

    def _passed_on(
        self, node: ast.Name, parents: Mapping[ast.AST, ast.AST]
    ) -> tuple[ast.FunctionDef, str] | None:
        parent = parents[node]
        call = parents[parent] if isinstance(parent, ast.keyword) else parent
        if not isinstance(call, ast.Call) or not (helper := self._functions.get(_callee(call))):
            return None
        if isinstance(parent, ast.keyword):
            return helper, parent.arg or ""
        names = [argument.arg for argument in helper.args.args if argument.arg != "self"]
        return next(
            ((helper, name) for given, name in zip(call.args, names, strict=False) if given is node), None
        )


code_of = lru_cache(maxsize=16)(Code)


def _is_given_to_a_parameter(node: ast.Name, parent: ast.AST, function: ast.FunctionDef) -> bool:
    parameters = [argument.arg for argument in function.args.args]
    return isinstance(parent, ast.Call) and parent.args == [node] and ast.unparse(parent.func) in parameters


def _runs_over_entries(node: ast.Name, parents: Mapping[ast.AST, ast.AST], function: ast.FunctionDef) -> bool:
    """As `N` in `for i in range(N): r[i] = b[i]`, where `b` is another parameter."""
    loop, parameters = parents.get(parents[node]), {argument.arg for argument in function.args.args}
    return isinstance(loop, ast.For) and any(
        ast.unparse(loop.target) in re.findall(r"\w+", ast.unparse(inner.slice))
        for inner in ast.walk(loop)
        if isinstance(inner, ast.Subscript) and getattr(inner.value, "id", "") in parameters
    )


def _note(node: ast.Name, ancestors: list[ast.AST], use: Use) -> None:
    parent, statement = ancestors[0], ancestors[-1]
    call = next((outer for outer in ancestors if isinstance(outer, ast.Call)), None)
    if call and call.func is node:
        use.arity = len(call.args) + len(call.keywords)
        target = (
            statement.targets[0] if isinstance(statement, ast.Assign) and statement.value is call else None
        )
        use.gives_a_pair |= isinstance(target, ast.Tuple) and len(target.elts) == 2
    elif call:
        use.counts |= _callee(call) in ("range", "arange", "trange") or (
            _callee(call) == "linspace" and node not in call.args[:2]
        )
        use.sizes |= _callee(call) in (*_SQUARE, *_BUILDERS)
        is_width = isinstance(parent, ast.Tuple) and parent.elts[-1] is node and _callee(call) in _BUILDERS
        use.is_dimension |= is_width or _callee(call) in _SQUARE
    use.is_pair |= isinstance(parent, ast.Assign) and len(getattr(parent.targets[0], "elts", ())) == 2
    use.is_operand |= isinstance(parent, ast.BinOp | ast.UnaryOp) or _in_a_product(node, parent)
    # The number of steps may be worked out beforehand, as in `log((b - a) / eps)`.
    use.bounds |= isinstance(parent, ast.Compare) or bool(call and _callee(call) in ("log", "log2", "log10"))
    use.bounds_a_size |= isinstance(parent, ast.Compare) and bool(_SIZE.search(ast.unparse(parent)))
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
        other = ast.unparse(parent.right if parent.left is node else parent.left)
        use.shrinks |= isinstance(parent.op, ast.Mult) and other == ast.unparse(statement.targets[0])


def _in_a_product(node: ast.Name, parent: ast.AST) -> bool:
    if isinstance(parent, ast.Call):
        return parent.func is not node and _callee(parent) in _PRODUCTS
    return isinstance(parent, ast.Attribute) and parent.attr in _PRODUCTS


def _ancestors(node: ast.AST, parents: Mapping[ast.AST, ast.AST]) -> Iterator[ast.AST]:
    """Up to its statement."""
    while not isinstance(node, ast.stmt):
        node = parents[node]
        yield node


def _callee(call: ast.Call) -> str:
    return str(getattr(call.func, "attr", None) or getattr(call.func, "id", ""))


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
