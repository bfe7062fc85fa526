"""The two-loop recursion."""

from functools import partial

import numpy as np
from numpy.random import Generator

import reference
from exercises.common.altering import passed_on
from exercises.common.names import LIMITED_MEMORY
from exercises.common.writing import BY_HAND, prose
from exercises.quasi_newton.checks import DescentDirection
from exercises.quasi_newton.two_loops import RECURSION, recursion_mistakes, unscaled
from grader.api import (
    Case,
    Exercise,
    Method,
    Mistake,
    Role,
    Solver,
    Text,
    TextbookVariant,
    Value,
    Vector,
    case,
    spectrum,
    with_spectrum,
)
from reference.limited_memory import newest_scale, two_loops


def _draw(rng: Generator, n: int, pairs: int, size: float = 1, curvature: float = 1) -> Case:
    """Each pair comes from a Hessian of its own."""
    S = tuple(size * rng.normal(size=n) for _ in range(pairs))
    Y = tuple(curvature * with_spectrum(rng, spectrum(rng, n, 6)) @ s for s in S)
    return case(g=rng.normal(size=n), S=S, Y=Y)


def _stated(g: list[float], S: list[list[float]], Y: list[list[float]]) -> Case:
    return case(g=g, S=tuple(np.array(S, dtype=float)), Y=tuple(np.array(Y, dtype=float)))


def _on_lists(recursion: Solver) -> Solver:
    return lambda g, S, Y: recursion(g, list(zip(S, Y, strict=True)))


_NO_SCALING = Mistake(
    "no_scaling",
    Text("H₀ is the identity, without its scaling.", "H₀ es la identidad, sin escalar."),
    Text("Look at what happens between the two loops.", "Revisa qué ocurre entre los dos bucles."),
    partial(two_loops, scale=unscaled),
)
_SIGN = Mistake(
    "sign",
    Text("The direction is Hg instead of −Hg.", "La dirección es Hg en lugar de −Hg."),
    Text(
        "The loops give Hg, which points uphill. Check that you change its sign exactly once.",
        "Los bucles dan Hg, que apunta cuesta arriba. Comprueba que le cambias el signo una sola vez.",
    ),
    lambda g, pairs: two_loops(-g, pairs),
)

exercise = Exercise(
    reference=reference.lbfgs_direction,
    method=Method(
        "lbfgs_direction",
        names=(
            *(f"{name} direc|recurs" for name in LIMITED_MEMORY),
            "two|dos|doble loop|bucle|ciclo|lazo",
        ),
        own={
            "g": Role("data", ("[gq]_?k?|grad.*",)),
            "S": Role("data", ("(.*_)?(s|ss|sks?|steps|pasos|dxs?)(_.*)?",)),
            "Y": Role("data", ("(.*_)?(y|ys|yks?|dgs?)(_.*)?",)),
        },
        textbook_variants=(
            TextbookVariant(
                "returns_hg",
                Text(
                    "It returns Hg, and leaves the sign to its caller.",
                    "Devuelve Hg y deja el cambio de signo a quien la llama.",
                ),
                waives=("value", "descent"),
                known_as=_SIGN.id,
            ),
        ),
    ),
    title=Text("The L-BFGS direction", "Dirección de L-BFGS"),
    statement=prose(
        r"""
        $g$ is a gradient. The lists `S` and `Y` hold the last steps $s_i$ and changes in the gradient $y_i$,
        oldest first, and every $s_i^T y_i > 0$. They may be empty. Return the direction $d = -Hg$.
        """,
        r"""
        $g$ es un gradiente. Las listas `S` e `Y` contienen los últimos pasos $s_i$ y cambios del gradiente
        $y_i$, del más antiguo al más reciente, y siempre $s_i^T y_i > 0$. Pueden estar vacías. Devuelve la
        dirección $d = -Hg$.
        """,
    )
    + RECURSION,
    returns=Vector(),
    public=[
        _stated([1, -2, 3], [[1, 0, 1], [0, 1, 1]], [[2, 1, 2], [1, 4, 1]]),
        _stated([1, 2], [[1, 0]], [[2, 1]]),
        _stated([1, -2, 3], [], []),
    ],
    hidden=[
        *(
            partial(_draw, n=n, pairs=pairs)
            for n, pairs in [(4, 0), (5, 1), (3, 2), (4, 4), (3, 6), (30, 23)]
        ),
        partial(_draw, n=6, pairs=3, size=0.05, curvature=0.05),
        partial(_draw, n=6, pairs=3, size=10, curvature=100),
    ],
    checks=[Value(tolerance=1e-6), DescentDirection()],
    hint=BY_HAND,
    mistakes=passed_on([_NO_SCALING, _SIGN, *recursion_mistakes(newest_scale)], _on_lists),
)
