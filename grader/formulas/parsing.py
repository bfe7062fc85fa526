"""From text to a tree, by recursive descent. Length, depth and size are bounded, and nothing is computed.

A product without a sign binds like one with it, so `1/2x` is `x/2`. A function without brackets takes the
product that follows it, so `sin 2x` is `sin(2x)`.
"""

from collections.abc import Sequence

from grader.formulas import errors
from grader.formulas.errors import FormulaError
from grader.formulas.tokens import Token, normalised, tokens_of
from grader.formulas.tree import ONE, TWO, ZERO, Node, apply, number

MAX_LENGTH = 4000
MAX_DEPTH = 40
MAX_NODES = 5000

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_OPERANDS = {"number", "variable", "constant", "function", *_CLOSING}
_RECIPROCALS = {"sec": "cos", "csc": "sin", "cot": "tan"}
_INVERSES = {"sin": "asin", "cos": "acos", "tan": "atan"}


def parse(text: str, variables: Sequence[str], *, decimal_comma: bool = True) -> Node:
    """Raises `FormulaError`."""
    if len(text) > MAX_LENGTH:
        raise FormulaError(errors.TOO_LONG, most=MAX_LENGTH)
    text = normalised(text, variables, decimal_comma=decimal_comma)
    if not text:
        raise FormulaError(errors.EMPTY)
    return bounded(_Parser(text, list(tokens_of(text, variables))).whole())


def bounded(tree: Node) -> Node:
    """The tree, unless it is too deep or too large. A shared branch counts each time that it is used."""
    level, size = [tree], 0
    for _ in range(2 * MAX_DEPTH):
        size += len(level)
        if size > MAX_NODES:
            raise FormulaError(errors.TOO_LARGE, most=MAX_NODES)
        if not (level := [arg for node in level for arg in node.args]):
            return tree
    raise FormulaError(errors.TOO_DEEP, most=MAX_DEPTH)


def listed(items: Sequence[Node]) -> Node:
    """A vector of scalars, or a matrix of vectors."""
    if not items:
        raise FormulaError(errors.EMPTY)
    if len({item.shape for item in items}) > 1 or len(items[0].shape) > 1:
        raise FormulaError(errors.RAGGED)
    return apply("list", *items)


class _Parser:
    def __init__(self, text: str, tokens: list[Token]) -> None:
        self._text, self._tokens = text, tokens
        self._position = self._depth = 0
        self._in_bars = False

    def whole(self) -> Node:
        items = self._items("end")
        return items[0] if len(items) == 1 else listed(items)

    @property
    def _next(self) -> str:
        return self._tokens[self._position].kind

    def _take(self, *kinds: str) -> Token | None:
        if self._next not in kinds:
            return None
        self._position += 1
        return self._tokens[self._position - 1]

    def _unexpected(self) -> FormulaError:
        token = self._tokens[self._position]
        near = self._text[max(token.start - 15, 0) : token.start + 15]
        if token.kind == "end":
            return FormulaError(errors.ENDS_EARLY, near=near)
        return FormulaError(errors.UNEXPECTED, found=token.text, near=near)

    def _items(self, closing: str, opening: str = "") -> list[Node]:
        """What commas separate. With semicolons too, the rows of a matrix."""
        in_bars, self._in_bars = self._in_bars, closing == "|"
        rows = [[self._sum()]]
        while separator := self._take(",", ";"):
            if self._next == closing:
                break
            rows += [[]] if separator.kind == ";" else []
            rows[-1].append(self._sum())
        if self._next == "end" and opening:
            raise FormulaError(errors.UNCLOSED, bracket=opening)
        if not self._take(closing):
            raise self._unexpected()
        self._in_bars = in_bars
        return rows[0] if len(rows) == 1 else [row[0] if len(row) == 1 else listed(row) for row in rows]

    def _sum(self) -> Node:
        terms = [self._product()]
        while sign := self._take("+", "-"):
            terms.append(self._product() if sign.kind == "+" else _negated(self._product()))
        return _added(terms)

    def _product(self) -> Node:
        factors = [self._signed()]
        while True:
            if self._take("/"):
                factors = [_divided(_multiplied(factors), self._signed())]
            elif self._take("*") or self._is_juxtaposed():
                factors.append(self._signed())
            else:
                return _multiplied(factors)

    def _is_juxtaposed(self) -> bool:
        """Not `2 3`, `x 2` or `1.2.3`, which are slips."""
        if self._next == "number":
            return self._tokens[self._position - 1].kind in _CLOSING.values()
        return self._next in _OPERANDS or (self._next == "|" and not self._in_bars)

    def _signed(self) -> Node:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise FormulaError(errors.TOO_DEEP, most=MAX_DEPTH)
        if sign := self._take("+", "-"):
            node = self._signed() if sign.kind == "+" else _negated(self._signed())
        else:
            node = self._atom()
            while node.shape and self._take("'"):
                node = _transposed(node)
            if self._take("^"):
                node = _scalar("pow", node, self._signed())
        self._depth -= 1
        return node

    def _atom(self) -> Node:
        if token := self._take("number", "variable", "constant"):
            return Node(token.kind, text=token.text)
        if token := self._take("function"):
            return self._call(token.text)
        if self._take("|"):
            return _called("abs", self._items("|", "|"))
        if token := self._take(*_CLOSING):
            before = self._tokens[self._position - 2].kind
            items = self._items(_CLOSING[token.kind], token.kind)
            # Square brackets also group, as in `2[x + 1]`. Only the rows of a matrix keep them.
            stands_alone = before in ("[", ",") and self._next in ("]", ",")
            is_row = token.kind == "[" and (stands_alone or len(items[0].shape) == 1)
            return items[0] if len(items) == 1 and not is_row else listed(items)
        raise self._unexpected()

    def _call(self, name: str) -> Node:
        exponent = self._exponent() if self._take("^") else None
        if exponent == apply("neg", ONE) and name in _INVERSES:
            name, exponent = _INVERSES[name], None
        if token := self._take(*_CLOSING):
            args = self._items(_CLOSING[token.kind], token.kind)
            if name == "frac" and self._take("{"):
                args += self._items("}", "{")
        else:
            factors = [self._signed()]
            # A root sign covers one factor.
            while name != "sqrt" and self._next in ("variable", "constant"):
                factors.append(self._signed())
            args = [_multiplied(factors)]
        node = _called(name, args)
        return _scalar("pow", node, exponent) if exponent else node

    def _exponent(self) -> Node:
        """The 2 of `sin^2(x)`."""
        is_negative = self._take("-")
        if self._next not in ("number", *_CLOSING):
            raise self._unexpected()
        node = self._atom() if self._next == "number" else self._signed()
        return _negated(node) if is_negative else node


