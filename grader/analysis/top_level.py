"""A notebook's top-level statements, each taken whole, for running them in order."""

import ast
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from grader.analysis import functions, targets
from grader.analysis.programs import snippet
from grader.analysis.scopes import Usage, usage_of
from grader.analysis.statements import DEFINITIONS, IMPORTS, Statement, statements_of
from grader.sandbox.protocol import Snippet
from grader.submissions import magics
from grader.submissions.formats import Cell
from grader.submissions.parsing import Block, Broken, Parser, quietly


@dataclass(frozen=True, eq=False)
class TopLevel:
    """A statement at the margin, with all that stands inside it."""

    statement: Statement

    @property
    def node(self) -> ast.stmt:
        return self.statement.node

    @property
    def cell(self) -> Cell:
        return self.statement.block.cell

    @cached_property
    def snippet(self) -> Snippet:
        return snippet(self.statement)

    @cached_property
    def usage(self) -> Usage:
        return usage_of([self.node])

    @cached_property
    def binds(self) -> frozenset[str]:
        return frozenset(name for part in self._parts for name in part.binds)

    @cached_property
    def changes(self) -> frozenset[str]:
        """The names whose values it may change in place."""
        return frozenset(name for part in self._parts for name in targets.changed(part.node))

    @cached_property
    def reads(self) -> frozenset[str]:
        """The globals that it reads as it runs, but for the variables of its own loops."""
        own = {name for part in self._parts if isinstance(part.node, ast.For) for name in part.binds}
        later = () if isinstance(self.node, DEFINITIONS) else self.usage.later
        return frozenset(read.name for read in (*self.usage.now, *later)) - own

    @property
    def is_definition(self) -> bool:
        return isinstance(self.node, DEFINITIONS) or isinstance(self.statement.value, ast.Lambda)

    @property
    def is_import(self) -> bool:
        return isinstance(self.node, IMPORTS)

    @property
    def is_stub(self) -> bool:
        value = self.statement.value
        return functions.is_stub(value or self.node) or functions.is_placeholder(value)

    @cached_property
    def _parts(self) -> list[Statement]:
        return [self.statement, *self.statement.descendants()]


def top_level(statements: Sequence[Statement]) -> list[TopLevel]:
    inner = {child for statement in statements for child in statement.children}
    return [TopLevel(statement) for statement in statements if statement not in inner]


@lru_cache(maxsize=2000)
def parse_cell(text: str, file: str = "") -> tuple[tuple[TopLevel, ...], tuple[Broken, ...]]:
    """The statements and the syntax errors of an instructor's cell, which a whole class shares."""
    cell = Cell.of(file, None, text)
    with quietly():
        parts = Parser().parse(cell, magics.cell_body(cell.text)[0])
    blocks = (part for part in parts if isinstance(part, Block))
    return tuple(top_level(statements_of(blocks))), tuple(p for p in parts if isinstance(p, Broken))


def bound_in(texts: Iterable[str]) -> set[str]:
    return {name for text in texts for top in parse_cell(text)[0] for name in top.binds}


def imported_by(tops: Iterable[TopLevel]) -> Iterator[str]:
    """For `from a import b`, both `a` and `a.b`."""
    for node in (node for top in tops for node in top.usage.imports):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif node.module:
            yield from (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))
