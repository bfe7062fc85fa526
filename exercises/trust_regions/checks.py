"""What any sound step of a trust region does: it stays inside, and lowers the model enough."""

from dataclasses import dataclass

from numpy.linalg import norm

from grader.api import Attempt, Check, Finding, Text, at_most, holds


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