def _scalar(op: str, *args: Node) -> Node:
    if any(arg.shape for arg in args):
        raise FormulaError(errors.NOT_FOR_VECTORS)
    return apply(op, *args)


def _negated(node: Node) -> Node:
    return node.each(lambda entry: apply("neg", entry))


def _added(terms: Sequence[Node]) -> Node:
    if len(terms) == 1:
        return terms[0]
    if terms[0].shape and len({term.shape for term in terms}) == 1:
        return listed([_added(column) for column in zip(*(term.args for term in terms), strict=True)])
    return _scalar("add", *terms)


def _multiplied(factors: Sequence[Node]) -> Node:
    if len(factors) == 1:
        return factors[0]
    place = next((i for i, factor in enumerate(factors) if factor.shape), 0)
    return factors[place].each(lambda entry: _scalar("mul", *factors[:place], entry, *factors[place + 1 :]))


def _divided(above: Node, below: Node) -> Node:
    return bounded(above.each(lambda entry: _scalar("div", entry, below)))


def _transposed(node: Node) -> Node:
    if len(node.shape) == 1:
        return node
    return listed([listed(column) for column in zip(*(row.args for row in node.args), strict=True)])


def _called(name: str, args: list[Node]) -> Node:
    entries = [entry for arg in args for entry in arg.entries]
    match name, args:
        case "array", _:
            return args[0] if len(args) == 1 else listed(args)
        case "max" | "min", _ if len(entries) > 1:
            return apply(name, *entries)
        case "norm", [_]:
            return apply("sqrt", _added([apply("pow", entry, TWO) for entry in entries]))
        case "diag", _ if len(entries) ** 2 <= MAX_NODES and all(len(arg.shape) < 2 for arg in args):
            places = range(len(entries))
            return listed([listed([entries[i] if i == j else ZERO for j in places]) for i in places])
        case "frac", [above, below]:
            return _divided(above, below)
        case "pow", [base, exponent]:
            return _scalar("pow", base, exponent)
        case "log", [value, base]:
            return apply("div", _scalar("log", value), _scalar("log", base))
        case "log10" | "log2", [value]:
            return _called("log", [value, number(int(name[3:]))])
        case _, [value] if name in _RECIPROCALS:
            return apply("div", ONE, _scalar(_RECIPROCALS[name], value))
        case _, [value] if name not in ("max", "min", "frac", "pow", "diag"):
            return _scalar(name, value)
    raise FormulaError(errors.ARGUMENTS, name=name, count=len(args))
