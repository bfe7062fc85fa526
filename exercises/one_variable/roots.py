"""The mistakes that root finders share."""

from exercises.common.altering import altered
from grader.api import Mistake, Solver, Text
from reference.notation import ScalarFunction

FLAT_OR_STEEP = Text(
    "A flat g is small far from its root, and a steep one is large close to it.",
    "Una g plana es pequeña lejos de su raíz, y una empinada es grande muy cerca de ella.",
)


def until_small_value(solver: Solver, finer: float) -> Solver:
    """It stops once |g| < `tol`, unless its own stop comes first with `finer` times that."""

    def cut(result: list[float], g: ScalarFunction, tol: float) -> list[float]:
        return result[: next((k + 1 for k, x in enumerate(result) if abs(g(x)) < tol), None)]

    return altered(solver, cut, tol=lambda tol: finer * tol)


def correction_added(solver: Solver) -> Mistake:
    return Mistake(
        "sign",
        Text("The correction is added instead of subtracted.", "La corrección se suma en lugar de restarse."),
        Text(
            "Draw the line where g is positive and rising: on which side does it cross zero?",
            "Dibuja la recta donde g es positiva y creciente: ¿de qué lado corta al cero?",
        ),
        solver,
    )
