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
    may_make_columns,
    pair,
    transposed,
)


@dataclass(frozen=True, kw_only=True)
class Secant(Check):
    id = "secant"
    title = Text("Secant equation Hy = s", "Ecuación de la secante Hy = s")
    fault = Text("The new matrix does not map y to s.", "La nueva matriz no lleva y a s.")

    def judge(self, attempt: Attempt) -> Finding | None:
        if "skipped" in attempt.case.facts:
            return None
        s, y = attempt.case["s"], attempt.case["y"]
        return at_most(float(np.linalg.norm(attempt.answer @ y - s) / np.linalg.norm(s)), 1e-5)


@dataclass(frozen=True, kw_only=True)
class Symmetric(Check):
    id = "symmetric"
    title = Text("Symmetric", "Simétrica")
    fault = Text("The new matrix is not symmetric.", "La nueva matriz no es simétrica.")

    def judge(self, attempt: Attempt) -> Finding:
        H = attempt.answer
        is_symmetric = np.abs(H - H.T).max() <= 1e-8 * np.abs(H).max()
        return holds(is_symmetric, Text("It is not symmetric.", "No es simétrica."))


@dataclass(frozen=True, kw_only=True)
class SymmetricDefinite(Symmetric):
    id = "definite"
    title = Text("Symmetric and positive definite", "Simétrica y definida positiva")
    fault = Text(
        "The new matrix is not symmetric positive definite.",
        "La nueva matriz no es simétrica definida positiva.",
    )

    def judge(self, attempt: Attempt) -> Finding:
        if not (symmetry := super().judge(attempt)).passed:
            return symmetry
        least = np.linalg.eigvalsh(attempt.answer)[0]
        summary = Text("It is not positive definite.", "No es definida positiva.")
        return holds(least > 0, summary, pair("λ_min > 0", f"λ_min = {least:.4g}"))


@dataclass(frozen=True, kw_only=True)
class DescentDirection(Check):
    id = "descent"
    title = Text("The direction descends", "La dirección es de descenso")
    fault = Text("The direction does not descend: gᵀd ≥ 0.", "La dirección no es de descenso: gᵀd ≥ 0.")

    def judge(self, attempt: Attempt) -> Finding | None:
        g = attempt.case["g"]
        return holds(bool(g @ attempt.answer < 0), self.fault) if g.any() else None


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
    """It has `*` between two matrices, or `s * s.T` and nothing that would make that a matrix."""

    is_fallback = True

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        products = [node for node in code.all(ast.BinOp) if isinstance(node.op, ast.Mult)]
        if any(_is_matrix(code, p.left) and _is_matrix(code, p.right) for p in products):
            return not code.calls("mat", "matrix", "asmatrix")
        factors = ((getattr(p.left, "right", p.left), transposed(p.right) or p.right) for p in products)
        return any(is_same(*pair) for pair in factors) and not _makes_a_matrix(code)


def _makes_a_matrix(code: Code) -> bool:
    """Whether it has any of the means by which two vectors are multiplied into a matrix."""
    by_entries = any(
        isinstance(outer.elt, ast.List | ast.ListComp) for outer in code.all(ast.ListComp)
    ) or any(isinstance(outer.value, ast.Subscript) for outer in code.all(ast.Subscript))
    return bool(code.calls("outer", "einsum", "kron", "tensordot")) or by_entries or may_make_columns(code)


def _is_matrix(code: Code, node: ast.expr) -> bool:
    """Whether it is surely n×n: H, the identity, an outer product, or a product of these."""
    match node:
        case ast.BinOp(left, ast.Mult(), right):
            return _is_matrix(code, left) or _is_matrix(code, right)
        case ast.BinOp(left, ast.MatMult(), right):
            is_outer = transposed(right) and not transposed(left) and may_make_columns(code)
            is_pair = isinstance(left, ast.Name) and bool(is_outer)
            return is_pair or (_is_matrix(code, left) and _is_matrix(code, right))
        case ast.UnaryOp(_, operand):
            return _is_matrix(code, operand)
    makers = code.calls("eye", "identity", "outer")
    return code.argument_in(node) == "H" or any(origin in makers for origin in code.origins(node))
