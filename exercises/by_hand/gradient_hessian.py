"""The gradient and the Hessian of a cubic, as formulas and at a point."""

from typing import Any

from exercises.by_hand import asking
from exercises.by_hand.algebra import X1, X2, at
from exercises.common.writing import prose
from grader.api import Dice, HandPart, HandProblem, Text


def _draw(dice: Dice) -> dict[str, Any]:
    u, v = dice.shuffled([X1, X2])
    terms = [u**3, dice.choice([u * u * v, u * v * v]), u * v, v**2, dice.choice([u, v])]
    f = sum(dice.nonzero(most) * term for most, term in zip((2, 3, 4, 3, 5), terms, strict=True))
    return {"f": f, "x0": dice.vector(2, 2), "d": dice.vector(2, 3)}


problem = HandProblem(
    id="hand_gradient_hessian",
    title=Text("Gradient and Hessian", "Gradiente y hessiana"),
    statement=Text(
        "Let $f(x) = @f$. Take the point $x^0 = @x0$ and the direction $d = @d$.",
        "Sea $f(x) = @f$. Considera el punto $x^0 = @x0$ y la dirección $d = @d$.",
    ),
    draw=_draw,
    reserved=[("f",)],
    parts=[
        asking.GRADIENT,
        asking.HESSIAN,
        HandPart(
            "g", asking.POINT, asking.GRADIENT_AT_X0, lambda gradient, x0: at(gradient, x0), asking.SUBSTITUTE
        ),
        HandPart(
            "H", asking.MATRIX, asking.HESSIAN_AT_X0, lambda hessian, x0: at(hessian, x0), asking.SUBSTITUTE
        ),
        HandPart(
            "slope",
            asking.NUMBER,
            Text(
                r"the derivative of $\varphi(t) = f(x^0 + t d)$ at $t = 0$",
                r"la derivada de $\varphi(t) = f(x^0 + t d)$ en $t = 0$",
            ),
            lambda g, d: g @ d,
            Text(
                "By the chain rule it is gᵀd, with d as it is given and not normalised.",
                "Por la regla de la cadena es gᵀd, con d tal como se da, sin normalizar.",
            ),
        ),
    ],
    fit=lambda g, slope: all(g) and slope,
    solution=prose(
        r"""
        Differentiate in each variable, with the other held constant: $\partial f / \partial x_1 =
        @gradient[0]$ and $\partial f / \partial x_2 = @gradient[1]$.

        Differentiate each of those again in both variables. The two mixed derivatives agree:
        $$\nabla^2 f(x) = @hessian$$

        Put in $x_1 = @x0[0]$ and $x_2 = @x0[1]$: $$g = @g, \qquad H = @H$$

        By the chain rule, $\varphi'(0) = g^T d = @g[0] \cdot @@d[0] + @@g[1] \cdot @@d[1] = @slope$.
        """,
        r"""
        Deriva respecto de cada variable, con la otra constante: $\partial f / \partial x_1 =
        @gradient[0]$ y $\partial f / \partial x_2 = @gradient[1]$.

        Deriva otra vez cada una respecto de las dos variables. Las dos derivadas cruzadas coinciden:
        $$\nabla^2 f(x) = @hessian$$

        Sustituye $x_1 = @x0[0]$ y $x_2 = @x0[1]$: $$g = @g, \qquad H = @H$$

        Por la regla de la cadena, $\varphi'(0) = g^T d = @g[0] \cdot @@d[0] + @@g[1] \cdot @@d[1] = @slope$.
        """,
    ),
)
