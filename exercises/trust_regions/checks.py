"""What any sound step of a trust region does: it stays inside, and lowers the model enough."""

import ast
from dataclasses import dataclass

from numpy.linalg import norm

from grader.api import Attempt, Check, Code, Finding, Scorecard, Symptom, Text, at_most, holds


@dataclass(frozen=True, kw_only=True)
class WithinRadius(Check):
    id = "radius"
    title = Text("Length of the step, in radii", "Longitud del paso, en radios")
    fault = Text("The step leaves the trust region.", "El paso se sale de la región de confianza.")

    def judge(self, attempt: Attempt) -> Finding:
        radius = attempt.case["radius"]
        return at_most(float(norm(attempt.answer) / radius), 1 + 1e-5 / min(radius, 1))


@dataclass(frozen=True, kw_only=True)
class CauchyDecrease(Check):
    """The decrease on which the convergence of trust regions rests."""

    id = "decrease"
    title = Text("The model falls enough", "El modelo baja lo suficiente")
    fault = Text(
        "The model falls by less than ½‖g‖·min(radius, ‖g‖/‖B‖).",
        "El modelo baja menos de ½‖g‖·min(radius, ‖g‖/‖B‖).",
    )

    def judge(self, attempt: Attempt) -> Finding:
        g, B, p = attempt.case["g"], attempt.case["B"], attempt.answer
        least = norm(g) / 2 * min(attempt.case["radius"], norm(g) / (norm(B, 2) + 1e-300))
        return holds(bool(-(g @ p + p @ B @ p / 2) >= 0.99 * least), self.fault)


@dataclass(frozen=True)
class HalvesNothing(Symptom):
    """Without its ½, the model predicts 0 for Newton's step, so round-off decides the path."""

    is_fallback = True

    def shown_by(self, card: Scorecard, code: Code) -> bool:
        constants = [node.value for node in code.all(ast.Constant)]
        divisors = [n.right for n in code.all(ast.BinOp) if isinstance(n.op, ast.Div)]
        halves = 0.5 in constants or any(isinstance(d, ast.Constant) and d.value == 2 for d in divisors)
        hessians = [
            node
            for node in (*code.all(ast.Name), *code.all(ast.Call))
            if isinstance(getattr(node, "ctx", ast.Load()), ast.Load)
            and any(
                isinstance(o, ast.Call) and code.argument_in(o.func) == "hess" for o in code.origins(node)
            )
        ]
        # Beside the call that gives it and the subproblem, the model reads it.
        return not halves and len(hessians) > 2
