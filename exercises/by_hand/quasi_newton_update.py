"""One BFGS or DFP update of the inverse Hessian, and the direction that it gives."""

from typing import Any

import numpy as np

from exercises.by_hand import asking
from exercises.common.writing import prose
from exercises.quasi_newton.bfgs_update import exercise as bfgs
from exercises.quasi_newton.dfp_update import exercise as dfp
from grader.api import Dice, Exact, HandPart, HandProblem, Slip, Text, exact

_I = exact([[1, 0], [0, 1]])
_FORMULAS = {
    "BFGS": r"H_1 = (I - \rho s y^T) H_0 (I - \rho y s^T) + \rho s s^T",
    "DFP": r"H_1 = H_0 + \rho s s^T - \frac{H_0 y y^T H_0}{y^T H_0 y}",
}
_STEPS = {
    "BFGS": Text(
        r"Let $V = I - \rho s y^T = @V$. Then $V H_0 V^T = @kept$.",
        r"Sea $V = I - \rho s y^T = @V$. Entonces $V H_0 V^T = @kept$.",
    ),
    "DFP": Text(
        r"$H_0 y = @Hy$ and $y^T H_0 y = @yHy$, so $H_0 - H_0 y y^T H_0 / y^T H_0 y = @kept$.",
        r"$H_0 y = @Hy$ e $y^T H_0 y = @yHy$, así que $H_0 - H_0 y y^T H_0 / y^T H_0 y = @kept$.",
    ),
}


def _draw(dice: Dice) -> dict[str, Any] | None:
    x0, s, g1, y = dice.vector(2, 3), dice.vector(2, 2), dice.vector(2, 2), dice.vector(2, 3)
    method, H0 = dice.choice(("BFGS", "DFP")), _I * [dice.integer(1, 2), dice.integer(1, 2)]
    if s @ y <= 0 or (g1 - y) @ s >= 0:
        return None
    points = {"x0": x0, "x1": x0 + s, "g0": g1 - y, "g1": g1}
    return {**points, "H0": H0, "method": method, "formula": _FORMULAS[method]}


def _update(method: str, H0: Exact, s: Exact, y: Exact, rho: Any) -> Any:
    if method == "DFP":
        return H0 + rho * np.outer(s, s) - np.outer(H0 @ y, H0 @ y) / (y @ H0 @ y)
    V = _I - rho * np.outer(s, y)
    return V @ H0 @ V.T + rho * np.outer(s, s)


def _inner_for_outer(method: str, H0: Exact, s: Exact, y: Exact, rho: Any) -> Any:
    if method == "DFP":
        return H0 + rho * (s @ s) - (H0 @ y) @ (H0 @ y) / (y @ H0 @ y)
    V = _I - rho * (s @ y)
    return V @ H0 @ V + rho * (s @ s)


def _instead(other: str) -> Any:
    return lambda method, H0, s, y, rho: _update(other, H0, s, y, rho) if method != other else None


def _factors_swapped(method: str, H0: Exact, s: Exact, y: Exact, rho: Any) -> Any:
    V = _I - rho * np.outer(s, y)
    return V.T @ H0 @ V + rho * np.outer(s, s) if method == "BFGS" else None


def _term_sign(method: str, H0: Exact, s: Exact, y: Exact, rho: Any) -> Any:
    return 2 * (H0 + rho * np.outer(s, s)) - _update(method, H0, s, y, rho) if method == "DFP" else None


def _b_for_h(method: str, H0: Exact, s: Exact, y: Exact, rho: Any) -> Any:
    return _update("DFP" if method == "BFGS" else "BFGS", H0, y, s, rho)


