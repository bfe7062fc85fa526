"""The dogleg step."""

from functools import partial

import numpy as np
from numpy.linalg import norm, solve
from numpy.random import Generator

import reference
from exercises.common.writing import BY_HAND, prose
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
from reference.notation import floats
from reference.trust_region_steps import boundary_crossing


def _model(g: Array, B: Array, radius: float) -> Case:
    """The case, with a fact that names the leg on which the path leaves the region."""
    stated = case(g=g, B=B, radius=radius)
    if radius < norm(steepest_step(g, B)):
        return stated.knowing(first_leg=True)
    return stated.knowing(second_leg=True) if radius < norm(solve(B, g)) else stated


def _draw(rng: Generator, at: tuple[float, float], size: float = 3, curvature: float = 1) -> Case | None:
    """The radius is `at` on a scale with 0 for no step, 1 for the corner and 2 for Newton's step."""
    g, B = draw_model(rng, size, curvature)
    corner, newton = float(norm(steepest_step(g, B))), float(norm(solve(B, g)))
    radius = np.interp(rng.uniform(*at), [0, 1, 2, 3], [0, corner, newton, 4 * newton])
    return _model(g, B, float(radius)) if newton > 1.5 * corner else None


def _draw_round(rng: Generator, reach: float) -> Case:
    """B is a multiple of the identity, so that the second leg has no length."""
    g, curvature = rng.normal(size=4), between(rng, 2, 5)
    return _model(g, curvature * np.eye(4), reach * between(rng, 0.8, 1.2) * float(norm(g)) / curvature)


def _crossing(crossing: Solver) -> Solver:
    return partial(reference.dogleg, crossing=crossing)


def _on_first_leg(step: Solver) -> Solver:
    """It takes this step, made from the corner and Newton's step, where the corner is outside."""

    def solver(g: Array, B: Array, radius: float) -> Array:
        corner = steepest_step(g, B)
        return step(corner, -solve(B, g), radius) if norm(corner) > radius else reference.dogleg(g, B, radius)

    return solver


def _on_the_line(corner: Array, newton: Array, radius: float) -> Array:
    """The second leg's formula, whose root may be imaginary."""
    d = newton - corner
    t = (-corner @ d + np.sqrt((corner @ d) ** 2 - d @ d * (corner @ corner - radius**2))) / (d @ d)
    return corner + float(t) * d


def _past_newton(g: Array, B: Array, radius: float) -> Array:
    corner = steepest_step(g, B)
    return (
        on_boundary(corner, radius)
        if norm(corner) >= radius
        else _on_the_line(corner, -floats(solve(B, g)), radius)
    )


_THE_CROSSING = Text(
    "Expand ‖pᵁ + t(pᴮ − pᵁ)‖² = Δ² in t. Your t must lie in [0, 1], and give a step of length Δ.",
    "Desarrolla ‖pᵁ + t(pᴮ − pᵁ)‖² = Δ² en t. Tu t debe estar en [0, 1] y dar un paso de longitud Δ.",
)
_THE_PATH = Text(
    "Draw the two legs, and three circles: one that cuts each leg, and one that holds them both.",
    "Dibuja los dos tramos y tres circunferencias: una que corte cada tramo y otra que contenga los dos.",
)

