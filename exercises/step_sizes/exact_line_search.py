"""The minimiser along a ray."""

from functools import partial

import reference
from exercises.common.altering import altered
from exercises.common.writing import prose
from exercises.step_sizes.rays import RAY, draw_ray, on_the_bowl, with_one_valley
from grader.api import (
    Exercise,
    Method,
    Mistake,
    Number,
    Text,
    Value,
    draw_log_sum_exp,
    draw_logistic,
    draw_quadratic,
    draw_quartic,
)

exercise = Exercise(
    reference=reference.exact_line_search,
    method=Method("exact_line_search", names=("exact search|busqueda",), weak_name=True),
    title=Text("Exact line search", "Búsqueda lineal exacta"),
    statement=RAY
    + prose(
        r"""
        $\varphi$ is convex. Return its minimiser over $\alpha \ge 0$, with a relative error of at most
        $10^{-4}$, by any method that you write yourself. It may lie far beyond 1.
        """,
        r"""
        $\varphi$ es convexa. Devuelve su minimizador en $\alpha \ge 0$, con un error relativo de $10^{-4}$
        como máximo, por cualquier método que programes tú. Puede estar mucho más allá de 1.
        """,
    ),
    returns=Number(),
    public=[on_the_bowl(-3, -2), on_the_bowl(-0.1, -0.1)],
    hidden=[
        partial(draw_ray, problem=draw_quadratic, best=(0.3, 0.9)),
        partial(draw_ray, problem=draw_quartic, best=(0.05, 0.1)),
        partial(draw_ray, problem=draw_logistic, best=(1.1, 1.9)),
        partial(draw_ray, problem=draw_log_sum_exp, best=(4.1, 5.5)),
        partial(draw_ray, problem=draw_log_sum_exp, best=(12.5, 15.5)),
        partial(draw_ray, problem=draw_quartic, best=(110, 400)),
    ],
    with_facts=partial(with_one_valley, longest=1e4),
    checks=[Value(tolerance=1e-4, floor=0)],
    optional=("f", "grad"),
    open_ended=True,
    resemblance=1e-3,
    hint=Text(
        "First find an interval that surely holds the minimiser, then narrow it far enough.",
        "Busca primero un intervalo que contenga con seguridad el minimizador y luego estréchalo lo "
        "suficiente.",
    ),
    mistakes=[
        Mistake(
            "fixed_interval",
            Text(
                "It searches only a fixed interval, such as [0, 1].",
                "Busca solo en un intervalo fijo, como [0, 1].",
            ),
            Text(
                "While φ is still falling at the right end, the interval has to grow.",
                "Mientras φ siga bajando en el extremo derecho, hay que ampliar el intervalo.",
            ),
            [
                altered(
                    reference.exact_line_search, then=partial(lambda result, end: min(result, end), end=end)
                )
                for end in (1, 2, 10, 100)
            ],
        ),
    ],
)
