"""The problems, words and mistakes that both methods share."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.writing import INSIDE_THE_LOOP, prose
from exercises.nonlinear_least_squares.objectives import Bent, Stacked, Wave
from grader.api import (
    OBJECTIVE,
    Case,
    Mistake,
    Objective,
    Role,
    Solver,
    Text,
    case,
    rotation,
    unit_vector,
    whole,
    with_spectrum,
)
from reference.nonlinear_least_squares import Residual
from reference.stopping import StopRule, Tolerance

_WAVE = Wave(np.array([0.5, 1, 1.5, 2]), np.array([1, 1.6, 2.1, 1.8]))
WAVE = case(_WAVE, x0=[1, 0.8]).knowing(
    solution=reference.gauss_newton(_WAVE.residual, _WAVE.jac, np.array([2.0, 1]), 1e-14, 12)[-1]
)
ORACLES = {
    "residual": Role("oracle", (r"r|res|resid\w*|(\w+_)?resid\w*|r_?(f|fn|func?|x)|(f|func?)_r",), like="f"),
    "jac": Role("oracle", (r"j|(\w+_)?jac\w*|j_?(f|fn|func?|x|r)|dr|(f|func?)_j",), like="grad"),
}
SUM_OF_SQUARES = prose(
    r"""
        Minimise $f(x) = \frac{1}{2} \|r(x)\|^2$. `residual(x)` is the vector $r$, and `jac(x)` its Jacobian
        $J$, with one row for each residual. The gradient is $\nabla f = J^T r$.
        """,
    r"""
        Minimiza $f(x) = \frac{1}{2} \|r(x)\|^2$. `residual(x)` es el vector $r$, y `jac(x)` su jacobiana $J$,
        con una fila por residuo. El gradiente es $\nabla f = J^T r$.
        """,
)


def draw_fit(
    rng: Generator,
    *,
    misfit: float = 0.5,
    rows: int = 3,
    linear: float = 1.0,
    cubic: float = 0.4,
    distance: float = 6.0,
    units: float = 1.0,
    n: int = 0,
) -> Case:
    """`misfit` is ‖r‖ at the solution, `rows` the residuals for each variable, and `units` the size of x."""
    n = n or whole(rng, 3, 5)
    A = rotation(rng, rows * n)[:, :n] @ with_spectrum(rng, rng.uniform(1.5, 3.5, n)) / units
    B, C = rng.normal(size=(2, rows * n, n)) / np.sqrt(n) / units
    bent = Bent(linear * A, B, cubic * C, np.zeros(rows * n))
    solution = units * rng.uniform(-0.5, 0.5, n)
    # What is left at the solution is orthogonal to the columns of J.
    J, left = bent.jac(solution), rng.normal(size=rows * n)
    left -= J @ np.linalg.lstsq(J, left, rcond=None)[0]
    fitted = replace(bent, y=bent.residual(solution) - (misfit and misfit / np.linalg.norm(left)) * left)
    return case(fitted, x0=solution + units * distance * unit_vector(rng, n)).knowing(solution=solution)


def draw_slow_fit(rng: Generator) -> Case:
    """Its residual is so large that a step leaves 0.85 of the error, and the stop shows what it measures."""
    drawn = draw_fit(rng, n=12, distance=0.03)
    fit, x = drawn[OBJECTIVE], drawn.facts["solution"]
    J = fit.jac(x)
    rates, modes = np.linalg.eig(np.linalg.solve(J.T @ J, fit.hessian(x)) - np.eye(len(x)))
    slowest = np.abs(rates).argmax()
    slow = replace(fit, y=fit.y - (0.85 / abs(rates[slowest]) - 1) * fit.residual(x))
    return drawn.given(objective=slow, x0=drawn["x0"] + 0.1 * modes[:, slowest].real)


def stated(residual: Sequence[Objective]) -> Case:
    return case(Stacked(tuple(residual)))


def wrong_sign(*solvers: Solver) -> Mistake:
    return Mistake(
        "step_sign",
        Text(
            "The step has the wrong sign, and goes uphill.",
            "El paso tiene el signo cambiado y va cuesta arriba.",
        ),
        Text(
            "Jᵀr is the gradient. The minus sign belongs in the system or in the update, but in just one.",
            "Jᵀr es el gradiente. El signo menos va en el sistema o en la actualización, pero solo en uno.",
        ),
        solvers,
    )


def jacobian_frozen(solver: Solver) -> Mistake:
    return Mistake(
        "jacobian_frozen",
        Text(
            "The Jacobian is evaluated only at the start.", "La jacobiana se evalúa solo en el punto inicial."
        ),
        INSIDE_THE_LOOP,
        altered(solver, jac=lambda jac, x0: lambda x: jac(x0)),
    )


def stops_on_residual(solver: Solver) -> Mistake:
    def rule(residual: Residual, tol: Tolerance) -> StopRule:
        """Where the assignment chooses the stop, `tol` arrives as that rule."""
        bound = 1e-6 if callable(tol) else tol
        return lambda run: bool(np.linalg.norm(residual(run.x)) <= bound)

    return Mistake(
        "stops_on_residual",
        Text(
            "It stops on ‖r‖, which need not vanish at the best fit.",
            "Se detiene según ‖r‖, que no tiene por qué anularse en el mejor ajuste.",
        ),
        Text(
            "No model fits noisy data exactly. See what the statement measures.",
            "Ningún modelo ajusta con exactitud unos datos con ruido. Mira qué mide el enunciado.",
        ),
        altered(solver, tol=rule),
    )