exercise = Exercise(
    reference=reference.dogleg,
    method=Method("dogleg", names=("dogleg|dobleg", "pata perro"), own=MODEL_ROLES),
    title=Text("The dogleg step", "Paso dogleg"),
    statement=THE_MODEL
    + prose(
        r"""
        $B$ is symmetric positive definite. The dogleg path runs straight from $0$ to $p^U$, and from there to
        $p^B$:

        $$p^U = -\frac{g^T g}{g^T B g} g, \qquad p^B = -B^{-1} g$$

        Return $p^B$ if it is in the region, and otherwise the point at which the path leaves it.
        """,
        r"""
        $B$ es simétrica definida positiva. El camino dogleg va en línea recta de $0$ a $p^U$, y de ahí a
        $p^B$:

        $$p^U = -\frac{g^T g}{g^T B g} g, \qquad p^B = -B^{-1} g$$

        Devuelve $p^B$ si está en la región y, si no, el punto en el que el camino sale de ella.
        """,
    ),
    returns=Vector(),
    public=[_model(floats([3, 1]), floats([[3, -1], [-1, 1]]), radius) for radius in (2.0, 0.5, 5.0)],
    hidden=[
        *(
            partial(_draw, at=at)
            for at in [
                (0.1, 0.7),
                (0.99, 0.998),
                (1.002, 1.01),
                (1.3, 1.7),
                (1.99, 1.998),
                (2.001, 2.003),
                (2.3, 3),
            ]
        ),
        *(
            partial(_draw, at=at, size=size, curvature=curvature)
            for size, curvature in [(0.05, 0.5), (200, 5)]
            for at in [(0.5, 0.9), (1.2, 1.8), (2.05, 2.3)]
        ),
        partial(_draw_round, reach=0.5),
        partial(_draw_round, reach=2),
    ],
    checks=STEP_CHECKS,
    hint=BY_HAND,
    mistakes=[
        Mistake(
            "newton_scaled",
            Text(
                "It merely shortens Newton's step to fit the region.",
                "Se limita a acortar el paso de Newton para que quepa en la región.",
            ),
            _THE_PATH,
            [
                lambda g, B, radius: clipped(-solve(B, g), radius),
                lambda g, B, radius: clipped(
                    p if norm(p := steepest_step(g, B)) >= radius else -solve(B, g), radius
                ),
            ],
        ),
        Mistake(
            "wrong_root",
            Text(
                "It takes the negative root, and so goes back along the second leg.",
                "Toma la raíz negativa, así que retrocede por el segundo tramo.",
            ),
            _THE_CROSSING,
            _crossing(lambda p, d, radius: -boundary_crossing(p, -d, radius)),
        ),
        Mistake(
            "wrong_crossing",
            Text(
                "It misplaces the point where the second leg leaves the region.",
                "Calcula mal el punto en el que el segundo tramo sale de la región.",
            ),
            _THE_CROSSING,
            [
                _crossing(lambda p, d, radius: boundary_crossing(p, -d, radius)),
                _crossing(lambda p, d, radius: (radius - norm(p)) / norm(d)),
                _crossing(lambda p, d, radius: (radius - norm(p)) / (norm(p + d) - norm(p))),
                _crossing(lambda p, d, radius: np.roots([d @ d, p @ d, p @ p - radius**2]).max()),
            ],
            FailsOnlyWhere("second_leg", is_fallback=True),
        ),
        Mistake(
            "first_leg_missing",
            Text(
                "It does not handle a region that the path leaves on its first leg.",
                "No resuelve bien el caso en el que el camino sale de la región por el primer tramo.",
            ),
            Text(
                "If pᵁ is already outside the region, the second leg is never reached.",
                "Si pᵁ ya está fuera de la región, nunca se llega al segundo tramo.",
            ),
            [
                _on_first_leg(_on_the_line),
                _on_first_leg(lambda corner, newton, radius: corner),
                _on_first_leg(
                    lambda corner, newton, radius: (
                        corner + boundary_crossing(corner, newton - corner, radius) * (newton - corner)
                    )
                ),
                _on_first_leg(lambda corner, newton, radius: on_boundary(newton, radius)),
            ],
            FailsOnlyWhere("first_leg", is_fallback=True),
        ),
        Mistake(
            "second_leg_missing",
            Text(
                "It stops at pᵁ, and never follows the second leg.",
                "Se queda en pᵁ y nunca recorre el segundo tramo.",
            ),
            _THE_PATH,
            [_crossing(lambda p, d, radius: 0), reference.cauchy_point],
        ),
        Mistake(
            "always_boundary",
            Text(
                "It goes on to the boundary even when Newton's step is inside the region.",
                "Sigue hasta el borde aunque el paso de Newton quede dentro de la región.",
            ),
            _THE_PATH,
            [_past_newton, lambda g, B, radius: on_boundary(reference.dogleg(g, B, radius), radius)],
        ),
        radius_ignored(lambda g, B: -solve(B, g)),
        uphill(reference.dogleg),
        diagonal_only(reference.dogleg),
    ],
)
