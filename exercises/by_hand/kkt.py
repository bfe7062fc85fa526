"""The KKT point of a convex quadratic with one equality and two bounds."""

from typing import Any

import numpy as np

from exercises.by_hand import asking
from exercises.by_hand.algebra import X, affine, quadratic
from exercises.common.writing import prose
from exercises.optimality.kkt_multipliers import exercise as multipliers
from grader.api import Dice, Exact, HandPart, HandProblem, Numbers, Slip, Text, Unordered, exact

_STATIONARITY = Text(
    "Put your x into ∇f + λ∇h + μ₁∇g₁ + μ₂∇g₂ = 0. Its third row gives λ, and the others μ.",
    "Sustituye tu x en ∇f + λ∇h + μ₁∇g₁ + μ₂∇g₂ = 0. Su tercera fila da λ, y las otras dan μ.",
)


def _draw(dice: Dice) -> dict[str, Any]:
    """Backwards from the solution: f = ‖x‖² + cᵀx, h = aᵀx − b, and gⱼ = ±(xⱼ − boundⱼ)."""
    x, a, lam = dice.vector(3, 3, zeros=True), dice.vector(3, dice.choice((1, 1, 2))), dice.nonzero(4)
    signs, is_active = dice.vector(2, 1), exact(dice.shuffled([0, 1]))
    bounds = x[:2] + signs * (1 - is_active) * dice.integer(1, 3)
    c = -2 * x - lam * a - np.append(signs * is_active * dice.integer(1, 6), 0)
    return {
        "f": quadratic(exact(2 * np.eye(3))) + affine(c),
        "h": affine(a, -a @ x),
        "g": [(X[j] - bounds[j]) * signs[j] for j in range(2)],
        "c": c,
        "a": a,
        "b": a @ x,
        "signs": signs,
        "bounds": bounds,
    }


def _solved(c: Exact, a: Exact, b: Any, bounds: Exact, active: list[Any]) -> tuple[Exact, Any]:
    """x and λ, with the active bounds as equalities and the others left out."""
    is_free = np.array([1 not in active, 2 not in active, True])
    base = np.where(is_free, -c / 2, np.append(bounds, 0))
    lam = 2 * (a @ base - b) / (a @ (a * is_free))
    return base - lam * a * is_free / 2, lam


def _violated(c: Exact, a: Exact, b: Any, bounds: Exact, signs: Exact) -> list[int]:
    x = _solved(c, a, b, bounds, [])[0]
    return [j + 1 for j in range(2) if signs[j] * (x[j] - bounds[j]) > 0]


def _mu(x: Exact, lam: Any, c: Exact, a: Exact, signs: Exact, active: list[Any]) -> Any:
    return -(2 * x + c + lam * a)[:2] * signs * [1 in active, 2 in active]


def _is_found_at_once(x: Exact, mu: Exact, g: list[Any], active: list[int]) -> bool:
    """Imposing the one bound that is violated without any gives the solution."""
    return len(active) == 1 and max(mu) > 0 and g[2 - active[0]](x) < 0


def _working(
    c: Exact, a: Exact, b: Any, bounds: Exact, signs: Exact, g: list[Any], active: list[int], x: Exact
) -> dict[str, Any]:
    [j], (free, free_lam) = active, _solved(c, a, b, bounds, [])
    mus = [_term(signs[0], "mu_1"), _term(signs[1], "mu_2"), ""]
    rows = [f"{(2 * X[i] + c[i]).latex()} {_term(a[i], 'lambda')} {mus[i]}" for i in range(3)]
    other = {"k": 3 - j, "slack": g[2 - j](x)}
    return {"rows": rows, "free": free, "free_lam": free_lam, "j": j, "excess": g[j - 1](free), **other}


def _term(factor: Any, symbol: str) -> str:
    return f"{'-' if factor < 0 else '+'} {abs(factor) if abs(factor) != 1 else ''}\\{symbol}"


