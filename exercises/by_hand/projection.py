"""Projections onto a box, a ball, a half-space and the simplex."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from exercises.by_hand import asking
from exercises.by_hand.algebra import affine
from exercises.common.writing import prose
from exercises.projections import project_ball, project_box, project_halfspace, project_simplex
from grader.api import Dice, Exact, HandPart, HandProblem, Numbers, Slip, Text, exact

_POINT = Numbers(3)
_WHOLE_LENGTHS = ((1, 2, 2), (2, 4, 4), (0, 3, 4), (2, 3, 6))
_HALFSPACE = {
    True: Text(
        r"That is more than $@b$, so move along $a$: $z - \frac{@az - @@b}{@aa} a = @halfspace$.",
        r"Es mayor que $@b$, así que retrocede según $a$: $z - \frac{@az - @@b}{@aa} a = @halfspace$.",
    ),
    False: Text(
        "That is at most $@b$, so $z$ is in the half-space and is its own projection.",
        "No supera $@b$, así que $z$ está en el semiespacio y es su propia proyección.",
    ),
}


def _draw(dice: Dice) -> dict[str, Any] | None:
    offset = exact([dice.choice((-1, 1)) * entry for entry in dice.shuffled(dice.choice(_WHOLE_LENGTHS))])
    c, a, lower, upper = dice.vector(3, 2), dice.vector(3, 2), dice.integer(-2, 0), dice.integer(1, 3)
    z, w = c + offset, exact([dice.integer(-3, 9) for _ in range(3)]) / dice.choice((4, 5, 10))
    if not min(z) < lower < upper < max(z):
        return None
    b, r = a @ z - dice.choice((-3, -2, 1, 2, 3, 4, 6, 9)), dice.integer(1, int(_length(offset)) - 1)
    return {"z": z, "lower": lower, "upper": upper, "c": c, "r": r, "a": a, "ax": affine(a), "b": b, "w": w}


def _length(v: Exact) -> Fraction:
    return Fraction(math.sqrt(v @ v))


def _thresholds(w: Exact) -> Exact:
    """τ if the largest one, two or three entries stay positive. The right one is the largest."""
    return exact((np.cumsum(sorted(w, reverse=True)) - 1) / exact([1, 2, 3]))


def _ask(en: str, es: str) -> Text:
    return Text(f"the projection of {en}", f"la proyección de {es}")


problem = HandProblem(
    id="hand_projection",
    title=Text("Projections", "Proyecciones"),
    statement=Text(
        "Let $z = @z$ and $w = @w$. Distances are Euclidean.",
        "Sean $z = @z$ y $w = @w$. Las distancias son euclidianas.",
    ),
    draw=_draw,
    reserved=[("z",), ("w",)],
    parts=[
        HandPart(
            "box",
            _POINT,
            _ask("$z$ onto the box $[@lower, @upper]^3$", "$z$ sobre la caja $[@lower, @upper]^3$"),
            lambda z, lower, upper: np.clip(z, lower, upper),
            Text("Clip each entry to both bounds.", "Recorta cada entrada con las dos cotas."),
            [
                Slip.of(
                    project_box.exercise,
                    "one_bound_only",
                    [lambda z, lower: np.maximum(z, lower), lambda z, upper: np.minimum(z, upper)],
                )
            ],
        ),
        HandPart(
            "distance",
            asking.NUMBER,
            Text("the distance from $z$ to $c = @c$", "la distancia de $z$ a $c = @c$"),
            lambda z, c: _length(z - c),
            Text(
                "Add the squares of the entries of z − c, and take the root.",
                "Suma los cuadrados de las entradas de z − c y saca la raíz.",
            ),
        ),
        HandPart(
            "ball",
            _POINT,
            _ask(
                "$z$ onto the ball with centre $c$ and radius $@r$",
                "$z$ sobre la bola de centro $c$ y radio $@r$",
            ),
            lambda z, c, r, distance: c + (z - c) * r / max(distance, r),
            Text(
                "From the centre, go one radius towards z.",
                "Desde el centro, avanza un radio en dirección a z.",
            ),
            [
                Slip.of(
                    project_ball.exercise,
                    "centre_ignored",
                    [lambda z, c, r, distance: (z - c) * r / distance, lambda z, r: z * r / _length(z)],
                )
            ],
        ),
        HandPart(
            "halfspace",
            _POINT,
            _ask(r"$z$ onto the half-space $@ax \le @b$", r"$z$ sobre el semiespacio $@ax \le @b$"),
            lambda z, a, b: z - max(a @ z - b, 0) * a / (a @ a),
            Text(
                "See first whether z is in the set. If not, move along the normal until aᵀx = b.",
                "Mira primero si z está en el conjunto. Si no, avanza por la normal hasta que aᵀx = b.",
            ),
            [
                Slip.of(project_halfspace.exercise, name, rule, always=False)
                for name, rule in (
                    ("moves_inner_points", lambda z, a, b: z - (a @ z - b) * a / (a @ a)),
                    ("norm_unsquared", lambda z, a, b: z - max(a @ z - b, 0) * a / _length(a)),
                )
            ],
        ),
        HandPart(
            "tau",
            asking.NUMBER,
            Text(
                r"the number $\tau$ with $\sum_i \max(w_i - \tau, 0) = 1$",
                r"el número $\tau$ con $\sum_i \max(w_i - \tau, 0) = 1$",
            ),
            lambda w: max(_thresholds(w)),
            Text(
                "Only the entries above τ count in the sum. Try the largest one, two and three.",
                "En la suma solo cuentan las entradas mayores que τ. Prueba con una, con dos y con tres.",
            ),
            [Slip.of(project_simplex.exercise, "shifts_once", lambda w: _thresholds(w)[-1])],
        ),
        HandPart(
            "simplex",
            _POINT,
            _ask(
                r"$w$ onto the simplex $x \ge 0$, $x_1 + x_2 + x_3 = 1$",
                r"$w$ sobre el símplex $x \ge 0$, $x_1 + x_2 + x_3 = 1$",
            ),
            lambda w, tau: np.maximum(w - tau, 0),
            Text(
                "Subtract τ from every entry, and then clip at 0.",
                "Resta τ a todas las entradas y después recorta en 0.",
            ),
            [
                Slip.of(project_simplex.exercise, name, rule)
                for name, rule in (
                    ("clips_and_rescales", lambda w: np.maximum(w, 0) / sum(np.maximum(w, 0))),
                    ("shifts_once", lambda w: np.maximum(w - _thresholds(w)[-1], 0)),
                )
            ],
        ),
    ],
    leaks=[*project_box.exercise.leaks, *project_ball.exercise.leaks, *project_simplex.exercise.leaks],
    fit=lambda simplex: np.count_nonzero(simplex) == 2,
    working=lambda z, c, a, b, w: {
        "offset": z - c,
        "az": a @ z,
        "aa": a @ a,
        "step": _HALFSPACE[a @ z > b],
        "sorted": sorted(w, reverse=True),
        "all": _thresholds(w)[-1],
    },
    solution=prose(
        r"""
        For the box, clip each entry of $z$ to $[@lower, @upper]$, which gives $@box$.

        $z - c = @offset$ has length $@distance$. That is more than the radius, so the projection onto the
        ball is $c + \frac{@r}{@distance} (z - c) = @ball$.

        The half-space has the normal $a = @a$, with $\|a\|^2 = @aa$ and $a^T z = @az$. @step

        If all three entries of $w$ stayed positive, $\tau$ would be $(w_1 + w_2 + w_3 - 1)/3 = @all$, but the
        entry $@sorted[2]$ lies below that. With the two largest alone, $\tau = \left(@sorted[0] +
        @@sorted[1] - 1\right)/2 = @tau$, and both lie above it.

        The projection onto the simplex is $\max(w - \tau, 0) = @simplex$. As a check, it adds up to 1.
        """,
        r"""
        Para la caja, recorta cada entrada de $z$ a $[@lower, @upper]$, lo que da $@box$.

        $z - c = @offset$ mide $@distance$. Es más que el radio, así que la proyección sobre la bola es $c +
        \frac{@r}{@distance} (z - c) = @ball$.

        El semiespacio tiene normal $a = @a$, con $\|a\|^2 = @aa$ y $a^T z = @az$. @step

        Si las tres entradas de $w$ quedaran positivas, $\tau$ sería $(w_1 + w_2 + w_3 - 1)/3 = @all$, pero la
        entrada $@sorted[2]$ es menor. Solo con las dos mayores, $\tau = \left(@sorted[0] + @@sorted[1] -
        1\right)/2 = @tau$, y ambas lo superan.

        La proyección sobre el símplex es $\max(w - \tau, 0) = @simplex$. Como comprobación, suma 1.
        """,
    ),
)
