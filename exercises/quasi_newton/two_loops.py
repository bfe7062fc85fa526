"""What the two L-BFGS exercises share: the recursion's statement, and the ways to get it wrong."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from exercises.common.writing import prose
from exercises.quasi_newton.updates import SWAPPED
from grader.api import Array, Mistake, Solver, Text
from reference.limited_memory import Pairs, first_loop, newest_scale, second_loop, two_loops

Scale = Callable[[Pairs], float]

RECURSION = prose(
    r"""
        With $\rho_i = 1 / (s_i^T y_i)$, the two-loop recursion finds it without forming $H$:

        1. Start with $q = g$. From the newest pair to the oldest, set $a_i = \rho_i s_i^T q$ and $q
        \leftarrow q - a_i y_i$.
        2. Set $r = \gamma q$, where $\gamma = s^T y / (y^T y)$ for the newest pair, or 1 if there is none.
        3. From the oldest pair to the newest, set $r \leftarrow r + (a_i - \rho_i y_i^T r) s_i$. Then $d =
        -r$.
        """,
    r"""
        Con $\rho_i = 1 / (s_i^T y_i)$, la recursión de dos bucles la calcula sin formar $H$:

        1. Empieza con $q = g$. Del par más reciente al más antiguo, haz $a_i = \rho_i s_i^T q$ y $q
        \leftarrow q - a_i y_i$.
        2. Toma $r = \gamma q$, donde $\gamma = s^T y / (y^T y)$ para el par más reciente, o 1 si no hay
        ninguno.
        3. Del par más antiguo al más reciente, haz $r \leftarrow r + (a_i - \rho_i y_i^T r) s_i$. Al final,
        $d = -r$.
        """,
)


def unscaled(pairs: Pairs) -> float:
    return 1.0


def _oldest_scale(pairs: Pairs) -> float:
    return newest_scale(pairs[:1])


def _long_scale(pairs: Pairs) -> float:
    return 1 / newest_scale([(y, s) for s, y in pairs])


def _ordered(scale: Scale, first: int, second: int, alphas: int) -> Solver:
    """A −1 reverses the first loop, the second, or the list of the α between them."""

    def recursion(g: Array, pairs: Pairs) -> Array:
        q, found = first_loop(g, pairs[::first])
        return -second_loop(scale(pairs) * q, pairs[::second], found[:: first * second * alphas])

    return recursion


def _swapped(scale: Scale) -> Solver:
    return lambda g, pairs: two_loops(g, [(y, s) for s, y in pairs], scale)


def recursion_mistakes(*scales: Scale) -> list[Mistake]:
    """Their solvers take g and the pairs. `scales` are the choices of γ that are right."""
    orders = [(-1, -1, 1), (-1, 1, 1), (1, -1, 1)]
    return [
        Mistake(
            "loops_order",
            Text(
                "A loop goes through the pairs in the wrong order.",
                "Un bucle recorre los pares en el orden equivocado.",
            ),
            Text(
                "The first loop starts at the newest pair, which is the last of the list, and the second at "
                "the oldest.",
                "El primer bucle empieza por el par más reciente, que es el último de la lista, y el "
                "segundo, "
                "por el más antiguo.",
            ),
            [
                *(_ordered(scale, *order) for scale in scales for order in orders),
                _ordered(_oldest_scale, *orders[0]),
            ],
        ),
        Mistake(
            "coefficients_mismatched",
            Text(
                "The second loop gives each pair another pair's coefficient.",
                "El segundo bucle asigna a cada par el coeficiente de otro.",
            ),
            Text(
                "The first loop finds the coefficients newest first. In which order do you read them?",
                "El primer bucle obtiene los coeficientes empezando por el más reciente. ¿En qué orden los "
                "lees?",
            ),
            [_ordered(scale, 1, 1, -1) for scale in scales],
        ),
        Mistake(
            "oldest_scaling",
            Text(
                "γ comes from the oldest pair, not the newest.",
                "γ sale del par más antiguo, no del más reciente.",
            ),
            Text(
                "After the first loop, its variables hold the oldest pair. The newest is the last of the "
                "list.",
                "Tras el primer bucle, sus variables contienen el par más antiguo. El más reciente es el "
                "último "
                "de la lista.",
            ),
            partial(two_loops, scale=_oldest_scale),
        ),
        Mistake(
            "wrong_scaling",
            Text("γ is not sᵀy/yᵀy.", "γ no es sᵀy/yᵀy."),
            Text(
                "γ stands for the inverse Hessian: it is the number for which γy is nearest to s.",
                "γ hace las veces de la inversa de la hessiana: es el número con el que γy queda más cerca "
                "de s.",
            ),
            [
                partial(two_loops, scale=lambda pairs: 1 / newest_scale(pairs)),
                partial(two_loops, scale=_long_scale),
            ],
        ),
        replace(SWAPPED, solvers=[_swapped(scale) for scale in scales]),
    ]
