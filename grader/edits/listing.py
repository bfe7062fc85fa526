"""A program as numbered statements, the edits that can be made to them, and the text that results."""

import ast
import copy
import difflib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import Literal, NamedTuple

from grader.feedback import Location
from grader.sandbox.places import numbered_statements
from grader.sandbox.protocol import Program, Snippet
from grader.submissions.parsing import quietly

Kind = Literal[
    "sign", "operator", "product", "comparison", "logic", "brackets", "order", "transpose", "index", "number",
    "variable", "name", "import", "function", "argument", "copy", "integers", "missing_part", "extra_part",
    "assignment", "unused_result", "keyword", "indentation", "position", "missing_line",
    "extra_line", "formula", "tolerance",
]  # fmt: skip
"""What is wrong with a statement, if an edit repairs it."""

Place = Literal["before", "instead", "head", "after"]
"""A `head` is the test of an `if` or a `while`, or what a `for` runs over."""

PASS_OF_A_LOOP = "<pass of a loop>"
"""Stands first in the body of each loop, for whoever writes the text to put a counter there."""

INDENT = "    "
JUMPS = ast.Return | ast.Break | ast.Continue | ast.Raise


class Line(NamedTuple):
    """A logical line, with the place in the student's files that it comes from."""

    text: str
    origin: Location


class Text:
    """The text of one top-level statement."""

    def __init__(self, source: str, origins: Sequence[Location]) -> None:
        self.source, self.origins = source, origins
        self._lines = source.split("\n")
        self._starts = [0, *accumulate(len(line) + 1 for line in self._lines)]
        self._is_ascii = source.isascii()

    def span(self, node: ast.expr | ast.stmt | ast.keyword) -> tuple[int, int]:
        first = self._offset(node.lineno, node.col_offset)
        return first, self._offset(node.end_lineno or 1, node.end_col_offset or 0)

    def of(self, node: ast.expr | ast.stmt) -> str:
        start, end = self.span(node)
        return self.source[start:end]

    def origin_at(self, offset: int) -> Location:
        return self.origins[self.source.count("\n", 0, offset)]

    def _offset(self, line: int, column: int) -> int:
        # The parser counts columns in bytes.
        if not self._is_ascii:
            column = len(self._lines[line - 1].encode()[:column].decode())
        return self._starts[line - 1] + column


@dataclass(eq=False)
class Site:
    """One statement."""

    number: int
    node: ast.stmt
    text: Text
    parent: "Site | None"
    siblings: list["Site"]
    """The block that it is in."""
    blocks: list[tuple[str, list["Site"]]] = field(default_factory=list)
    """Each clause of a compound statement, with its body. `{}` in the first stands for the head."""

    @property
    def origin(self) -> Location:
        return self.text.origins[self.node.lineno - 1]

    @property
    def head(self) -> ast.expr | None:
        if isinstance(self.node, ast.If | ast.While):
            return self.node.test
        return self.node.iter if isinstance(self.node, ast.For) else None

    @property
    def is_loop(self) -> bool:
        return isinstance(self.node, ast.For | ast.While)

    @cached_property
    def function(self) -> "Site | None":
        """The `def` that it belongs to."""
        parent = self.parent
        if parent is None or isinstance(parent.node, ast.ClassDef):
            return None
        return parent if isinstance(parent.node, ast.FunctionDef) else parent.function

    @cached_property
    def loops(self) -> tuple["Site", ...]:
        """Those of its function that repeat it, the outermost first."""
        parent = self.parent
        if parent is None or parent is self.function:
            return ()
        is_repeated = parent.is_loop and self.siblings is parent.blocks[0][1]
        return (*parent.loops, parent) if is_repeated else parent.loops

    @cached_property
    def parts(self) -> list[ast.AST]:
        """Its nodes, without those of the statements inside it."""
        node = self.node
        roots: Iterable[ast.AST | None] = [node]
        if self.blocks:
            roots = [self.head, getattr(node, "target", None), *getattr(node, "items", ())]
        return [part for root in roots if root for part in ast.walk(root)]

    @cached_property
    def reads(self) -> list[str]:
        """The variables that it reads itself."""
        return self._variables(ast.Load)

    @cached_property
    def stores(self) -> list[str]:
        return self._variables(ast.Store)

    @cached_property
    def changes(self) -> set[str]:
        """The variables that it or a statement inside it assigns, sets an item of, or calls a method of."""
        items = (p.value for p in self.parts if isinstance(p, ast.Subscript) and isinstance(p.ctx, ast.Store))
        own = {*self.stores, *map(variable_name, items)}
        match self.node:
            case ast.Expr(ast.Call(ast.Attribute(owner))):
                own.add(variable_name(owner))
        return own.union(*(site.changes for _, body in self.blocks for site in body)) - {""}

    @cached_property
    def uses(self) -> set[str]:
        """The variables that it or a statement inside it reads."""
        return set(self.reads).union(*(site.uses for _, body in self.blocks for site in body))

    @cached_property
    def may_leave(self) -> bool:
        """Whether it or a statement inside it jumps."""
        return any(isinstance(site.node, JUMPS) for site in (self, *self.inside()))

    def header(self, head: str | None = None) -> str:
        """The first line of a compound statement, with its own head or another."""
        clause = self.blocks[0][0]
        if self.head is None:
            return clause
        head = self.text.of(self.head) if head is None else head
        return clause.replace("{}", f"({head})" if "\n" in head else head)

    def inside(self) -> Iterator["Site"]:
        for _, body in self.blocks:
            for site in body:
                yield site
                yield from site.inside()

    def _variables(self, context: type[ast.expr_context]) -> list[str]:
        parts = (part for part in self.parts if isinstance(getattr(part, "ctx", None), context))
        return list(filter(None, map(variable_name, parts)))


