"""A file's top level as statements: the smallest pieces that can be run or left out."""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from grader.analysis import targets
from grader.analysis.scopes import Usage, usage_of
from grader.feedback import Location
from grader.submissions.parsing import Block

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
DEFINITIONS = (*FUNCTIONS, ast.ClassDef)
IMPORTS = (ast.Import, ast.ImportFrom)
LOOPS = (ast.For, ast.While)
TRIES = (ast.Try, ast.TryStar)
_COMPOUND = (ast.If, ast.With, ast.Match, *LOOPS, *TRIES)


@dataclass(eq=False)
class Statement:
    """A simple statement, a definition, one name of an import, or the header of a compound statement."""

    node: ast.stmt
    block: Block
    position: int
    parent: "Statement | None" = None
    branches: tuple[int, ...] = ()
    """Identifies each of the bodies that it stands in, outermost first."""
    guarded: bool = False
    """Under `if __name__ == "__main__":`, whose body counts as top level."""
    children: list["Statement"] = field(default_factory=list)

    @cached_property
    def usage(self) -> Usage:
        return usage_of(self.own_nodes())

    @cached_property
    def binds(self) -> list[str]:
        names = targets.bound(self.node)
        if not isinstance(self.node, DEFINITIONS) and (
            isinstance(self.node, ast.Match) or self._has_walrus()
        ):
            for inner in (inner for node in self.own_nodes() for inner in ast.walk(node)):
                if name := inner.target.id if isinstance(inner, ast.NamedExpr) else targets.captured(inner):
                    names.append(name)
        return names

    @cached_property
    def text(self) -> str:
        """Its lines, and of a compound statement the first."""
        last = self.node.lineno if self.children else self.node.end_lineno
        return "\n".join(self.block.lines[first_line(self.node) - 1 : last])

    @cached_property
    def top(self) -> "Statement":
        return [self, *self.ancestors()][-1]

    @property
    def location(self) -> Location:
        return self.block.location(self.node.lineno)

    @property
    def value(self) -> ast.expr | None:
        """What it assigns to plain names."""
        if isinstance(self.node, ast.Assign) and all(isinstance(t, ast.Name) for t in self.node.targets):
            return self.node.value
        return self.node.value if isinstance(self.node, ast.AnnAssign) else None

    @property
    def in_loop(self) -> bool:
        return any(isinstance(statement.node, LOOPS) for statement in (self, *self.ancestors()))

    def ancestors(self) -> Iterator["Statement"]:
        statement = self.parent
        while statement:
            yield statement
            statement = statement.parent

    def descendants(self) -> list["Statement"]:
        found = list(self.children)
        for statement in found:
            found += statement.children
        return found

    def always_precedes(self, other: "Statement | None") -> bool:
        return self.branches == (other.branches[: len(self.branches)] if other else ())

    def reads_now(self, name: str) -> bool:
        return name in self.text and any(read.name == name for read in self.usage.now)

    def _has_walrus(self) -> bool:
        return ":=" in self.text

    def own_nodes(self) -> list[ast.AST]:
        """The whole of a simple statement, or the header of a compound one."""
        node = self.node
        if isinstance(node, ast.If | ast.While):
            return [node.test]
        if isinstance(node, ast.For):
            return [node.iter, node.target]
        if isinstance(node, ast.With):
            return list(node.items)
        if isinstance(node, TRIES):
            return [handler.type for handler in node.handlers if handler.type]
        if isinstance(node, ast.Match):
            return [node.subject, *(part for c in node.cases for part in (c.pattern, c.guard) if part)]
        return [node]


def by_position(statement: Statement) -> int:
    return statement.position


def first_line(node: ast.stmt | ast.expr) -> int:
    return (
        node.decorator_list[0].lineno
        if isinstance(node, DEFINITIONS) and node.decorator_list
        else node.lineno
    )


def statements_of(blocks: Iterable[Block]) -> list[Statement]:
    statements: list[Statement] = []
    for block in blocks:
        pending: list[tuple[ast.stmt, Statement | None, tuple[int, ...], bool]]
        pending = [(node, None, (), False) for node in reversed(block.body)]
        while pending:
            node, parent, branches, guarded = pending.pop()
            if parent is None and isinstance(node, ast.If) and _is_main_guard(node.test):
                pending += [(inner, None, (), guarded) for inner in reversed(node.orelse)]
                pending += [(inner, None, (), True) for inner in reversed(node.body)]
                continue
            for piece in [node] if parent else _one_name_each(node):
                statements.append(
                    statement := Statement(piece, block, len(statements), parent, branches, guarded)
                )
            if parent:
                parent.children.append(statement)
            for body in reversed(_bodies(node)):
                pending += [(inner, statement, (*branches, id(body)), guarded) for inner in reversed(body)]
    return statements


def _bodies(node: ast.stmt) -> list[list[ast.stmt]]:
    if not isinstance(node, _COMPOUND):
        return []
    if isinstance(node, ast.Match):
        return [case.body for case in node.cases]
    if isinstance(node, TRIES):
        return [node.body, *(handler.body for handler in node.handlers), node.orelse, node.finalbody]
    return [node.body] if isinstance(node, ast.With) else [node.body, node.orelse]


def _is_main_guard(test: ast.expr) -> bool:
    if isinstance(test, ast.BoolOp):
        return any(map(_is_main_guard, test.values))
    if not (isinstance(test, ast.Compare) and isinstance(test.ops[0], ast.Eq | ast.In | ast.Is)):
        return False
    return any(
        isinstance(side, ast.Name) and side.id == "__name__" for side in (test.left, *test.comparators)
    )


def _one_name_each(node: ast.stmt) -> list[ast.stmt]:
    """Splits an import, so that a name which cannot be imported does not take the others with it."""
    if isinstance(node, ast.Import):
        return [ast.copy_location(ast.Import([alias]), node) for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        return [ast.copy_location(ast.ImportFrom(node.module, [a], node.level), node) for a in node.names]
    return [node]
