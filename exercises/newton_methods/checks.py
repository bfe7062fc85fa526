"""The shifts and steps that a modified Newton may take, and the symptom of dividing by a Hessian."""

import ast
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from grader.api import (
    OBJECTIVE,
    ON_THE_RAY,
    AnswerRule,
    Array,
    Case,
    CaseRun,
    Code,
    Scorecard,
    StepRule,
    Symptom,
    Trajectory,
    scaled_to,
)

_COMFORTABLY_DEFINITE = 0.3
_USUAL_SHIFTS = (0.5, *(10.0**-k for k in range(11)))


@dataclass(frozen=True, kw_only=True)
class AnyModification(StepRule):
    """Newton's direction where the Hessian is safely definite. Elsewhere, any other descent but −∇f."""

    def nearest_step(self, trajectory: Trajectory, x: Array, g: Array, step: Array) -> Array:
        H = trajectory.case[OBJECTIVE].hessian(x)
        least = np.linalg.eigvalsh(H)[0]
        newton = scaled_to(-np.linalg.lstsq(H, g, rcond=None)[0], step)
        if least > _COMFORTABLY_DEFINITE:
            # Some always add a little of the identity.
            shift = np.linalg.lstsq(np.column_stack([step, g]), -H @ step, rcond=None)[0][0]
            return scaled_to(-np.linalg.solve(H + np.clip(shift, 0, 0.01) * np.eye(len(x)), g), step)
        size = float(np.linalg.norm(step))
        is_unmodified = least < 0 and np.linalg.norm(step - newton) <= (ON_THE_RAY + trajectory.noise) * size
        gives_up = np.linalg.norm(step - scaled_to(-g, step)) <= ON_THE_RAY * size
        if g.dot(step) < 0 and not (is_unmodified or gives_up):
            return step
        return scaled_to(-np.linalg.solve(H + (0.1 - 2 * least) * np.eye(len(x)), g), step)


@dataclass(frozen=True, kw_only=True)
class DoubledShift(AnswerRule):
    """For a function without δ: A + τI or its factor, with the first doubled τ that makes it definite."""

    def answer(self, case: Case, run: CaseRun, given: Collection[str]) -> Array | None:
        if "delta" in given or "A" not in case:
            return None
        A, returned = case["A"], run.value if isinstance(run.value, list) else [run.value]
        for beta in [case["beta"]] if "beta" in given else _USUAL_SHIFTS:
            least = A.diagonal().min()
            for tau in {max(beta - least, 0), 0 if least > 0 else beta - least}:
                while np.linalg.eigvalsh(shifted := A + tau * np.eye(len(A)))[0] <= 0:
                    tau = max(2 * tau, beta)
                for due in (np.linalg.cholesky(shifted), shifted):
                    if any(np.shape(value) == A.shape and np.allclose(value, due) for value in returned):
                        return np.array(due)
        return None


@dataclass(frozen=True)
class DividesByHessian(Symptom):
    """It has `g / H` or `H ** -1` for an H that `hess` returned, and solves no system."""

    is_fallback = True

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        if code.calls("solve", "inv", "pinv", "lstsq", "cho_solve", "lu_solve", "solve_triangular"):
            return False
        return any(_is_hessian(code, divisor) for divisor in map(_divisor, code.all(ast.BinOp)) if divisor)


def _divisor(node: ast.BinOp) -> ast.expr | None:
    match node:
        case ast.BinOp(_, ast.Div(), divisor) | ast.BinOp(divisor, ast.Pow(), ast.UnaryOp(ast.USub())):
            return divisor
    return None


def _is_hessian(code: Code, node: ast.expr) -> bool:
    """Whether it is the whole Hessian, as opposed to one entry."""
    calls = (origin for origin in code.origins(node) if isinstance(origin, ast.Call))
    return any(code.argument_in(call.func) == "hess" for call in calls)