class Change(NamedTuple):
    """New text at one statement: an expression for its head, and otherwise whole lines."""

    site: Site
    place: Place
    lines: tuple[str, ...]


class Edit(NamedTuple):
    """One small edit."""

    cost: float
    """How unlikely it is that a student slips in this very way."""
    kind: Kind
    changes: tuple[Change, ...]
    at: tuple[Location, ...]
    """The lines that it blames."""
    revives: bool = False
    """It puts to use something that the student computed and then left unused."""


class Listing:
    """The statements of a program. `origins` has the student's line for each line of each snippet."""

    def __init__(self, program: Program, origins: Sequence[Sequence[Location]] | None = None) -> None:
        self.program = program
        self.sites: list[Site] = []
        self.tops: list[list[Site]] = []
        """For each snippet. One that runs on demand is no part of the method, and has none."""
        for number, snippet in enumerate(numbered_statements(program)):
            text = Text(snippet.source, origins[number] if origins else _origins(snippet))
            self.tops.append([] if snippet.on_demand else self._block(_parsed(snippet.source), text, None))

    def edited(self, edit: Edit) -> "Listing":
        """The program after an edit, one statement to a line."""
        written = self._written(edit.changes, None)
        origins = [[line.origin for line in lines for _ in line.text.split("\n")] for lines in written]
        return Listing(
            self.with_sources("\n".join(line.text for line in lines) for lines in written), origins
        )

    def adopted(self, edit: Edit) -> Edit | None:
        """An edit of another version of the program, if the statements that it changes are the same here."""
        texts = {(site.origin, *_own_text(site)): site for site in self.sites}
        sites = [texts.get((change.site.origin, *_own_text(change.site))) for change in edit.changes]
        changes = [
            change._replace(site=site) for change, site in zip(edit.changes, sites, strict=True) if site
        ]
        return edit._replace(changes=tuple(changes)) if all(sites) else None

    def difference(self, edit: Edit) -> str:
        """The lines that an edit drops and adds, marked `-` and `+`, with one on each side."""
        before, after = (
            [line.text for top in self._written(c, None) for line in top] for c in ((), edit.changes)
        )
        after = [line for line in after if line.strip() != "pass" or line in before]
        lines = list(difflib.unified_diff(before, after, n=1))[3:]
        margin = min((len(line[1:]) - len(line[1:].lstrip()) for line in lines if line[0] != "@"), default=0)
        return "\n".join("  ..." if line[0] == "@" else f"{line[0]} {line[1 + margin :]}" for line in lines)

    def counting_passes(self, counter: str) -> Program:
        """The program with a statement added to each pass of each loop."""
        return self.with_sources(
            "\n".join(line.text for line in lines) for lines in self._written((), counter)
        )

    @property
    def source(self) -> str:
        return "\n".join(snippet.source for snippet in numbered_statements(self.program))

    def with_sources(self, sources: Iterable[str]) -> Program:
        """The program with another text for each snippet."""
        unread = iter(sources)

        def rewritten(snippets: Sequence[Snippet]) -> tuple[Snippet, ...]:
            return tuple(replace(snippet, source=next(unread)) for snippet in snippets)

        main = rewritten(self.program.main)
        modules = {name: rewritten(body) for name, body in self.program.modules.items()}
        return replace(self.program, main=main, modules=modules)

    def _written(self, changes: Sequence[Change], counter: str | None) -> list[list[Line]]:
        written = []
        for snippet, block in zip(numbered_statements(self.program), self.tops, strict=True):
            lines = [line for site in block for line in lines_of(site, changes)]
            kept = [
                Line(text.replace(PASS_OF_A_LOOP, counter or ""), origin)
                for text, origin in lines
                if counter or not text.endswith(PASS_OF_A_LOOP)
            ]
            written.append(kept or [Line(snippet.source, snippet.location)])
        return written

    def _block(self, nodes: Sequence[ast.stmt], text: Text, parent: Site | None) -> list[Site]:
        block: list[Site] = []
        for node in nodes:
            block.append(site := Site(len(self.sites), node, text, parent, block))
            self.sites.append(site)
            site.blocks = [(clause, self._block(body, text, site)) for clause, body in _clauses(node) if body]
        return block


