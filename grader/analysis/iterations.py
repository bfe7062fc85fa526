"""Finds loops that iterate a method on a problem of their own, which no call could replace."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass

from grader.analysis.sources import Sources
from grader.analysis.statements import DEFINITIONS, LOOPS, first_line
from grader.feedback import Location


@dataclass(frozen=True)
class Iteration:
    """A top-level loop, or a function or class with one, that steps from point to point."""

    name: str
    """Empty for a loop of the script itself."""
    location: Location
    source: str


def own_iterations(sources: Sources) -> Iterator[Iteration]:
    """Those of the submission that are given no function to call."""
    for statement in (statement for source in sources.all for statement in source.statements):
        node = statement.node
        is_script = isinstance(node, LOOPS) and not any(
            isinstance(s.node, LOOPS) for s in statement.ancestors()
        )
        if is_script or (isinstance(node, DEFINITIONS) and not statement.usage.calls_argument):
            loops = (loop for loop in ast.walk(node) if isinstance(loop, LOOPS))
            # A script's steps may be hidden in its helpers.
            converges = (
                is_script and isinstance(node, ast.While) and isinstance(node.test, ast.Call | ast.Compare)
            )
            if converges or any(_is_a_step(inner) for loop in loops for inner in ast.walk(loop)):
                lines = statement.block.lines[first_line(node) - 1 : node.end_lineno]
                yield Iteration(getattr(node, "name", ""), statement.location, "\n".join(lines) + "\n")


def _is_a_step(node: ast.AST) -> bool:
    """Whether it moves by a computed amount, as `x - t * d`, `r * (b - a)` and `(a + b) / 2` do."""
    match node:
        case ast.AugAssign(_, ast.Sub() | ast.Add(), amount) | ast.BinOp(_, ast.Sub() | ast.Add(), amount):
            return isinstance(amount, ast.BinOp | ast.Call)
        case ast.BinOp(ast.BinOp(_, ast.Add()), ast.Div(), ast.Constant(2)) | ast.BinOp(
            _, ast.Mult(), ast.BinOp(_, ast.Sub())
        ):
            return True
    return False
