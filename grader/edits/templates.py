"""A formula with holes, as an answer key stores it."""

import ast
from dataclasses import dataclass

from grader.sandbox.trials import Sort


@dataclass(frozen=True)
class Formula:
    """An expression of a reference solution, with `{0}`, `{1}`, … for its variables and `{np}` for NumPy."""

    template: str
    holes: tuple[Sort, ...]
    operations: int


def operations_in(node: ast.AST) -> int:
    return sum(isinstance(part, ast.BinOp | ast.Call | ast.UnaryOp) for part in ast.walk(node))
