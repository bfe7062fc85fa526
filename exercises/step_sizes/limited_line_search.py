"""The minimiser along a segment."""

from functools import partial

from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.runs import Draw
from exercises.common.writing import prose
from exercises.step_sizes.checks import WithinLimit
from exercises.step_sizes.rays import draw_ray, draw_wall, on_the_bowl, with_one_valley
from grader.api import (
    Case,
    Exercise,
    Mistake,
    Number,
    Signs,
    Text,
    Value,
    between,
    draw_log_sum_exp,
    draw_logistic,
    draw_quadratic,
    draw_quartic,
)


def _limited(ray: Case, s: float, tol: float) -> Case:
    # The reference itself is up to tol/2 from the minimiser.
    return ray.given(s=s, tol=tol).knowing(allowed=1.5 * tol)


def _draw(rng: Generator, problem: Draw, s: float, share: tuple[float, float], sense: int = 1) -> Case:
    s *= rng.uniform(0.8, 1.2)
    ray = draw_ray(rng, problem, (share[0] * s, share[1] * s))
    return _limited(ray.given(d=sense * ray["d"]), s, s * between(rng, 2e-6, 1e-4))


def _draw_lopsided(rng: Generator, steepness: float, share: tuple[float, float]) -> Case:
    return _limited(draw_wall(rng, steepness, (2 * share[0], 2 * share[1])), 2.0, between(rng, 1e-5, 1e-4))


exercise = Exercise(
    reference=reference.limited_line_search,
    title=Text("Limited line search", "Búsqueda lineal limitada"),
    statement=prose(
        r"""
        $\varphi(\alpha) = f(x + \alpha d)$ is unimodal on $[0, s]$. Return a step within `tol` of its
        minimiser on that interval, by any method that you write yourself. The minimiser may be an end of the
        interval.
        """,
        r"""
        $\varphi(\alpha) = f(x + \alpha d)$ es unimodal en $[0, s]$. Devuelve un paso que diste como máximo
        `tol` de su minimizador en ese intervalo, por cualquier método que programes tú. El minimizador puede
        ser un extremo del intervalo.
        """,
    ),
    returns=Number(),
    public=[_limited(on_the_bowl(-1, -1), 3.0, 1e-4), _limited(on_the_bowl(-1, -1), 0.5, 1e-4)],
    hidden=[
        partial(_draw, problem=draw_quadratic, s=0.5, share=(0.2, 0.45)),
        partial(_draw, problem=draw_logistic, s=40, share=(0.55, 0.95)),
        partial(_draw, problem=draw_quartic, s=20, share=(0.02, 0.15)),
        partial(_draw, problem=draw_log_sum_exp, s=0.3, share=(1.3, 2.5)),
        partial(_draw, problem=draw_quartic, s=3, share=(1.3, 4)),
        partial(_draw, problem=draw_logistic, s=2, share=(0.3, 0.8), sense=-1),
        partial(_draw_lopsided, steepness=20, share=(0.7, 0.85)),
        partial(_draw_lopsided, steepness=0.1, share=(0.15, 0.3)),
    ],
    with_facts=lambda ray: _limited(with_one_valley(ray, ray["s"]), ray["s"], ray["tol"]),
    checks=[Value(), WithinLimit()],
    open_ended=True,
    hint=Text(
        "Print your interval at each step: it must hold the minimiser, and end shorter than `tol`.",
        "Imprime tu intervalo en cada paso: debe contener el minimizador y terminar midiendo menos que "
        "`tol`.",
    ),
    mistakes=[
        Mistake(
            "leaves_interval",
            Text("The search leaves [0, s].", "La búsqueda se sale de [0, s]."),
            Text(
                "If φ is still falling at `s`, or already rising at 0, that end is the answer.",
                "Si φ sigue bajando en `s`, o ya sube en 0, la respuesta es ese extremo.",
            ),
            altered(reference.limited_line_search, s=lambda s: 10 * s),
            Signs(("outside",), alone=False),
        ),
    ],
)
