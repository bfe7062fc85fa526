"""The Cauchy point."""

from functools import partial

import numpy as np
from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.writing import BY_HAND, TERM_BY_TERM, prose
from exercises.trust_regions.models import (
    MODEL_ROLES,
    STEP_CHECKS,
    THE_MODEL,
    clipped,
    diagonal_only,
    draw_model,
    on_boundary,
    radius_ignored,
    steepest_step,
    uphill,
)
from grader.api import (
    Array,
    Case,
    Exercise,
    FailsOnlyWhere,
    Method,
    Mistake,
    Solver,
    Text,
    Vector,
    between,
    case,
)


def _draw(rng: Generator, reach: tuple[float, float], size: float = 3, curvature: float = 1) -> Case:
    """The radius is `reach` times the way to the stationary point along g."""
    g, B = draw_model(rng, size, curvature)
    return case(g=g, B=B, radius=between(rng, *reach) * norm(steepest_step(g, B)))


def _draw_indefinite(rng: Generator, reach: tuple[float, float], along_g: int, size: float = 3) -> Case:
    """The sign of the curvature along g is not that of the trace of B."""
    g, B = draw_model(rng, size, 1)
    along = np.outer(g, g) / (g @ g)
    B = along_g * (between(rng, 0.3, 0.6) * along - (B - along @ B @ along))
    drawn = case(g=g, B=B, radius=between(rng, *reach) * norm(steepest_step(g, B)))
    return drawn.knowing(unbounded=True) if along_g < 0 else drawn


def _draw_flat(rng: Generator) -> Case:
    """gᵀBg is exactly 0."""
    g, B = draw_model(rng, 3, 1)
    g[2:], B[:2, :2] = 0, 0
    return case(g=g, B=B, radius=between(rng, 0.3, 3)).knowing(unbounded=True)


def _without_curvature(step: Solver) -> Solver:
    """It takes this step where gᵀBg < 0."""
    return lambda g, B, radius: step(g, B, radius) if g @ B @ g < 0 else reference.cauchy_point(g, B, radius)


def _with_power(power: int) -> Solver:
    def solver(g: Array, B: Array, radius: float) -> Array:
        curvature = g @ B @ g
        tau = min(norm(g) ** power / (radius * curvature), 1) if curvature > 0 else 1
        return float(tau) * on_boundary(-g, radius)

    return solver


exercise = Exercise(
    reference=reference.cauchy_point,
    method=Method(
        "cauchy_point", names=("cauchy point|punto|ponto|step|paso",), weak_name=True, own=MODEL_ROLES
    ),
    title=Text("The Cauchy point", "Punto de Cauchy"),
    statement=THE_MODEL
    + prose(
        r"""
        $B$ is symmetric, and need not be positive definite. Return the $p$ that minimises the model along
        $-g$ inside the region:

        $$p = -\tau \frac{\Delta}{\|g\|} g$$

        Here $\tau = 1$ if $g^T B g \le 0$, and otherwise $\tau = \min(1, \|g\|^3 / (\Delta \, g^T B g))$.
        """,
        r"""
        $B$ es simétrica, pero no necesariamente definida positiva. Devuelve el $p$ que minimiza el modelo a
        lo largo de $-g$ dentro de la región:

        $$p = -\tau \frac{\Delta}{\|g\|} g$$

        Aquí $\tau = 1$ si $g^T B g \le 0$; si no, $\tau = \min(1, \|g\|^3 / (\Delta \, g^T B g))$.
        """,
    ),
    returns=Vector(),
    public=[
        case(g=[3, 4], B=[[2, 1], [1, 3]], radius=2.0),
        case(g=[3, 4], B=[[2, 1], [1, 3]], radius=0.5),
        case(g=[2, -1, 2], B=[[1, 2, 0], [2, 1, 1], [0, 1, -1]], radius=6.0).knowing(unbounded=True),
    ],
    hidden=[
        *(
            partial(_draw, reach=reach)
            for reach in [(0.1, 0.6), (0.995, 0.999), (1, 1), (1.001, 1.005), (2, 9)]
        ),
        partial(_draw, reach=(1.5, 3), size=0.02, curvature=0.1),
        partial(_draw, reach=(0.4, 0.8), size=0.05, curvature=1),
        partial(_draw, reach=(2, 4), size=300, curvature=4),
        *(
            partial(_draw_indefinite, reach=reach, along_g=sign)
            for sign in (1, -1)
            for reach in [(0.2, 0.6), (1.5, 4)]
        ),
        partial(_draw_indefinite, reach=(1.5, 4), along_g=-1, size=0.01),
        _draw_flat,
    ],
    checks=STEP_CHECKS,
    hint=BY_HAND,
    mistakes=[
        Mistake(
            "always_boundary",
            Text(
                "It always goes as far as the boundary, even past the lowest point.",
                "Siempre llega hasta el borde, aunque se pase del punto más bajo.",
            ),
            Text(
                "Along −g the model is a parabola. Its minimum may lie inside the region.",
                "A lo largo de −g el modelo es una parábola. Su mínimo puede quedar dentro de la región.",
            ),
            lambda g, radius: on_boundary(-g, radius),
        ),
        Mistake(
            "curvature_not_tested",
            Text("It does not handle gᵀBg ≤ 0.", "No resuelve bien el caso gᵀBg ≤ 0."),
            Text(
                "Then the parabola along −g has no minimum. How far does the model keep falling?",
                "En ese caso la parábola a lo largo de −g no tiene mínimo. ¿Hasta dónde sigue bajando el "
                "modelo?",
            ),
            [
                _without_curvature(lambda g, B, radius: steepest_step(g, B)),
                _without_curvature(lambda g, B, radius: clipped(steepest_step(g, B), radius)),
                _without_curvature(lambda g, B, radius: clipped(-steepest_step(g, B), radius)),
                _without_curvature(
                    lambda g, B, radius: (
                        p if norm(p := steepest_step(g, B)) < radius else on_boundary(-g, radius)
                    )
                ),
                _without_curvature(lambda g, B, radius: 0 * g),
            ],
            FailsOnlyWhere("unbounded", is_fallback=True),
        ),
        Mistake(
            "definiteness_tested",
            Text(
                "It asks whether B is positive definite, where only the curvature along g matters.",
                "Comprueba si B es definida positiva, cuando solo importa la curvatura a lo largo de g.",
            ),
            Text(
                "An indefinite B may still have gᵀBg > 0.", "Una B indefinida también puede cumplir gᵀBg > 0."
            ),
            lambda g, B, radius: reference.cauchy_point(g, B * (np.linalg.eigvalsh(B)[0] > 0), radius),
        ),
        Mistake(
            "wrong_power",
            Text("In τ, ‖g‖ is not cubed.", "En τ, ‖g‖ no está elevada al cubo."),
            TERM_BY_TERM,
            [_with_power(1), _with_power(2), _with_power(6)],
        ),
        radius_ignored(
            lambda g, B, radius: steepest_step(g, B) if g @ B @ g > 0 else on_boundary(-g, radius)
        ),
        uphill(reference.cauchy_point),
        diagonal_only(reference.cauchy_point),
    ],
)
