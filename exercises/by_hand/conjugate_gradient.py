"""The two steps in which conjugate gradients solve a system of two equations."""

import math
from typing import Any

from exercises.by_hand import asking
from exercises.by_hand.algebra import draw_positive_definite
from exercises.common.writing import prose
from exercises.conjugate_methods.conjugate_gradient import exercise as cg
from grader.api import Dice, HandPart, HandProblem, Slip, Text

_GRADIENT = Text("The gradient is Ax − b.", "El gradiente es Ax − b.")
_STEP = Text("The exact step is −gᵀd / dᵀAd.", "El paso exacto es −gᵀd / dᵀAd.")


def _draw(dice: Dice) -> dict[str, Any]:
    A, x0 = draw_positive_definite(dice, 6), dice.vector(2, 2, zeros=True)
    return {"A": A, "x0": x0, "b": A @ x0 - dice.vector(2, 3, zeros=True)}


# Formulas that agree on right values part on wrong ones, so each that a student may use is listed.
problem = HandProblem(
    id="hand_conjugate_gradient",
    title=Text("Conjugate gradients", "Gradiente conjugado"),
    statement=prose(
        r"""
        Solve $Ax = b$ by two steps of the conjugate gradient method from $x_0 = @x0$, where $$A = @A, \qquad
        b = @b$$ Write $g_k = A x_k - b$, $x_{k+1} = x_k + \alpha_k d_k$, $d_0 = -g_0$ and $d_1 = -g_1 + \beta
        d_0$.
        """,
        r"""
        Resuelve $Ax = b$ con dos pasos del método del gradiente conjugado desde $x_0 = @x0$, donde $$A = @A,
        \qquad b = @b$$ Escribe $g_k = A x_k - b$, $x_{k+1} = x_k + \alpha_k d_k$, $d_0 = -g_0$ y $d_1 = -g_1
        + \beta d_0$.
        """,
    ),
    draw=_draw,
    reserved=[("A", "b")],
    parts=[
        HandPart(
            "d0",
            asking.POINT,
            Text("the first direction $d_0$", "la primera dirección $d_0$"),
            lambda A, b, x0: b - A @ x0,
            _GRADIENT,
            [
                Slip.of(cg, "assumes_zero_start", lambda b: b),
                Slip.of(cg, "sign_of_b", lambda A, b, x0: -b - A @ x0),
            ],
        ),
        HandPart(
            "alpha0",
            asking.NUMBER,
            Text(r"the first step $\alpha_0$", r"el primer paso $\alpha_0$"),
            [
                lambda A, d0: d0 @ d0 / (d0 @ A @ d0),
                lambda A, b, x0, d0: (b - A @ x0) @ d0 / (d0 @ A @ d0),
            ],
            _STEP,
            [Slip.of(cg, "step_sign", lambda A, d0: -d0 @ d0 / (d0 @ A @ d0))],
        ),
        HandPart(
            "x1",
            asking.POINT,
            Text("the point $x_1$", "el punto $x_1$"),
            lambda x0, alpha0, d0: x0 + alpha0 * d0,
            asking.MOVE,
        ),
        HandPart(
            "g1",
            asking.POINT,
            Text("the gradient $g_1$", "el gradiente $g_1$"),
            [lambda A, b, x1: A @ x1 - b, lambda A, alpha0, d0: alpha0 * A @ d0 - d0],
            _GRADIENT,
        ),
        HandPart(
            "beta",
            asking.NUMBER,
            Text(r"the coefficient $\beta$", r"el coeficiente $\beta$"),
            [
                lambda g1, d0: g1 @ g1 / (d0 @ d0),
                lambda g1, d0: g1 @ (g1 + d0) / (d0 @ d0),
                lambda A, g1, d0: g1 @ A @ d0 / (d0 @ A @ d0),
            ],
            Text(
                "β is the squared norm of the new gradient over that of the old one.",
                "β es el cuadrado de la norma del gradiente nuevo entre el del anterior.",
            ),
            [
                Slip.of(cg, "beta_upside_down", lambda g1, d0: d0 @ d0 / (g1 @ g1)),
                Slip.of(cg, "beta_unsquared", lambda g1, d0: math.sqrt(g1 @ g1 / (d0 @ d0))),
                Slip.of(cg, "beta_zero", lambda: 0),
            ],
        ),
        HandPart(
            "d1",
            asking.POINT,
            Text("the second direction $d_1$", "la segunda dirección $d_1$"),
            lambda g1, beta, d0: beta * d0 - g1,
            Text(
                "As a check, d₁ must be conjugate to d₀: their product through A is 0.",
                "Como comprobación, d₁ debe ser conjugada a d₀: su producto a través de A es 0.",
            ),
            [Slip.of(cg, "beta_zero", lambda g1: -g1)],
        ),
        HandPart(
            "alpha1",
            asking.NUMBER,
            Text(r"the second step $\alpha_1$", r"el segundo paso $\alpha_1$"),
            [lambda A, g1, d1: -g1 @ d1 / (d1 @ A @ d1), lambda A, g1, d1: g1 @ g1 / (d1 @ A @ d1)],
            _STEP,
            [Slip.of(cg, "step_sign", lambda A, g1, d1: g1 @ d1 / (d1 @ A @ d1))],
        ),
        HandPart(
            "x2",
            asking.POINT,
            Text("the point $x_2$", "el punto $x_2$"),
            lambda x1, alpha1, d1: x1 + alpha1 * d1,
            Text("As a check, x₂ must solve Ax = b.", "Como comprobación, x₂ debe resolver Ax = b."),
        ),
    ],
    largest=40,
    working=lambda A, x0, d0, g1, d1: {
        "Ax": A @ x0,
        "Ad": [A @ d0, A @ d1],
        "dAd": [d0 @ A @ d0, d1 @ A @ d1],
        "gg": [d0 @ d0, g1 @ g1],
    },
    solution=prose(
        r"""
        The first direction is $d_0 = b - A x_0 = @b - @Ax = @d0$, and $\|g_0\|^2 = @gg[0]$.

        $A d_0 = @Ad[0]$ and $d_0^T A d_0 = @dAd[0]$, so $\alpha_0 = \|g_0\|^2 / d_0^T A d_0 = @alpha0$.

        Then $x_1 = @x0 + @alpha0 \cdot @d0 = @x1$, and $g_1 = g_0 + \alpha_0 A d_0 = @g1$.

        $\|g_1\|^2 = @gg[1]$, so $\beta = \|g_1\|^2 / \|g_0\|^2 = @beta$ and $d_1 = -g_1 + \beta d_0 = @d1$.

        $A d_1 = @Ad[1]$ and $d_1^T A d_1 = @dAd[1]$, so $\alpha_1 = \|g_1\|^2 / d_1^T A d_1 = @alpha1$.

        Then $x_2 = @x1 + @alpha1 \cdot @d1 = @x2$. As a check, $A x_2 = b$: two variables take two steps.
        """,
        r"""
        La primera dirección es $d_0 = b - A x_0 = @b - @Ax = @d0$, y $\|g_0\|^2 = @gg[0]$.

        $A d_0 = @Ad[0]$ y $d_0^T A d_0 = @dAd[0]$, así que $\alpha_0 = \|g_0\|^2 / d_0^T A d_0 =
        @alpha0$.

        Entonces $x_1 = @x0 + @alpha0 \cdot @d0 = @x1$ y $g_1 = g_0 + \alpha_0 A d_0 = @g1$.

        $\|g_1\|^2 = @gg[1]$, así que $\beta = \|g_1\|^2 / \|g_0\|^2 = @beta$ y $d_1 = -g_1 + \beta d_0 =
        @d1$.

        $A d_1 = @Ad[1]$ y $d_1^T A d_1 = @dAd[1]$, así que $\alpha_1 = \|g_1\|^2 / d_1^T A d_1 =
        @alpha1$.

        Entonces $x_2 = @x1 + @alpha1 \cdot @d1 = @x2$. Como comprobación, $A x_2 = b$: con dos variables
        bastan dos pasos.
        """,
    ),
)
