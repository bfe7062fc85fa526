"""Backtracking to Armijo's condition, trial by trial."""

from fractions import Fraction
from typing import Any

import numpy as np

from exercises.by_hand import asking
from exercises.by_hand.algebra import X1, X2, Polynomial, derivatives, gradient_at
from exercises.common.writing import prose
from exercises.step_sizes.armijo import exercise as armijo
from grader.api import Dice, Exact, HandPart, HandProblem, Numbers, Slip, Text, exact, latex

_MOST_TRIALS = 12


def _draw(dice: Dice) -> dict[str, Any] | None:
    a, b, c = dice.integer(1, 4), dice.integer(-1, 1), dice.integer(1, 4)
    f, x0, d = a * X1**2 + b * X1 * X2 + c * X2**2, dice.vector(2, 2), dice.vector(2, 4)
    if gradient_at(f, x0) @ d >= 0:
        return None
    s, beta = Fraction(dice.choice((1, 2, 3, 4))), Fraction(1, dice.choice((2, 2, 3)))
    sigma = dice.choice((Fraction(1, 4), Fraction(1, 3), Fraction(2, 5), Fraction(1, 2)))
    trials = exact([s * beta**k for k in range(3)])
    return {"f": f, "x0": x0, "d": d, "s": s, "beta": beta, "sigma": sigma, "trials": trials}


def _first(trials: Exact, values: Exact, bounds: Exact) -> Any:
    """The first trial that passes, or None."""
    return next(iter(trials[values <= bounds]), None)


def _search(f: Polynomial, x0: Exact, d: Exact, s: Any, beta: Any, sigma: Any, slope: Any) -> Any:
    steps = (s * beta**k for k in range(_MOST_TRIALS))
    return next((step for step in steps if f(x0 + step * d) <= f(x0) + sigma * step * slope), None)


def _working(
    f: Polynomial, x0: Exact, d: Exact, trials: Exact, values: Exact, bounds: Exact
) -> dict[str, Any]:
    rows = [
        f"| ${latex(step)}$ | ${latex(x0 + step * d)}$ | ${latex(value)}$ | ${latex(bound)}$ | "
        f"{'@yes' if value <= bound else 'no'} |"
        for step, value, bound in zip(trials, values, bounds, strict=True)
    ]
    head = r"| $\alpha$ | $x^0 + \alpha d$ | $\varphi(\alpha)$ | @bound | @holds |"
    return {
        "gradient": derivatives(f),
        "g": gradient_at(f, x0),
        "f0": f(x0),
        "table": Text.same("\n".join(["\n", head, "|---|---|---|---|---|", *rows])),
        "bound": Text("bound", "cota"),
        "holds": Text("holds?", "¿se cumple?"),
        "yes": Text("yes", "sí"),
    }


