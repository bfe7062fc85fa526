"""The problems, words and mistakes that the proximal gradient method and FISTA share."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.linalg import norm
from numpy.random import Generator

from exercises.common.altering import altered
from exercises.common.runs import HUNDREDS, Draw, capped, converging, draw_narrow, draw_slow_quadratic
from exercises.common.samples import BOWL, BOWL_3D, cut_short, to_the_end
from exercises.common.writing import ITERATES, prose
from exercises.proximal_methods.objectives import Penalised
from grader.api import (
    OBJECTIVE,
    Case,
    Mistake,
    Objective,
    Role,
    Solver,
    Text,
    between,
    case,
    draw_least_squares,
    draw_logistic,
    draw_quadratic,
    spectrum,
    tilted,
)

PROX = {"prox": Role("oracle", (r"(\w+_)?prox(imal)?(_\w+)?|prox\w*",), like="project", gives_iterates=True)}
COMPOSITE = prose(
    r"""
        Minimise $f + h$, where $f$ is smooth, with gradient `grad`, and $h$ is convex but has kinks. You
        know $h$ only through `prox(z, t)`, which is the minimiser $\text{prox}_{th}(z)$ of $t\,h(x) +
        \frac{1}{2} \|x - z\|^2$. With $\alpha$ = `step`:
        """,
    r"""
        Minimiza $f + h$, donde $f$ es suave, con gradiente `grad`, y $h$ es convexa pero no diferenciable.
        De $h$ solo conoces `prox(z, t)`, que es el minimizador $\text{prox}_{th}(z)$ de $t\,h(x) +
        \frac{1}{2} \|x - z\|^2$. Con $\alpha$ = `step`:
        """,
)
SHORT_STEP = (
    prose(
        r"Stop after a step with $\|x_{k+1} - x_k\|_2 \le \text{tol}$.",
        r"Detente tras un paso con $\|x_{k+1} - x_k\|_2 \le \text{tol}$.",
    )
    + ITERATES
)


def _penalised(problem: Draw, rng: Generator) -> Case:
    """The minimiser keeps its place, but for every third entry, which the penalty holds at 0."""
    drawn = problem(rng)
    scale = float(np.sqrt(drawn.facts["m"] * drawn.facts["M"]))
    lam, ridge = scale * rng.uniform(0.1, 0.3), drawn.facts["m"] * rng.uniform(0.1, 0.3)
    solution = drawn.facts["solution"] * np.resize([1, 0, 1], len(drawn["x0"]))
    signs = np.where(solution == 0, rng.uniform(-0.7, 0.7, len(solution)), np.sign(solution))
    smooth = tilted(drawn[OBJECTIVE], solution, -lam * signs - ridge * solution)
    step = rng.uniform(0.6, 1) / drawn.facts["M"]
    return drawn.given(objective=Penalised(smooth, lam, ridge), step=step).knowing(solution=solution)


def _draw_at(rng: Generator, start: Callable[[Case], Case]) -> Case:
    return start(_penalised(draw_quadratic, rng)).given(tol=between(rng, 1e-5, 1e-4), max_iter=200)


def _where_f_is_least(drawn: Case) -> Case:
    smooth = drawn[OBJECTIVE].smooth
    return drawn.given(x0=np.linalg.solve(smooth.Q, smooth.b))


def _draw_flat(rng: Generator) -> Case:
    """Its step is longer than 1."""
    return draw_quadratic(rng, eigenvalues=0.01 * spectrum(rng, 4, 8))


PUBLIC = [
    to_the_end(BOWL.given(objective=Penalised(BOWL[OBJECTIVE], 2.0), step=0.1), 1e-4).knowing(
        solution=[0, -0.5]
    ),
    cut_short(case(Penalised(BOWL_3D[OBJECTIVE], 1.0, 0.5), x0=BOWL_3D["x0"], step=0.1), 6),
]
HIDDEN: list[Draw] = [
    *(
        converging(partial(_penalised, problem), (1e-5, 1e-4))
        for problem in (draw_slow_quadratic, draw_least_squares, draw_logistic, _draw_flat)
    ),
    converging(partial(_penalised, draw_slow_quadratic), (0.005, 0.02)),
    capped(partial(_penalised, draw_logistic), (7, 12)),
    capped(partial(_penalised, draw_narrow), HUNDREDS),
    partial(_draw_at, start=_where_f_is_least),
    partial(_draw_at, start=lambda drawn: drawn.given(x0=drawn.facts["solution"] + 1e-7)),
]


def stated(f: Objective, lam: float = 1.0) -> Case:
    """h is lam‖x‖₁."""
    return case(Penalised(f, lam))


def prox_mistakes(solver: Solver) -> list[Mistake]:
    return [
        Mistake(
            "prox_without_step",
            Text(
                "The second argument of `prox` is not the step.",
                "El segundo argumento de `prox` no es el paso.",
            ),
            Text(
                "The step scales both parts of the objective: the gradient of f, and h inside `prox`.",
                "El paso escala las dos partes del objetivo: el gradiente de f, y h dentro de `prox`.",
            ),
            [
                altered(solver, prox=lambda prox: lambda z, t: prox(z, 1)),
                altered(solver, prox=lambda prox: lambda z, t: prox(z, 1 / t)),
            ],
        ),
        Mistake(
            "prox_unused",
            Text(
                "The steps do not go through `prox`, so only f is minimised.",
                "Los pasos no pasan por `prox`, así que solo se minimiza f.",
            ),
            Text(
                "`prox` returns a new point, and that is the one to keep.",
                "`prox` devuelve un punto nuevo, y ese es el que hay que guardar.",
            ),
            altered(solver, prox=lambda: lambda z, t: z),
        ),
        Mistake(
            "stops_on_gradient",
            Text(
                "It stops on ‖∇f‖, which need not vanish at the minimum of f + h.",
                "Se detiene según ‖∇f‖, que no tiene por qué anularse en el mínimo de f + h.",
            ),
            Text(
                "At the solution, h balances the gradient of f. See what the statement measures.",
                "En la solución, h compensa el gradiente de f. Mira qué mide el enunciado.",
            ),
            [
                altered(solver, tol=lambda tol: lambda run: norm(run.g) <= tol),
                altered(solver, tol=lambda tol: lambda run: run.k > 0 and norm(run.g) <= tol),
            ],
        ),
    ]


def prox_first(*solvers: Solver) -> Mistake:
    return Mistake(
        "prox_before_step",
        Text(
            "`prox` is applied before the gradient step instead of after it.",
            "`prox` se aplica antes del paso de gradiente y no después.",
        ),
        Text(
            "Each iterate comes straight out of `prox`. That is why some of its entries are exactly 0.",
            "Cada iterado sale directamente de `prox`. Por eso algunas de sus entradas valen exactamente 0.",
        ),
        solvers,
    )
