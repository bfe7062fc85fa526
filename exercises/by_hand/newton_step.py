"""One step of Newton's method, which need not go downhill."""

from typing import Any

import numpy as np

from exercises.by_hand import asking
from exercises.by_hand.algebra import X1, X2, at, derivatives, determinant, gradient_at, inverse
from exercises.common.writing import prose
from exercises.newton_methods.newton import exercise as newton
from grader.api import YES_OR_NO, Dice, HandPart, HandProblem, Slip, Text

_VERDICTS = {
    "yes": Text(
        "It is negative, so $d$ is a descent direction.",
        "Es negativa, así que $d$ es una dirección de descenso.",
    ),
    "no": Text(
        "It is positive, so $d$ is no descent direction. That can happen as $H$ is not positive definite.",
        "Es positiva, así que $d$ no es de descenso. Puede ocurrir porque $H$ no es definida positiva.",
    ),
}


def _draw(dice: Dice) -> dict[str, Any]:
    u, v = dice.shuffled([X1, X2])
    f = u ** dice.integer(3, 4) + dice.nonzero(3) * u * v + dice.nonzero(3) * v**2 + dice.nonzero(5) * u
    return {"f": f, "x0": dice.vector(2, 2)}


problem = HandProblem(
    id="hand_newton_step",
    title=Text("A Newton step", "Un paso de Newton"),
    statement=Text(
        "Take one step of the pure Newton method on $f(x) = @f$ from $x^0 = @x0$.",
        "Da un paso del método de Newton puro sobre $f(x) = @f$ desde $x^0 = @x0$.",
    ),
    draw=_draw,
    reserved=[("f",)],
    parts=[
        HandPart(
            "g", asking.POINT, asking.GRADIENT_AT_X0, lambda f, x0: gradient_at(f, x0), asking.SUBSTITUTE
        ),
        HandPart(
            "H",
            asking.MATRIX,
            asking.HESSIAN_AT_X0,
            lambda f, x0: at(derivatives(derivatives(f)), x0),
            asking.SUBSTITUTE,
        ),
        HandPart(
            "d",
            asking.POINT,
            Text("the Newton direction $d$", "la dirección de Newton $d$"),
            lambda H, g: -inverse(H) @ g,
            Text(
                "Solve Hd = −g, and check it by multiplying.",
                "Resuelve Hd = −g y compruébalo multiplicando.",
            ),
            [
                Slip.of(newton, "ascent", lambda H, g: inverse(H) @ g),
                Slip.of(newton, "not_inverted", lambda H, g: -H @ g),
                Slip.of(
                    newton, "elementwise_division", [lambda H, g: -g / np.diag(H), lambda H, g: -(1 / H) @ g]
                ),
            ],
        ),
        HandPart(
            "x1",
            asking.POINT,
            Text("the new point $x^1$", "el nuevo punto $x^1$"),
            lambda x0, d: x0 + d,
            Text(
                "The pure method takes the step 1 along d.", "El método puro da el paso 1 en la dirección d."
            ),
        ),
        HandPart(
            "descent",
            YES_OR_NO,
            Text(
                "whether $d$ is a descent direction at $x^0$", "si $d$ es una dirección de descenso en $x^0$"
            ),
            lambda g, d: "yes" if g @ d < 0 else "no",
            Text("Look at the sign of gᵀd.", "Mira el signo de gᵀd."),
        ),
    ],
    fit=lambda g, d: all(g) and all(d) and g @ d and max(entry.denominator for entry in d) <= 12,
    working=lambda f, H, g, d, descent: {
        "gradient": derivatives(f),
        "hessian": derivatives(derivatives(f)),
        "det": determinant(H),
        "scale": -1 / determinant(H),
        "adjugate": inverse(H) * determinant(H),
        "slope": g @ d,
        "verdict": _VERDICTS[descent],
    },
    solution=prose(
        r"""
        $\nabla f(x) = @gradient$, so $g = @g$.

        $\nabla^2 f(x) = @hessian$, so $H = @H$.

        Solve $H d = -g$. The determinant of $H$ is $@det$, so $$d = -H^{-1} g = @scale @adjugate
        \begin{pmatrix} @g[0] \\ @g[1] \end{pmatrix} = @d$$

        The new point is $x^1 = x^0 + d = @x1$.

        The slope along $d$ is $g^T d = @slope$. @verdict
        """,
        r"""
        $\nabla f(x) = @gradient$, así que $g = @g$.

        $\nabla^2 f(x) = @hessian$, así que $H = @H$.

        Resuelve $H d = -g$. El determinante de $H$ es $@det$, así que $$d = -H^{-1} g = @scale
        @adjugate \begin{pmatrix} @g[0] \\ @g[1] \end{pmatrix} = @d$$

        El nuevo punto es $x^1 = x^0 + d = @x1$.

        La pendiente en la dirección $d$ es $g^T d = @slope$. @verdict
        """,
    ),
)
