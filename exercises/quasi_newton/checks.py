"""What theorems promise of a quasi-Newton update, and the mistakes that only its source shows."""

import ast
from dataclasses import dataclass

import numpy as np

from grader.api import (
    Attempt,
    Check,
    Code,
    Finding,
    Scorecard,
    Symptom,
    Text,
    at_most,
    holds,
    is_same,
    matrix_factors,
    pair,
    transposed,
)


@dataclass(frozen=True, kw_only=True)
class Secant(Check):
    id = "secant"
    title = Text("Secant equation Hy = s", "Ecuación de la secante Hy = s")
    fault = Text("The new matrix does not map y to s.", "La nueva matriz no lleva y a s.")

    def judge(self, attempt: Attempt) -> Finding:
        s, y = attempt.case["s"], attempt.case["y"]
        return at_most(float(np.linalg.norm(attempt.answer @ y - s) / np.linalg.norm(s)), 1e-5)


@dataclass(frozen=True, kw_only=True)
class SymmetricDefinite(Check):
    id = "definite"
    title = Text("Symmetric and positive definite", "Simétrica y definida positiva")
    fault = Text(
        "The new matrix is not symmetric positive definite.",
        "La nueva matriz no es simétrica definida positiva.",
    )

    def judge(self, attempt: Attempt) -> Finding:
        H = attempt.answer
        if not np.abs(H - H.T).max() <= 1e-8 * np.abs(H).max():
            return holds(False, Text("It is not symmetric.", "No es simétrica."))
        least = np.linalg.eigvalsh(H)[0]
        summary = Text("It is not positive definite.", "No es definida positiva.")
        return holds(least > 0, summary, pair("λ_min > 0", f"λ_min = {least:.4g}"))


@dataclass(frozen=True)
class InnerForOuter(Symptom):
    """It has `s @ s.T`, and nothing that would make that a matrix."""

    is_fallback = True

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        products = filter(None, map(matrix_factors, code.parents))
        found = any((vector := transposed(right)) and is_same(left, vector) for left, right in products)
        return found and not _makes_a_matrix(code)


@dataclass(frozen=True)
class ElementwiseForOuter(Symptom):
    """It has `s * s` or `s * s.T`, and nothing that would make that a matrix."""

    is_fallback = True

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        products = (node for node in code.all(ast.BinOp) if isinstance(node.op, ast.Mult))
        factors = ((getattr(p.left, "right", p.left), transposed(p.right) or p.right) for p in products)
        return any(is_same(*pair) for pair in factors) and not _makes_a_matrix(code)


def _makes_a_matrix(code: Code) -> bool:
    """Whether it has any of the means by which two vectors are multiplied into a matrix."""
    makers = ("outer", "reshape", "einsum", "mat", "matrix", "asmatrix", "atleast_2d", "expand_dims", "kron")
    if code.calls(*makers, "tensordot", "stack", "vstack", "hstack", "column_stack"):
        return True
    for node in code.parents:
        match node:
            case (
                ast.keyword("ndmin")
                | ast.Subscript(_, ast.Tuple() | ast.Constant(None) | ast.Attribute(_, "newaxis"))
                | ast.Subscript(ast.Subscript() | ast.Attribute(_, "c_" | "r_"))
                | ast.Call(
                    ast.Attribute(_, "array") | ast.Name("array"), [ast.List([ast.Name() | ast.List()])]
                )
                | ast.ListComp(ast.List() | ast.ListComp())
            ):
                return True
    return False
