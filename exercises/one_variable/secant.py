"""The secant method."""

import math
from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.runs import Draw, capped, converging
from exercises.common.samples import cut_short, to_the_end
from exercises.common.writing import FIRST_DEPARTURE, prose
from exercises.one_variable.checks import GoldenOrder, StopAfterTwoStarts
from exercises.one_variable.curves import starting
from exercises.one_variable.roots import FLAT_OR_STEEP, correction_added, until_small_value
from grader.api import Case, Curve, Exercise, Iterates, Method, Mistake, Role, Solver, Text, case
from reference.one_variable import secant_correction


def _two_starts(scale: float, distance: float, share: tuple[float, float]) -> Draw:
    """`x1` is this share of `x0`'s distance from the root, and beyond the root if that is negative."""

    def draw(rng: Generator) -> Case:
        drawn = starting(scale, distance)(rng)
        root = drawn.facts["solution"]
        return drawn.given(x1=root + rng.uniform(*share) * (drawn["x0"] - root))

    return draw


def _correcting(correction: Solver) -> Solver:
    return partial(reference.secant, correction=correction)


def _across_the_root(xs: list[float], gs: list[float]) -> float:
    """False position: the other point is the latest at which g has the other sign."""
    return secant_correction(xs, gs, max((k for k, g in enumerate(gs) if g * gs[-1] < 0), default=0))


_THE_LAST_TWO = Text(
    "Each step uses the last two points. Print both, and their values of g, at every pass.",
    "Cada paso usa los dos últimos puntos. Imprime ambos, y sus valores de g, en cada vuelta.",
)

exercise = Exercise(
    reference=reference.secant,
    method=Method(
        "secant",
        names=("secant",),
        weak_name=True,
        own={
            "x0": Role("start", ("a", "[pt]_?0", "x_?(a|prev.*|ant.*|old|m_?1)"), like="x0"),
            "x1": Role("start", ("b", "[xpt]_?1", "x_?(b|curr.*|act.*|new)")),
        },
    ),
    title=Text("The secant method", "Método de la secante"),
    statement=prose(
        r"""
        Find a root of $g$ from the two starts `x0` and `x1`, which need not enclose it:

        $$x_{k+1} = x_k - g(x_k) \frac{x_k - x_{k-1}}{g(x_k) - g(x_{k-1})}$$

        Stop after a step shorter than `tol`, or after `max_iter` new points. Return the list of iterates
        `[x0, x1, …]`, both starts included.
        """,
        r"""
        Busca una raíz de $g$ a partir de los puntos `x0` y `x1`, que no tienen por qué encerrarla:

        $$x_{k+1} = x_k - g(x_k) \frac{x_k - x_{k-1}}{g(x_k) - g(x_{k-1})}$$

        Detente tras un paso de longitud menor que `tol`, o tras `max_iter` puntos nuevos. Devuelve la lista
        de iterados `[x0, x1, …]`, incluidos los dos puntos iniciales.
        """,
    ),
    public=[
        to_the_end(case(Curve((-2, 0, 1)), x0=4.0, x1=3.0).knowing(solution=math.sqrt(2))),
        to_the_end(
            case(Curve((-5000, -2000, 0, 1000)), x0=1.0, x1=4.0).knowing(solution=2.0945514815423265), 0.1
        ),
        cut_short(case(Curve((8, 0, 0, -1)), x0=9.0, x1=10.0).knowing(solution=2.0), 3),
    ],
    hidden=[
        converging(_two_starts(1, 2, (0.5, 0.9)), (1e-7, 1e-6), within=40),
        converging(_two_starts(-1, 10, (1.1, 1.5)), within=40),
        converging(_two_starts(2, 2, (-0.9, -0.4)), within=40),
        converging(_two_starts(0.001, 3, (0.5, 0.9)), (1e-3, 1e-2), within=40),
        converging(_two_starts(-200, 8, (0.6, 0.8)), (0.3, 0.9), within=40),
        converging(_two_starts(1, 2, (1e-5, 1e-4)), (0.01, 0.05), within=40),
        capped(_two_starts(1, 20, (0.6, 0.9)), (3, 6)),
    ],
    checks=[Iterates(guard=1e-7), StopAfterTwoStarts(), GoldenOrder()],
    hint=FIRST_DEPARTURE,
    mistakes=[
        Mistake(
            "old_point_kept",
            Text(
                "The older point, or its value of g, is never renewed.",
                "El punto más antiguo, o su valor de g, nunca se renueva.",
            ),
            _THE_LAST_TWO,
            [
                _correcting(partial(secant_correction, other=0)),
                _correcting(lambda xs, gs: secant_correction([xs[0], xs[-1]], gs)),
                _correcting(lambda xs, gs: secant_correction(xs, [gs[0], gs[-1]])),
            ],
        ),
        Mistake(
            "upside_down",
            Text(
                "The quotient is upside down: g is multiplied by the slope.",
                "El cociente está invertido: g se multiplica por la pendiente.",
            ),
            Text(
                "The steeper g is, the shorter the step should be.",
                "Cuanto más empinada es g, más corto debe ser el paso.",
            ),
            _correcting(lambda xs, gs: gs[-1] * np.divide(gs[-1] - gs[-2], xs[-1] - xs[-2])),
        ),
        correction_added(_correcting(lambda xs, gs: -secant_correction(xs, gs))),
        Mistake(
            "false_position",
            Text(
                "It keeps two points at which g has opposite signs, so this is false position.",
                "Conserva dos puntos en los que g tiene signos opuestos, así que esto es la regla falsa.",
            ),
            _THE_LAST_TWO,
            _correcting(_across_the_root),
        ),
        Mistake(
            "stops_on_value",
            Text(
                "It stops on |g| instead of the length of the step.",
                "Se detiene según |g| y no según la longitud del paso.",
            ),
            FLAT_OR_STEEP,
            [until_small_value(reference.secant, finer) for finer in (1e-6, 1)],
        ),
    ],
)
