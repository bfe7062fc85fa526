"""The symptom of a damping that is added to a whole matrix."""

import ast
from dataclasses import dataclass

from grader.api import Code, Scorecard, Symptom


@dataclass(frozen=True)
class AddsBareDamping(Symptom):
    """It has `J.T @ J + damping`, which as λ grows may end in a singular matrix and leave no iterates."""

    is_fallback = True

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        sums = ((node.left, node.right) for node in code.all(ast.BinOp) if isinstance(node.op, ast.Add))
        is_added = any(code.argument_in(term) == "damping" for terms in sums for term in terms)
        return is_added and not code.calls("eye", "identity", "diag", "fill_diagonal", "diag_indices")
