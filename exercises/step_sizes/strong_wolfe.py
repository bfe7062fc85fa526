"""The strong Wolfe conditions."""

import reference
from exercises.common.writing import prose
from exercises.step_sizes.checks import Curvature, SufficientDecrease
from exercises.step_sizes.rays import PLOT_THE_RAY, RAY
from exercises.step_sizes.wolfe import WOLFE_HIDDEN, WOLFE_MISTAKES, WOLFE_PUBLIC, conditions
from grader.api import (
    Exercise,
    Method,
    Mistake,
    Number,
    Signs,
    SolutionLeak,
    Text,
    draw_log_sum_exp,
    draw_logistic,
    draw_quadratic,
    draw_quartic,
    strong_wolfe_step,
)

_TIGHT = (0.03, 0.08)

exercise = Exercise(
    reference=reference.strong_wolfe,
    method=Method("strong_wolfe", names=("wolfe strong|fuerte",), weak_name=True, specialises=("wolfe",)),
    leaks=[SolutionLeak(strong_wolfe_step, ("line_search",))],
    title=Text("The strong Wolfe conditions", "Condiciones fuertes de Wolfe"),
    statement=RAY
    + prose(
        r"""
        For $0 < c_1 < c_2 < 1$, return any $\alpha > 0$ that meets both

        $$\varphi(\alpha) \le \varphi(0) + c_1 \alpha \varphi'(0), \qquad |\varphi'(\alpha)| \le c_2
        |\varphi'(0)|$$

        Such steps may be much shorter or much longer than 1.
        """,
        r"""
        Con $0 < c_1 < c_2 < 1$, devuelve cualquier $\alpha > 0$ que cumpla a la vez

        $$\varphi(\alpha) \le \varphi(0) + c_1 \alpha \varphi'(0), \qquad |\varphi'(\alpha)| \le c_2
        |\varphi'(0)|$$

        Esos pasos pueden ser mucho menores o mucho mayores que 1.
        """,
    ),
    returns=Number(),
    public=WOLFE_PUBLIC,
    hidden=[
        *WOLFE_HIDDEN,
        conditions(draw_quadratic, (0.55, 0.68), c2=_TIGHT),
        conditions(draw_quartic, (0.81, 0.9), c2=_TIGHT),
        conditions(draw_logistic, (2.3, 2.7), c2=_TIGHT),
        conditions(draw_log_sum_exp, (6.5, 7.2), c2=_TIGHT),
    ],
    checks=[SufficientDecrease(), Curvature(strong=True)],
    hint=PLOT_THE_RAY,
    mistakes=[
        Mistake(
            "weak_wolfe",
            Text(
                "It meets only the weak curvature condition: φ may be rising steeply at the step.",
                "Solo cumple la condición débil de curvatura: en el paso, φ puede estar subiendo con fuerza.",
            ),
            Text(
                "The strong condition bounds the slope on both sides. What should happen when it is large "
                "and positive?",
                "La condición fuerte acota la pendiente por ambos lados. ¿Qué debe pasar cuando es grande y "
                "positiva?",
            ),
            reference.wolfe,
            Signs(("steep",)),
        ),
        *WOLFE_MISTAKES,
    ],
)
