"""Golden-section search."""

from functools import cache, partial
from typing import Any

from numpy.random import Generator

import reference
from exercises.common.altering import altered, endless
from exercises.common.writing import prose
from exercises.one_variable.checks import GoldenRatio, SidesKept
from exercises.one_variable.curves import bracketed, draw_valley
from grader.api import (
    Calls,
    Case,
    Curve,
    Exercise,
    FailsOnlyWhere,
    Method,
    Mistake,
    Points,
    Signs,
    Solver,
    Stop,
    Text,
    TextbookVariant,
    Variant,
    between,
    case,
    whole,
)
from reference.notation import ScalarFunction
from reference.one_variable import GOLDEN_RATIO


def _within(rng: Generator, problem: Case, fewest: int = 8, most: int = 12) -> Case:
    """At most 12 steps, since a rounded ratio drifts."""
    steps = whole(rng, fewest, most) - rng.uniform(0.3, 0.7)
    return problem.given(tol=(problem["b"] - problem["a"]) * GOLDEN_RATIO**steps)


def _draw(rng: Generator, left: float = 0, right: float = 0) -> Case:
    return _within(rng, bracketed(rng, draw_valley(rng), left, right))


def _draw_tie(rng: Generator) -> Case:
    even, reach = Curve((rng.uniform(-3, 3), 0, between(rng, 0.5, 3))), 2.0 ** whole(rng, 0, 3)
    return _within(rng, case(even, a=-reach, b=reach)).knowing(solution=0.0, tie=True)


def _dividing(ratio: float) -> Solver:
    """A search that places and evaluates both inner points afresh at each step."""

    def search(f: ScalarFunction, a: float, b: float, tol: float) -> list[tuple[float, float]]:
        intervals = [(a, b)]
        while b - a > tol:
            a, b = reference.golden_section(f, a, b, 0.9 * (b - a), ratio=ratio)[1]
            intervals.append((a, b))
        return intervals

    return search


def _stuck_on_tie(f: ScalarFunction, a: float, b: float, tol: float) -> Any:
    tie = f(b - GOLDEN_RATIO * (b - a)) == f(a + GOLDEN_RATIO * (b - a))
    return endless() if tie else reference.golden_section(cache(f), a, b, tol)


exercise = Exercise(
    reference=reference.golden_section,
    method=Method(
        "golden_section",
        names=("golden|dorad|aurea|aureo|oro|gss",),
        roles={"a": "lower", "b": "upper"},
        textbook_variants=(
            TextbookVariant(
                "evaluates_again",
                Text(
                    "It evaluates f again where it could have kept the value.",
                    "Vuelve a evaluar f donde podía haber guardado el valor.",
                ),
                waives=("calls",),
            ),
        ),
    ),
    title=Text("Golden-section search", "Búsqueda de la sección áurea"),
    statement=prose(
        r"""
        $f$ is unimodal on $[a, b]$. With $r = (\sqrt{5} - 1)/2$, compare $f$ at the inner points $b - r(b -
        a)$ and $a + r(b - a)$, and keep the part of the interval, $r$ times as long, that contains the better
        one in its interior. On a tie keep either part.

        The inner point that survives is an inner point of the next interval too, so each step needs only
        **one** new evaluation of $f$.

        Go on until $b - a \le \text{tol}$. Return the list of intervals `[(a, b), …]`, the first included.
        """,
        r"""
        $f$ es unimodal en $[a, b]$. Con $r = (\sqrt{5} - 1)/2$, compara $f$ en los puntos interiores $b - r(b
        - a)$ y $a + r(b - a)$ y conserva la parte del intervalo que tiene al mejor en su interior, cuya
        longitud es $r$ veces la anterior. Si empatan, conserva cualquiera de las dos.

        El punto interior que sobrevive lo es también del intervalo siguiente, así que cada paso necesita
        **una sola** evaluación nueva de $f$.

        Sigue hasta que $b - a \le \text{tol}$. Devuelve la lista de intervalos `[(a, b), …]`, incluido el
        primero.
        """,
    ),
    returns=Points(start=("a", "b")),
    public=[
        case(Curve((4, -4, 1)), a=0.0, b=5.0, tol=0.05).knowing(solution=2.0, rate=GOLDEN_RATIO),
        case(Curve((0, 0, 1)), a=-1.0, b=1.0, tol=0.1).knowing(solution=0.0, tie=True),
    ],
    hidden=[
        _draw,
        _draw,
        partial(_draw, left=9, right=12),
        partial(_draw, left=0.02, right=0.03),
        partial(_draw, left=-0.5, right=3),
        partial(_draw, left=3, right=-0.5),
        lambda rng: _within(rng, bracketed(rng, draw_valley(rng)), 3, 4),
        _draw_tie,
    ],
    checks=[SidesKept(), GoldenRatio(), Calls(oracle="f", spare=5), Stop(rule="width", margin=1.65)],
    variants=[Variant("rounded_ratio", partial(reference.golden_section, ratio=0.618))],
    hint=Text(
        "Print both inner points and their values at each step. Does each value still belong to its point?",
        "Imprime en cada paso los dos puntos interiores y sus valores. ¿Sigue correspondiendo cada valor a "
        "su punto?",
    ),
    mistakes=[
        Mistake(
            "stuck_on_tie",
            Text(
                "It goes wrong when f is equal at the two inner points.",
                "Falla cuando f vale lo mismo en los dos puntos interiores.",
            ),
            Text(
                "Follow your `if` with two equal values: one of the two parts must still be kept.",
                "Sigue tu `if` con dos valores iguales: también entonces hay que conservar una de las dos "
                "partes.",
            ),
            _stuck_on_tie,
            FailsOnlyWhere("tie"),
        ),
        Mistake(
            "thirds",
            Text("It splits the interval in thirds.", "Divide el intervalo en tercios."),
            Text(
                "With thirds no inner point can be used again. Look at where the statement places them.",
                "Con tercios no se puede reutilizar ningún punto interior. Mira dónde los coloca el "
                "enunciado.",
            ),
            _dividing(2 / 3),
            Signs(("thirds",), alone=False),
        ),
        Mistake(
            "wrong_side",
            Text(
                "It discards the side that holds the minimiser.", "Descarta el lado que contiene el mínimo."
            ),
            Text(
                "Draw a valley and two inner points: beyond which of them can the minimum not lie? Check "
                "too that each stored value follows its point.",
                "Dibuja un valle y dos puntos interiores: ¿más allá de cuál no puede estar el mínimo? "
                "Comprueba también que cada valor guardado acompaña a su punto.",
            ),
            altered(reference.golden_section, f=lambda f: lambda x: -f(x)),
            Signs(("wrong side", "calls")),
        ),
        Mistake(
            "both_evaluated_again",
            Text(
                "It evaluates f at both inner points in every step.",
                "Evalúa f en los dos puntos interiores en cada paso.",
            ),
            Text(
                "One of them was an inner point in the step before. Keep its value.",
                "Uno de ellos ya era punto interior en el paso anterior. Conserva su valor.",
            ),
            _dividing(GOLDEN_RATIO),
            Signs(("calls",)),
        ),
    ],
)