problem = HandProblem(
    id="hand_kkt",
    title=Text("The KKT conditions", "Las condiciones KKT"),
    statement=prose(
        r"""
        Minimise $f(x) = @f$ subject to $$h(x) = @h = 0$$ $$g_1(x) = @g[0] \le 0, \qquad g_2(x) = @g[1] \le
        0$$ Use the Lagrangian $L = f + \lambda h + \mu_1 g_1 + \mu_2 g_2$.
        """,
        r"""
        Minimiza $f(x) = @f$ sujeto a $$h(x) = @h = 0$$ $$g_1(x) = @g[0] \le 0, \qquad g_2(x) = @g[1] \le 0$$
        Usa el lagrangiano $L = f + \lambda h + \mu_1 g_1 + \mu_2 g_2$.
        """,
    ),
    draw=_draw,
    reserved=[("f", "h")],
    parts=[
        HandPart(
            "active",
            Unordered(labels="g"),
            Text(
                "the numbers $j$ of the inequalities that are active at the solution",
                "los números $j$ de las desigualdades activas en la solución",
            ),
            _violated,
            Text(
                "Solve without the inequalities first. In the end x must be feasible, and no μ negative.",
                "Resuelve primero sin las desigualdades. Al final x debe ser factible y ningún μ negativo.",
            ),
        ),
        HandPart(
            "x",
            Numbers(3),
            Text("the solution $x$", "la solución $x$"),
            lambda c, a, b, bounds, active: _solved(c, a, b, bounds, active)[0],
            Text(
                "An active inequality fixes its variable. Write the others in terms of λ, and use h = 0.",
                "Una desigualdad activa fija su variable. Escribe las demás en función de λ y usa h = 0.",
            ),
        ),
        HandPart(
            "lam",
            asking.NUMBER,
            Text(r"the multiplier $\lambda$", r"el multiplicador $\lambda$"),
            [
                lambda x, c, a: -(2 * x[2] + c[2]) / a[2],
                lambda c, a, b, bounds, active: _solved(c, a, b, bounds, active)[1],
            ],
            _STATIONARITY,
            [Slip.of(multipliers, "multiplier_sign", lambda x, c, a: (2 * x[2] + c[2]) / a[2])],
        ),
        HandPart(
            "mu",
            asking.POINT,
            Text(r"the multipliers $(\mu_1, \mu_2)$", r"los multiplicadores $(\mu_1, \mu_2)$"),
            _mu,
            _STATIONARITY,
            [
                Slip.of(
                    multipliers,
                    "multiplier_sign",
                    lambda x, lam, c, a, signs, active: -_mu(x, lam, c, a, signs, active),
                ),
                Slip.of(
                    multipliers,
                    "inactive_counted",
                    lambda c, a, b, bounds, signs: _mu(
                        *_solved(c, a, b, bounds, [1, 2]), c, a, signs, [1, 2]
                    ),
                ),
            ],
        ),
        HandPart(
            "value",
            asking.NUMBER,
            Text("the least value of $f$", "el valor mínimo de $f$"),
            lambda f, x: f(x),
            Text("Put the solution into f.", "Sustituye la solución en f."),
        ),
    ],
    fit=_is_found_at_once,
    working=_working,
    solution=prose(
        r"""
        Stationarity, $\nabla_x L = 0$, gives three equations: $$@rows[0] = 0$$ $$@rows[1] = 0$$ $$@rows[2] =
        0$$

        Try $\mu_1 = \mu_2 = 0$. Solve each equation for its $x_i$ and put them into $h = 0$: then $\lambda =
        @free_lam$ and $x = @free$. But there $g_@j = @excess > 0$, so that point is not feasible.

        Take $g_@j$ as active, which fixes $x_@j$, and keep $\mu_@k = 0$. The other two equations and $h = 0$
        now give $\lambda = @lam$ and $x = @x$.

        Equation @j gives $\mu_@j$, so $\mu = @mu$. No multiplier is negative and $g_@k(x) = @slack < 0$, so
        all the KKT conditions hold.

        The problem is convex, so this is the minimiser, with $f(x) = @value$.
        """,
        r"""
        La estacionariedad, $\nabla_x L = 0$, da tres ecuaciones: $$@rows[0] = 0$$ $$@rows[1] = 0$$ $$@rows[2]
        = 0$$

        Prueba con $\mu_1 = \mu_2 = 0$. Despeja cada $x_i$ de su ecuación y sustituye en $h = 0$: resulta
        $\lambda = @free_lam$ y $x = @free$. Pero allí $g_@j = @excess > 0$, así que ese punto no es factible.

        Toma $g_@j$ como activa, lo que fija $x_@j$, y mantén $\mu_@k = 0$. Las otras dos ecuaciones y $h = 0$
        dan ahora $\lambda = @lam$ y $x = @x$.

        La ecuación @j da $\mu_@j$, así que $\mu = @mu$. Ningún multiplicador es negativo y $g_@k(x) = @slack
        < 0$, así que se cumplen todas las condiciones KKT.

        El problema es convexo, así que este es el minimizador, con $f(x) = @value$.
        """,
    ),
)
