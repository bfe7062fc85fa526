"""Backtracking along a unit direction, then bisection."""

from collections.abc import Callable
from functools import partial
from typing import Any

from numpy.linalg import norm
from numpy.random import Generator

import reference
from exercises.common.altering import altered
from exercises.common.runs import Draw
from exercises.common.writing import TERM_BY_TERM, prose
from exercises.step_sizes.checks import SufficientDecrease
from exercises.step_sizes.rays import PLOT_THE_RAY, draw_ray, draw_wall, on_the_bowl
from grader.api import (
    Array,
    Case,
    Exercise,
    Method,
    Mistake,
    Number,
    Solver,
    Text,
    Value,
    between,
    draw_logistic,
    draw_quadratic,
    draw_quartic,
    draw_rosenbrock,
)
from reference.notation import Function, Gradient
from reference.step_sizes import Ray, bisect_step


def _draw(
    rng: Generator, ray: Draw, beyond: tuple[float, float], rho: tuple[float, float] = (0.1, 0.4)
) -> Case:
    """`alpha_max` is so many times the distance to the minimiser along the ray."""
    drawn = ray(rng)
    alpha_max = float(norm(drawn["d"])) * between(rng, *beyond)
    drawn = drawn.given(d=drawn["d"] * between(rng, 0.2, 5), alpha_max=alpha_max, rho=rng.uniform(*rho))
    return drawn.given(c1=between(rng, 0.05, 0.3), c2=rng.uniform(0.35, 0.6))


def _draw_close_call(rng: Generator) -> Case:
    """The first midpoint lowers f, but not by enough."""
    drawn = _smooth(draw_quadratic)(rng)
    alpha_max, scale = float(norm(drawn["d"])) * rng.uniform(3.1, 3.2), between(rng, 0.2, 5)
    return drawn.given(
        d=scale * drawn["d"],
        alpha_max=alpha_max,
        rho=rng.uniform(0.03, 0.04),
        c1=rng.uniform(0.25, 0.3),
        c2=rng.uniform(0.5, 0.7),
    )


def _draw_barely_flat(rng: Generator) -> Case:
    """Backtracking ends on a step that meets the curvature condition with little to spare."""
    drawn = _draw(rng, _smooth(draw_quadratic), (3.4, 3.6), rho=(0.095, 0.1))
    return drawn.given(c2=rng.uniform(0.72, 0.8))


def _smooth(problem: Draw) -> Draw:
    return partial(draw_ray, problem=problem, best=(1, 1))


def _wall(steepness: float) -> Draw:
    return partial(draw_wall, steepness=steepness, best=(1, 1))


def _judging(verdict: Callable[[Ray, Ray, float, float, float], Any]) -> Solver:
    """With another verdict on a midpoint: from the rays along u and d, the midpoint, c1 and c2."""

    def search(
        f: Function, grad: Gradient, x: Array, d: Array, alpha_max: float, c1: float, c2: float, rho: float
    ) -> float:
        judge = partial(verdict, Ray(f, grad, x, d / norm(d)), Ray(f, grad, x, d))
        return reference.wolfe_bisection(
            f,
            grad,
            x,
            d,
            alpha_max,
            c1,
            c2,
            rho,
            refine=lambda _, short, long: bisect_step(lambda alpha: judge(alpha, c1, c2), short, long),
        )

    return search


def _with_points_along_d(unit: Ray, raw: Ray, alpha: float, c1: float, c2: float) -> str:
    if not raw.value(alpha) <= unit.value_at_0 + c1 * alpha * unit.slope_at_0:
        return "long"
    return "good" if raw.slope(alpha) >= c2 * raw.slope_at_0 else "short"


def _halving(times: int) -> Solver:
    return partial(reference.wolfe_bisection, refine=partial(bisect_step, halvings=times))


_SWAPPED = {"short": "long", "long": "short", "good": "good"}

