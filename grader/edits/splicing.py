"""Rewrites part of one statement in the student's own text, with brackets only where they are needed."""

import ast
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from grader.edits.listing import Change, Edit, Kind, Site

TEST, COMPARISON, SUM, PRODUCT, SIGNED, POWER, ATOM = 1, 5, 10, 11, 12, 13, 15
"""How tightly an expression binds."""

_OPERATORS: dict[type, tuple[str, int]] = {
    **{ast.Add: ("+", SUM), ast.Sub: ("-", SUM), ast.Mult: ("*", PRODUCT), ast.Div: ("/", PRODUCT)},
    **{ast.MatMult: ("@", PRODUCT), ast.FloorDiv: ("//", PRODUCT), ast.Mod: ("%", PRODUCT)},
    **{ast.Pow: ("**", POWER), ast.BitOr: ("|", 6), ast.BitXor: ("^", 7), ast.BitAnd: ("&", 8)},
    **{ast.LShift: ("<<", 9), ast.RShift: (">>", 9), ast.Or: ("or", 2), ast.And: ("and", 3)},
    **{ast.Not: ("not", 4), ast.USub: ("-", SIGNED), ast.UAdd: ("+", SIGNED), ast.Invert: ("~", SIGNED)},
}
_SIGN = re.compile(r"#.*|([^\s()\\#]+(?: +(?:not|in)\b)?)")


class Splice(NamedTuple):
    """New text for a stretch of a statement."""

    cost: float
    kind: Kind
    start: int
    end: int
    text: str
    rule: str = ""
    """Splices under one rule are also made all at once."""
    brings: str = ""
    """The variable that it brings in."""
    drops: str = ""


def symbol(operator: ast.AST) -> str:
    return _OPERATORS[type(operator)][0]


def tightness(node: ast.AST) -> int:
    if isinstance(node, ast.BinOp | ast.UnaryOp | ast.BoolOp):
        return _OPERATORS[type(node.op)][1]
    if isinstance(node, ast.Compare):
        return COMPARISON
    return 0 if isinstance(node, ast.IfExp | ast.Lambda | ast.NamedExpr | ast.Tuple | ast.Yield) else ATOM


class Splicer:
    """The text of one statement, or of the head of a compound one."""

    def __init__(self, site: Site) -> None:
        self.site, self.root = site, site.head or site.node
        self.source, self.span = site.text.source, site.text.span
        self.start, self.end = self.span(self.root)
        self.parents: dict[ast.AST, ast.AST] = {}
        self.expressions = list(self._expressions(self.root))

    def text(self, node: ast.expr, needed: int = TEST) -> str:
        """An expression's text, fit to stand where it has to bind so tightly."""
        start, end = self.span(node)
        text = self.source[start:end]
        is_bare_number = needed == ATOM and isinstance(node, ast.Constant)
        return f"({text})" if tightness(node) < needed or "\n" in text or is_bare_number else text

    def put(
        self, cost: float, kind: Kind, node: ast.expr, text: str, binds: int = ATOM, **about: str
    ) -> Splice:
        """Replaces an expression by a text that binds so tightly."""
        start, end = self.span(node)
        if binds < ATOM and binds < self._needed(node) and not self.brackets(node):
            text = f"({text})"
        elif self.source[start - 1].isalnum() and start:
            text = f" {text}"
        return Splice(cost, kind, start, end, text, **about)

    def keep(self, cost: float, kind: Kind, node: ast.expr, part: ast.expr) -> Splice:
        """Replaces an expression by one of its parts."""
        return self.put(cost, kind, node, self.text(part), max(tightness(part), TEST))

    def swap(self, cost: float, kind: Kind, first: ast.expr, second: ast.expr) -> Splice:
        one, other = self.keep(cost, kind, first, second), self.keep(cost, kind, second, first)
        return one._replace(end=other.end, text=one.text + self.source[one.end : other.start] + other.text)

    def sign_between(self, left: ast.expr, right: ast.expr) -> tuple[int, int]:
        """Where the operator between two expressions stands."""
        found = _SIGN.finditer(self.source, self.span(left)[1], self.span(right)[0])
        return next(match.span(1) for match in found if match[1])

    def brackets(self, node: ast.expr) -> tuple[int, int] | None:
        """The span of an expression with the brackets just around it, be they a call's."""
        start, end = self.span(node)
        before, after = self.source[self.start : start].rstrip(), self.source[end : self.end].lstrip()
        if before.endswith("(") and after.startswith(")"):
            return self.start + len(before) - 1, self.end - len(after) + 1
        return None

    def change(self, splices: Iterable[Splice]) -> Change:
        """The statement after splices that come in order and do not overlap."""
        text, done = "", self.start
        for splice in splices:
            text += self.source[done : splice.start] + splice.text
            done = splice.end
        return Change(
            self.site, "head" if self.site.head else "instead", (text + self.source[done : self.end],)
        )

    def edit(self, splice: Splice, cost: float, revives: bool) -> Edit:
        return Edit(
            cost, splice.kind, (self.change([splice]),), (self.site.text.origin_at(splice.start),), revives
        )

    def _expressions(self, node: ast.AST) -> Iterator[ast.expr]:
        """Each one, outside f-strings and annotations, whose parts have no true positions or no effect."""
        if isinstance(node, ast.expr):
            yield node
        if not isinstance(node, ast.JoinedStr):
            for child in ast.iter_child_nodes(node):
                if child._fields and child is not getattr(node, "annotation", None):
                    self.parents[child] = node
                    yield from self._expressions(child)

    def _needed(self, node: ast.expr) -> int:
        parent = self.parents.get(node)
        match parent:
            case ast.BinOp(left, ast.Pow()):
                return ATOM if node is left else SIGNED
            case ast.BinOp(left):
                return tightness(parent) + (node is not left)
            case ast.UnaryOp():
                return tightness(parent)
            case ast.BoolOp() | ast.Compare():
                return tightness(parent) + 1
            case ast.Attribute(inner) | ast.Subscript(inner) | ast.Call(inner) | ast.Starred(inner):
                return ATOM if node is inner else TEST
        return TEST