def lines_of(site: Site, changes: Sequence[Change] = (), margin: str = "") -> Iterator[Line]:
    """A statement as text, with any changes to it or inside it."""
    here = {change.place: change.lines for change in changes if change.site is site}
    yield from (Line(margin + text, site.origin) for text in here.get("before", ()))
    if "instead" in here or not site.blocks:
        yield from (Line(margin + text, site.origin) for text in here.get("instead") or plain_lines(site))
    for number, (clause, body) in enumerate(() if "instead" in here else site.blocks):
        header = clause if number else site.header(*here.get("head", ()))
        yield from (Line(margin + text, site.origin) for text in header.split("\0"))
        if site.is_loop and not number:
            yield Line(margin + INDENT + PASS_OF_A_LOOP, site.origin)
        for inner in body:
            yield from lines_of(inner, changes, margin + INDENT)
    yield from (Line(margin + text, site.origin) for text in here.get("after", ()))


def variable_name(node: ast.AST) -> str:
    """`x` or `self.x`, if the node is such a variable."""
    if isinstance(node, ast.Name):
        return node.id
    if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id == "self":
        return f"self.{node.attr}"
    return ""


def plain_lines(site: Site) -> list[str]:
    """The text of a statement that is not taken apart."""
    if hasattr(site.node, "body") or isinstance(site.node, ast.Match):
        return ast.unparse(site.node).split("\n")
    return [site.text.of(site.node)]


def _own_text(site: Site) -> list[str]:
    return [site.header()] if site.blocks else plain_lines(site)


def _origins(snippet: Snippet) -> list[Location]:
    start = snippet.location
    return [
        Location(start.file, start.cell, start.line and start.line + n)
        for n in range(snippet.source.count("\n") + 1)
    ]


def _parsed(source: str) -> list[ast.stmt]:
    try:
        with quietly():
            return ast.parse(source).body
    except (SyntaxError, ValueError):
        return []


def _clauses(node: ast.stmt) -> list[tuple[str, list[ast.stmt]]]:
    """The clauses of a compound statement. A null character parts a decorator from what follows."""
    match node:
        case ast.If(_, body, orelse):
            return [("if {}:", body), ("else:", orelse)]
        case ast.While(_, body, orelse):
            return [("while {}:", body), ("else:", orelse)]
        case ast.For(target, _, body, orelse):
            return [(f"for {ast.unparse(target)} in {{}}:", body), ("else:", orelse)]
        case ast.Try(body, handlers, orelse, finalbody):
            caught = [(_opening(handler), handler.body) for handler in handlers]
            return [("try:", body), *caught, ("else:", orelse), ("finally:", finalbody)]
        case ast.FunctionDef() | ast.ClassDef() | ast.With():
            return [(_opening(node), node.body)]
    return []


def _opening(node: ast.FunctionDef | ast.ClassDef | ast.With | ast.ExceptHandler) -> str:
    empty = copy.copy(node)
    empty.body = [ast.Pass()]
    return "\0".join(ast.unparse(empty).strip().split("\n")[:-1])