problem = HandProblem(
    id="hand_quasi_newton_update",
    title=Text("A quasi-Newton update", "Una actualización cuasi-Newton"),
    statement=prose(
        r"""
        A method has moved from $x_0 = @x0$, where the gradient is $g_0 = @g0$, to $x_1 = @x1$, where it is
        $g_1 = @g1$. Update $H_0 = @H0$, which approximates the inverse Hessian, by the @method formula:
        $$@formula, \qquad \rho = \frac{1}{s^T y}$$
        """,
        r"""
        Un método ha pasado de $x_0 = @x0$, donde el gradiente es $g_0 = @g0$, a $x_1 = @x1$, donde es $g_1 =
        @g1$. Actualiza $H_0 = @H0$, que aproxima la inversa de la hessiana, con la fórmula @method:
        $$@formula, \qquad \rho = \frac{1}{s^T y}$$
        """,
    ),
    draw=_draw,
    reserved=[("x0", "x1"), ("g0", "g1")],
    parts=[
        HandPart(
            "s",
            asking.POINT,
            Text("the change $s$ in the point", "el cambio $s$ del punto"),
            lambda x0, x1: x1 - x0,
            Text("It is the new point minus the old.", "Es el punto nuevo menos el anterior."),
        ),
        HandPart(
            "y",
            asking.POINT,
            Text("the change $y$ in the gradient", "el cambio $y$ del gradiente"),
            lambda g0, g1: g1 - g0,
            Text("It is the new gradient minus the old.", "Es el gradiente nuevo menos el anterior."),
        ),
        HandPart(
            "rho",
            asking.NUMBER,
            Text(r"the number $\rho$", r"el número $\rho$"),
            lambda s, y: 1 / (s @ y),
            Text("It is 1 over the product sᵀy.", "Es 1 entre el producto sᵀy."),
        ),
        HandPart(
            "H1",
            asking.MATRIX,
            Text("the matrix $H_1$", "la matriz $H_1$"),
            _update,
            Text(
                "As a check, H₁ must be symmetric and meet the secant equation H₁y = s.",
                "Como comprobación, H₁ debe ser simétrica y cumplir la ecuación secante H₁y = s.",
            ),
            [
                Slip.of(bfgs, "dfp_instead", _instead("DFP")),
                Slip.of(dfp, "bfgs_instead", _instead("BFGS")),
                Slip.of(bfgs, "inner_for_outer", _inner_for_outer),
                Slip.of(bfgs, "factors_swapped", _factors_swapped),
                Slip.of(dfp, "term_sign", _term_sign),
                Slip.of(
                    bfgs, "s_and_y_swapped", lambda method, H0, s, y, rho: _update(method, H0, y, s, rho)
                ),
                Slip.of(bfgs, "b_for_h", _b_for_h),
            ],
        ),
        HandPart(
            "d",
            asking.POINT,
            Text("the next direction, $-H_1 g_1$", "la siguiente dirección, $-H_1 g_1$"),
            lambda H1, g1: -H1 @ g1,
            Text(
                "H₁ already stands for the inverse, so multiply by it.",
                "H₁ ya representa la inversa, así que multiplica por ella.",
            ),
        ),
    ],
    largest=60,
    working=lambda method, H0, s, y, rho, H1: {
        "sy": s @ y,
        "added": rho * np.outer(s, s),
        "kept": H1 - rho * np.outer(s, s),
        "V": _I - rho * np.outer(s, y),
        "Hy": H0 @ y,
        "yHy": y @ H0 @ y,
        "step": _STEPS[method],
    },
    solution=prose(
        r"""
        The changes are $s = x_1 - x_0 = @s$ and $y = g_1 - g_0 = @y$.

        $s^T y = @sy$, so $\rho = @rho$. It is positive, so $H_1$ will be positive definite.

        @step

        Add the outer product $\rho s s^T = @added$ to get $$H_1 = @H1$$ As a check, $H_1 y = s$.

        The next direction is $-H_1 g_1 = @d$.
        """,
        r"""
        Los cambios son $s = x_1 - x_0 = @s$ e $y = g_1 - g_0 = @y$.

        $s^T y = @sy$, así que $\rho = @rho$. Es positivo, así que $H_1$ será definida positiva.

        @step

        Suma el producto exterior $\rho s s^T = @added$ para obtener $$H_1 = @H1$$ Como comprobación, $H_1 y =
        s$.

        La siguiente dirección es $-H_1 g_1 = @d$.
        """,
    ),
)
