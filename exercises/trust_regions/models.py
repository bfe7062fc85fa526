"""What the two steps of a trust region share: the model, its checks and the mistakes of either."""

import numpy as np
from numpy.linalg import norm
from numpy.random import Generator

from exercises.common.altering import altered
from exercises.common.writing import prose
from exercises.trust_regions.checks import CauchyDecrease, WithinRadius
from grader.api import (
    Array,
    Mistake,
    Role,
    Solver,
    Text,
    Value,
    between,
    spectrum,
    unit_vector,
    whole,
    with_spectrum,
)

THE_MODEL = prose(
    r"""
        The model is $m(p) = g^T p + \frac{1}{2} p^T B p$, with $g \ne 0$, and the trust region is $\|p\|_2
        \le \Delta$, with $\Delta$ = `radius`.
        """,
    r"""
        El modelo es $m(p) = g^T p + \frac{1}{2} p^T B p$, con $g \ne 0$, y la región de confianza es
        $\|p\|_2 \le \Delta$, con $\Delta$ = `radius`.
        """,
)
MODEL_ROLES = {
    "g": Role("data", ("(g|gf|df|grad.*|jac.*|nabla.*)_?(f|k|x|xk|0)?",)),
    "B": Role("data", ("b_?(k|x|0)", "[ahq]_?(k|x|0)?|hes(?!.*inv).*"), inverse=("h_?k?|.*inv.*",)),
    "radius": Role("data", ("(.*_)?(delta|δ|rad.*|r|tr|trust)_?(k|0)?",)),
}
STEP_CHECKS = [Value(tolerance=1e-6), WithinRadius(), CauchyDecrease()]


def draw_model(rng: Generator, size: float, curvature: float) -> tuple[Array, Array]:
    """A g of about this size, and a positive definite B of about this curvature."""
    n = whole(rng, 3, 7)
    g = size * between(rng, 0.6, 1.6) * unit_vector(rng, n)
    return g, with_spectrum(rng, curvature * spectrum(rng, n, between(rng, 8, 40)) / 5)


def steepest_step(g: Array, B: Array) -> Array:
    """The stationary point of the model along g."""
    return -float(g @ g / (g @ B @ g)) * g


def on_boundary(p: Array, radius: float) -> Array:
    return radius / float(norm(p)) * p


def clipped(p: Array, radius: float) -> Array:
    return p if norm(p) <= radius else on_boundary(p, radius)


def uphill(solver: Solver) -> Mistake:
    return Mistake(
        "sign",
        Text("The step points up the gradient.", "El paso apunta a favor del gradiente, cuesta arriba."),
        Text(
            "For the model to fall, gᵀp must be negative.", "Para que el modelo baje, gᵀp debe ser negativo."
        ),
        altered(solver, g=lambda g: -g),
    )


def radius_ignored(solver: Solver) -> Mistake:
    return Mistake(
        "radius_ignored",
        Text("The step is never cut short by the radius.", "El radio nunca recorta el paso."),
        Text(
            "Compare the length of your step with `radius` before you return it.",
            "Compara la longitud de tu paso con `radius` antes de devolverlo.",
        ),
        solver,
    )


def diagonal_only(solver: Solver) -> Mistake:
    return Mistake(
        "diagonal_only",
        Text("It reads only the diagonal of B.", "Solo usa la diagonal de B."),
        Text(
            "B is a full matrix. Try one with entries off its diagonal.",
            "B es una matriz llena. Prueba una con entradas fuera de la diagonal.",
        ),
        altered(solver, B=lambda B: np.diag(np.diag(B))),
    )
