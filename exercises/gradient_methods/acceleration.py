"""The variants and mistakes of Nesterov's acceleration, with or without a projection."""

import math
from collections.abc import Callable
from functools import cache

from exercises.common.altering import altered
from exercises.common.writing import prose
from grader.api import Array, Mistake, Solver, Text, Variant
from reference.momentum import Momentum, look_ahead, nesterov_momentum
from reference.run import Run

Step = Callable[[Array, Array], Array]
"""The next point, from the point to leave and the point at which to take the gradient."""
Scheme = Callable[[Step, Run], Array]
Accelerated = Callable[[Scheme, Momentum | None], Solver]
"""Builds a solver from a scheme and, if the stop is tested at the look-ahead point, that point's momentum."""

MOMENTUM = prose(
    r"""
        With $x_{-1} = x_0$ and $\beta_k = (k - 1)/(k + 2)$, look ahead to $y = x_k + \beta_k (x_k -
        x_{k-1})$. You may also count $k$ from 1, which gives $k/(k + 3)$, or use Beck and Teboulle's $\beta_k
        = (t_{k-1} - 1)/t_k$, where $t_0 = 1$ and $2 t_k = 1 + \sqrt{1 + 4 t_{k-1}^2}$. The iterates are the
        $x_k$, not the $y$; the stop may be tested at either.
        """,
    r"""
        Con $x_{-1} = x_0$ y $\beta_k = (k - 1)/(k + 2)$, adelántate hasta $y = x_k + \beta_k (x_k -
        x_{k-1})$. También puedes contar $k$ desde 1, lo que da $k/(k + 3)$, o usar el $\beta_k = (t_{k-1} -
        1)/t_k$ de Beck y Teboulle, donde $t_0 = 1$ y $2 t_k = 1 + \sqrt{1 + 4 t_{k-1}^2}$. Los iterados son
        los $x_k$, no los $y$; el criterio de parada puede comprobarse en cualquiera de los dos.
        """,
)


@cache
def _t(k: int) -> float:
    return (1 + math.sqrt(1 + 4 * _t(k - 1) ** 2)) / 2 if k > 0 else 1.0


_MOMENTA: dict[str, Momentum] = {
    "k_from_0": nesterov_momentum,
    "k_from_1": lambda k: nesterov_momentum(k + 1),
    "beck_teboulle": lambda k: (_t(k - 1) - 1) / _t(k),
    "beck_teboulle_from_1": lambda k: (_t(k) - 1) / _t(k + 1),
}
_USUAL_CONSTANTS = (-0.5, 0.1, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.99)
"""The first is what a counter that stays at 0 gives."""


def _right(momentum: Momentum) -> Scheme:
    return lambda step, run: step(y := look_ahead(run, momentum), y)


def _gradient_at_x(momentum: Momentum) -> Scheme:
    return lambda step, run: step(look_ahead(run, momentum), run.x)


def _step_from_x(momentum: Momentum) -> Scheme:
    return lambda step, run: step(run.x, look_ahead(run, momentum))


def _constant(beta: float) -> Scheme:
    return _right(lambda k: beta)


def _recording_y(solver: Solver, momentum: Momentum, first: int) -> Solver:
    def look_aheads(result: list[Array]) -> list[Array]:
        points = [x + momentum(k) * (x - result[max(k - 1, 0)]) for k, x in enumerate(result)]
        return [result[0], *points[first:]]

    return altered(solver, then=look_aheads)


def accelerated_variants(build: Accelerated) -> list[Variant]:
    at_x = [Variant(name, build(_right(momentum), None)) for name, momentum in _MOMENTA.items()]
    return at_x[1:] + [
        Variant("stop_at_y", build(_right(momentum), momentum)) for momentum in _MOMENTA.values()
    ]


def accelerated_mistakes(build: Accelerated) -> list[Mistake]:
    momenta = _MOMENTA.values()
    two_uses = Text(
        "The look-ahead point y has two uses in the step. Check both.",
        "El punto adelantado y se usa dos veces en el paso. Revisa las dos.",
    )
    counter = Text(
        "Print β in the first steps: it should go 0, 1/4, 2/5, 1/2, …",
        "Imprime β en los primeros pasos: debe valer 0, 1/4, 2/5, 1/2, …",
    )
    return [
        Mistake(
            "gradient_at_x",
            Text("The gradient is taken at x_k instead of at y.", "El gradiente se evalúa en x_k y no en y."),
            two_uses,
            [build(_gradient_at_x(m), None) for m in momenta],
        ),
        Mistake(
            "step_from_x",
            Text("The step is taken from x_k instead of from y.", "El paso se da desde x_k y no desde y."),
            two_uses,
            [build(_step_from_x(m), None) for m in momenta],
            misprint=True,
        ),
        Mistake(
            "y_recorded",
            Text(
                "The list holds the look-ahead points y instead of the iterates.",
                "La lista guarda los puntos adelantados y en lugar de los iterados.",
            ),
            Text(
                "Record the point that the gradient step reaches. In a velocity form, see which of the two "
                "your variable is.",
                "Guarda el punto al que llega el paso de gradiente. Si usas una velocidad, mira cuál de los "
                "dos es tu variable.",
            ),
            [_recording_y(build(_right(m), None), m, first) for m in momenta for first in (1, 0)],
        ),
        Mistake(
            "constant_momentum",
            Text("β is a constant, and should grow with k.", "β es constante y debería crecer con k."),
            counter,
            [build(_constant(beta), None) for beta in _USUAL_CONSTANTS],
        ),
        Mistake(
            "momentum_lags",
            Text(
                "β is one step behind, so the first push goes backwards.",
                "β va un paso por detrás, y el primer impulso empuja hacia atrás.",
            ),
            counter,
            build(_right(lambda k: nesterov_momentum(k - 1)), None),
        ),
        Mistake(
            "no_momentum",
            Text("There is no momentum: y is always x_k.", "No hay impulso: y siempre es x_k."),
            Text(
                "See that β changes with k, and that the previous point is not overwritten too early.",
                "Comprueba que β cambia con k y que el punto anterior no se sobrescribe demasiado pronto.",
            ),
            build(_constant(0), None),
        ),
    ]