problem = HandProblem(
    id="hand_armijo",
    title=Text("Armijo's rule", "Regla de Armijo"),
    statement=prose(
        r"""
        Let $f(x) = @f$, $x^0 = @x0$, $d = @d$ and $\varphi(\alpha) = f(x^0 + \alpha d)$. Armijo's rule takes
        the first of the trial steps $s, s\beta, s\beta^2, \ldots$ that meets $$\varphi(\alpha) \le \varphi(0)
        + \sigma \alpha \varphi'(0)$$ Apply it with $s = @s$, $\beta = @beta$ and $\sigma = @sigma$.
        """,
        r"""
        Sean $f(x) = @f$, $x^0 = @x0$, $d = @d$ y $\varphi(\alpha) = f(x^0 + \alpha d)$. La regla de Armijo
        toma el primero de los pasos de prueba $s, s\beta, s\beta^2, \ldots$ que cumple $$\varphi(\alpha) \le
        \varphi(0) + \sigma \alpha \varphi'(0)$$ Aplícala con $s = @s$, $\beta = @beta$ y $\sigma = @sigma$.
        """,
    ),
    draw=_draw,
    reserved=[("f", "x0", "d")],
    parts=[
        HandPart(
            "slope",
            asking.NUMBER,
            Text(r"the slope $\varphi'(0)$", r"la pendiente $\varphi'(0)$"),
            lambda f, x0, d: gradient_at(f, x0) @ d,
            Text("By the chain rule it is ∇f(x⁰)ᵀd.", "Por la regla de la cadena es ∇f(x⁰)ᵀd."),
            [Slip.of(armijo, "assumes_steepest", lambda f, x0: -sum(gradient_at(f, x0) ** 2))],
        ),
        HandPart(
            "values",
            Numbers(3),
            Text(
                r"$\varphi(\alpha)$ at the first three trial steps, in order",
                r"$\varphi(\alpha)$ en los tres primeros pasos de prueba, en orden",
            ),
            lambda f, x0, d, trials: np.array([f(x0 + step * d) for step in trials]),
            Text(
                "The first trial step is s itself. For each, find the point x⁰ + αd and evaluate f there.",
                "El primer paso de prueba es el propio s. Para cada uno, halla x⁰ + αd y evalúa f allí.",
            ),
        ),
        HandPart(
            "bounds",
            Numbers(3),
            Text(
                "the right side of the condition at those three steps",
                "el lado derecho de la condición en esos tres pasos",
            ),
            lambda f, x0, sigma, trials, slope: f(x0) + sigma * trials * slope,
            Text(
                "The right side is a line in α that starts at f(x⁰) and goes down.",
                "El lado derecho es una recta en α que empieza en f(x⁰) y baja.",
            ),
            [
                Slip.of(armijo, name, rule)
                for name, rule in (
                    ("alpha_missing", lambda f, x0, sigma, slope: exact([f(x0) + sigma * slope] * 3)),
                    ("sigma_missing", lambda f, x0, trials, slope: f(x0) + trials * slope),
                    ("armijo_sign", lambda f, x0, sigma, trials, slope: f(x0) - sigma * trials * slope),
                )
            ],
        ),
        HandPart(
            "alpha",
            asking.NUMBER,
            Text("the step that the rule accepts", "el paso que acepta la regla"),
            [_first, _search],
            Text(
                "Go through the trials in order, and stop at the first whose value is at most its bound.",
                "Recorre las pruebas en orden y detente en la primera cuyo valor no supere su cota.",
            ),
            [
                Slip.of(armijo, "any_decrease", lambda f, x0, trials, values: _first(trials, values, f(x0))),
                Slip.of(
                    armijo,
                    "one_shrink_too_many",
                    lambda trials, values, bounds, beta: beta * _first(trials, values, bounds),
                ),
            ],
        ),
        HandPart(
            "x1",
            asking.POINT,
            Text("the new point $x^1$", "el nuevo punto $x^1$"),
            lambda x0, alpha, d: x0 + alpha * d,
            asking.MOVE,
        ),
    ],
    fit=lambda f, x0, values, bounds: all(values != bounds) and all(values != f(x0)),
    working=_working,
    solution=prose(
        r"""
        $\nabla f(x) = @gradient$, so $\nabla f(x^0) = @g$. The slope is $\varphi'(0) = \nabla f(x^0)^T d =
        @g[0] \cdot @@d[0] + @@g[1] \cdot @@d[1] = @slope$. It is negative, so $d$ is a descent direction.

        With $\varphi(0) = f(x^0) = @f0$, the bound is $@f0 + @sigma \cdot @@slope \alpha$. Try each step in
        turn:@table

        The first that meets the condition is $\alpha = @alpha$. A longer one lowers $f$ too, but not by
        enough.

        The new point is $x^1 = @x0 + @alpha @d = @x1$.
        """,
        r"""
        $\nabla f(x) = @gradient$, así que $\nabla f(x^0) = @g$. La pendiente es $\varphi'(0) = \nabla
        f(x^0)^T d = @g[0] \cdot @@d[0] + @@g[1] \cdot @@d[1] = @slope$. Es negativa, así que $d$ es una
        dirección de descenso.

        Con $\varphi(0) = f(x^0) = @f0$, la cota es $@f0 + @sigma \cdot @@slope \alpha$. Prueba los pasos uno
        a uno:@table

        El primero que cumple la condición es $\alpha = @alpha$. Uno más largo también reduce $f$, pero no lo
        suficiente.

        El nuevo punto es $x^1 = @x0 + @alpha @d = @x1$.
        """,
    ),
)