exercise = Exercise(
    reference=reference.wolfe_bisection,
    method=Method(
        "wolfe_bisection",
        names=("wolfe bisec",),
        weak_name=True,
        roles={"alpha_max": "step", "rho": "shrink"},
    ),
    title=Text("A Wolfe step by bisection", "Paso de Wolfe por bisección"),
    statement=prose(
        r"""
        $d$ is a descent direction at $x$. Search along $u = d/\|d\|$, with $\varphi(\alpha) = f(x + \alpha
        u)$. Armijo's condition is $\varphi(\alpha) \le \varphi(0) + c_1 \alpha \varphi'(0)$, and the
        curvature condition is $\varphi'(\alpha) \ge c_2 \varphi'(0)$.

        1. Start at `alpha_max`, and multiply $\alpha$ by `rho` until Armijo's condition holds.
        2. Accept $\alpha$ if it is `alpha_max`, or if it meets the curvature condition.
        3. Otherwise bisect $[\alpha, \alpha/\rho]$. A midpoint that fails Armijo's condition is the new upper
        end; else, one that fails the curvature condition is the new lower end; any other is accepted. After
        10 halvings, accept the lower end.

        Return the step for $d$: the accepted one divided by $\|d\|$.
        """,
        r"""
        $d$ es una dirección de descenso en $x$. Busca a lo largo de $u = d/\|d\|$, con $\varphi(\alpha) = f(x
        + \alpha u)$. La condición de Armijo es $\varphi(\alpha) \le \varphi(0) + c_1 \alpha \varphi'(0)$ y la
        de curvatura, $\varphi'(\alpha) \ge c_2 \varphi'(0)$.

        1. Empieza en `alpha_max` y multiplica $\alpha$ por `rho` hasta que se cumpla la condición de Armijo.
        2. Acepta $\alpha$ si es `alpha_max` o si cumple la condición de curvatura.
        3. Si no, biseca $[\alpha, \alpha/\rho]$. Un punto medio que incumple Armijo pasa a ser el extremo
        superior; si cumple Armijo pero no la curvatura, el inferior; cualquier otro se acepta. Tras 10
        bisecciones, acepta el extremo inferior.

        Devuelve el paso para $d$: el aceptado, dividido entre $\|d\|$.
        """,
    ),
    returns=Number(),
    public=[
        on_the_bowl(-3, -4).given(alpha_max=4.0, c1=0.1, c2=0.5, rho=0.5),
        on_the_bowl(-3, -4).given(alpha_max=6.0, c1=0.1, c2=0.5, rho=0.1),
        on_the_bowl(-3, -4).given(alpha_max=0.2, c1=0.1, c2=0.5, rho=0.5),
    ],
    hidden=[
        partial(_draw, ray=_smooth(draw_quadratic), beyond=(0.05, 0.2)),
        partial(_draw, ray=_smooth(draw_logistic), beyond=(10, 40), rho=(0.7, 0.9)),
        partial(_draw, ray=_smooth(draw_quartic), beyond=(4, 6), rho=(0.03, 0.05)),
        partial(_draw, ray=_smooth(draw_rosenbrock), beyond=(5, 50)),
        partial(_draw, ray=_wall(8), beyond=(2, 30)),
        _draw_close_call,
        _draw_barely_flat,
        partial(_draw, ray=_wall(60), beyond=(2, 30)),
        partial(_draw, ray=_wall(1e5), beyond=(2, 30)),
        partial(_draw, ray=_wall(1e5), beyond=(2, 30)),
    ],
    checks=[Value(floor=0), SufficientDecrease()],
    hint=PLOT_THE_RAY,
    mistakes=[
        Mistake(
            "not_normalised",
            Text(
                "It searches along d instead of the unit vector u.",
                "Busca a lo largo de d y no del vector unitario u.",
            ),
            Text(
                "`alpha_max` is a distance. See which vector your trial points use.",
                "`alpha_max` es una distancia. Revisa qué vector usan tus puntos de prueba.",
            ),
            [
                altered(reference.wolfe_bisection, alpha_max=lambda alpha_max, d: alpha_max * norm(d)),
                altered(
                    reference.wolfe_bisection,
                    lambda result, d: result / norm(d),
                    alpha_max=lambda alpha_max, d: alpha_max * norm(d),
                ),
            ],
        ),
        Mistake(
            "not_scaled_back",
            Text("It returns the step for u, not for d.", "Devuelve el paso para u, no para d."),
            Text(
                "The caller will move to x + αd. That must be the point that you accepted.",
                "Quien te llama avanzará a x + αd. Ese debe ser el punto que aceptaste.",
            ),
            altered(reference.wolfe_bisection, then=lambda result, d: result * norm(d)),
        ),
        Mistake(
            "ends_swapped",
            Text(
                "The bisection moves the wrong end of the interval.",
                "La bisección mueve el extremo equivocado del intervalo.",
            ),
            Text(
                "Which condition fails when a step is too long, and which when it is too short?",
                "¿Qué condición falla cuando el paso es demasiado largo, y cuál cuando es demasiado corto?",
            ),
            [
                _judging(lambda unit, raw, alpha, c1, c2: _SWAPPED[unit.wolfe_verdict(alpha, c1, c2)]),
                partial(
                    reference.wolfe_bisection,
                    refine=lambda judge, short, long: bisect_step(judge, long, short),
                ),
            ],
        ),
        Mistake(
            "bisects_along_d",
            Text(
                "The bisection tests points along d, where the unit vector u is meant.",
                "La bisección prueba puntos a lo largo de d, donde debería ir el vector unitario u.",
            ),
            Text(
                "Both phases search along the same vector.",
                "Las dos fases buscan a lo largo del mismo vector.",
            ),
            [
                _judging(lambda unit, raw, alpha, c1, c2: raw.wolfe_verdict(alpha, c1, c2)),
                _judging(_with_points_along_d),
            ],
            misprint=True,
        ),
        Mistake(
            "halvings_miscounted",
            Text(
                "The bisection does not end after exactly 10 halvings.",
                "La bisección no termina tras exactamente 10 pasos.",
            ),
            Text(
                "Count the midpoints that you test when none is accepted.",
                "Cuenta los puntos medios que pruebas cuando no se acepta ninguno.",
            ),
            [_halving(9), _halving(11)],
        ),
        Mistake(
            "c1_for_c2",
            Text(
                "The curvature condition uses c1 instead of c2.", "La condición de curvatura usa c1 y no c2."
            ),
            TERM_BY_TERM,
            altered(reference.wolfe_bisection, c2=lambda c1: c1),
        ),
    ],
)
