"""One step of steepest descent on a quadratic, and the exact step along another direction."""

from typing import Any

from exercises.by_hand import asking
from exercises.by_hand.algebra import draw_positive_definite
from exercises.common.writing import prose
from exercises.gradient_methods.steepest_descent_quadratic import exercise as steepest
from exercises.step_sizes.exact_step_quadratic import exercise as exact_step
from grader.api import Dice, HandPart, HandProblem, Slip, Text

_GRADIENT = Text("The gradient of this quadratic is Qx − b.", "El gradiente de esta cuadrática es Qx − b.")
_STEP = Text(
    "Along a direction d, the exact step is −gᵀd / dᵀQd.",
    "A lo largo de una dirección d, el paso exacto es −gᵀd / dᵀQd.",
)


def _draw(dice: Dice) -> dict[str, Any]:
    Q, x0 = draw_positive_definite(dice), dice.vector(2, 2)
    return {"Q": Q, "x0": x0, "b": Q @ x0 - dice.vector(2, 3), "d": dice.vector(2, 2, zeros=True)}


problem = HandProblem(
    id="hand_exact_step",
    title=Text("Exact steps on a quadratic", "Pasos exactos en una cuadrática"),
    statement=prose(
        r"""
        Take one step of steepest descent, with an exact line search, from $x_0 = @x0$ on $$f(x) = \frac{1}{2}
        x^T Q x - b^T x, \qquad Q = @Q, \qquad b = @b$$
        """,
        r"""
        Da un paso de máximo descenso, con búsqueda lineal exacta, desde $x_0 = @x0$ sobre $$f(x) =
        \frac{1}{2} x^T Q x - b^T x, \qquad Q = @Q, \qquad b = @b$$
        """,
    ),
    draw=_draw,
    reserved=[("Q", "b", "x0")],
    parts=[
        HandPart(
            "g",
            asking.POINT,
            Text(r"the gradient $g = \nabla f(x_0)$", r"el gradiente $g = \nabla f(x_0)$"),
            lambda Q, b, x0: Q @ x0 - b,
            _GRADIENT,
            [Slip.of(steepest, "sign_of_b", lambda Q, b, x0: Q @ x0 + b)],
        ),
        HandPart(
            "alpha",
            asking.NUMBER,
            Text(
                r"the step $\alpha$ that minimises $f(x_0 - \alpha g)$",
                r"el paso $\alpha$ que minimiza $f(x_0 - \alpha g)$",
            ),
            lambda Q, g: g @ g / (g @ Q @ g),
            _STEP,
            [
                Slip.of(exact_step, "sign", lambda Q, g: -g @ g / (g @ Q @ g)),
                Slip.of(exact_step, "upside_down", lambda Q, g: g @ Q @ g / (g @ g)),
            ],
        ),
        HandPart(
            "x1",
            asking.POINT,
            Text("the new point $x_1$", "el nuevo punto $x_1$"),
            lambda x0, alpha, g: x0 - alpha * g,
            asking.MOVE,
            [Slip.of(steepest, "ascent", lambda x0, alpha, g: x0 + alpha * g)],
        ),
        HandPart(
            "g1",
            asking.POINT,
            Text(r"the new gradient $\nabla f(x_1)$", r"el nuevo gradiente $\nabla f(x_1)$"),
            [lambda Q, b, x1: Q @ x1 - b, lambda Q, g, alpha: g - alpha * Q @ g],
            _GRADIENT,
            [Slip.of(steepest, "sign_of_b", lambda Q, b, x1: Q @ x1 + b)],
        ),
        HandPart(
            "t",
            asking.NUMBER,
            Text(
                "the step $t$ that minimises $f(x_0 + t d)$ along another direction, $d = @d$",
                "el paso $t$ que minimiza $f(x_0 + t d)$ en otra dirección, $d = @d$",
            ),
            lambda Q, g, d: -g @ d / (d @ Q @ d),
            _STEP,
            [
                Slip.of(exact_step, "sign", lambda Q, g, d: g @ d / (d @ Q @ d)),
                Slip.of(exact_step, "upside_down", lambda Q, g, d: -d @ Q @ d / (g @ d)),
                Slip.of(
                    exact_step,
                    "assumes_steepest",
                    [
                        lambda Q, g: g @ g / (g @ Q @ g),
                        lambda Q, d: d @ d / (d @ Q @ d),
                        lambda Q, g, d: g @ g / (d @ Q @ d),
                    ],
                ),
            ],
        ),
    ],
    fit=lambda g1, alpha, t: any(g1) and t > 0 and alpha.denominator <= 20,
    working=lambda Q, x0, g, d: {
        "Qx": Q @ x0,
        "Qg": Q @ g,
        "gg": g @ g,
        "gQg": g @ Q @ g,
        "Qd": Q @ d,
        "gd": g @ d,
        "dQd": d @ Q @ d,
    },
    solution=prose(
        r"""
        The gradient is $g = Q x_0 - b = @Qx - @b = @g$.

        $Q g = @Qg$, so $g^T Q g = @gQg$. With $g^T g = @gg$, the exact step is $\alpha = g^T g / g^T Q g =
        @alpha$.

        The new point is $x_1 = x_0 - \alpha g = @x0 - @alpha @g = @x1$.

        The new gradient is $Q x_1 - b = g - \alpha Q g = @g1$. As a check, it is orthogonal to $g$.

        Along $d$: $g^T d = @gd$, $Q d = @Qd$ and $d^T Q d = @dQd$, so $t = -g^T d / d^T Q d = @t$.
        """,
        r"""
        El gradiente es $g = Q x_0 - b = @Qx - @b = @g$.

        $Q g = @Qg$, así que $g^T Q g = @gQg$. Con $g^T g = @gg$, el paso exacto es $\alpha = g^T g / g^T Q g
        = @alpha$.

        El nuevo punto es $x_1 = x_0 - \alpha g = @x0 - @alpha @g = @x1$.

        El nuevo gradiente es $Q x_1 - b = g - \alpha Q g = @g1$. Como comprobación, es ortogonal a $g$.

        En la dirección $d$: $g^T d = @gd$, $Q d = @Qd$ y $d^T Q d = @dQd$, así que $t = -g^T d / d^T Q d =
        @t$.
        """,
    ),
)
