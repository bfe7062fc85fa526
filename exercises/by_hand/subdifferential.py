"""The subdifferential of a maximum of affine functions, at a kink."""

from itertools import combinations
from typing import Any

import numpy as np

from exercises.by_hand import asking
from exercises.by_hand.algebra import affine, cross
from exercises.common.writing import prose
from exercises.nonsmooth.max_affine_subgradient import exercise as subgradient
from grader.api import YES_OR_NO, Dice, Exact, HandPart, HandProblem, Slip, Text, Unordered, exact

_NEAR = 0.002
"""How far from a segment a point with three decimals may lie."""
_VERDICTS = {
    "yes": Text(
        "Here $0 = @combination$, with positive weights that add up to 1. So $x^0$ is a minimiser.",
        "Aquí $0 = @combination$, con pesos positivos que suman 1. Entonces $x^0$ es un minimizador.",
    ),
    "no": Text(
        "Here every vertex has a negative product with $u = @downhill$, so no convex combination of them is "
        "0. Then $f$ falls along $u$, and $x^0$ is no minimiser.",
        "Aquí todos los vértices tienen producto negativo con $u = @downhill$, así que ninguna combinación "
        "convexa de ellos es 0. Entonces $f$ decrece en la dirección $u$ y $x^0$ no es un minimizador.",
    ),
}
_DIRECTIONS = sorted(
    ((i, j) for i in range(-5, 6) for j in range(-5, 6)), key=lambda d: abs(d[0]) + abs(d[1])
)


def _draw(dice: Dice) -> dict[str, Any] | None:
    A, x0 = np.array([dice.vector(2, 3) for _ in range(4)]), dice.vector(2, 2)
    if any(cross(v - u, w - u) == 0 for u, v, w in combinations(A, 3)):
        return None
    below = dice.shuffled([0, 0, dice.choice((0, 0, 0, 0, 1, 2)), dice.integer(1, 4)])
    # By chance alone, x⁰ would seldom be a minimiser.
    if dice.integer(1, 8) > 1 and not _is_in_hull(exact([0, 0]), list(A[exact(below) == 0])):
        return None
    b = dice.integer(-3, 5) - exact(below) - A @ x0
    return {
        "A": A,
        "b": b,
        "x0": x0,
        "d": dice.vector(2, 3),
        "pieces": [affine(row, c) for row, c in zip(A, b, strict=True)],
    }


def _highest(values: Exact) -> list[int]:
    return [i for i, value in enumerate(values, 1) if value == max(values)]


def _is_in_hull(point: Exact, vertices: list[Exact]) -> bool:
    """In the plane, that is on a segment between two vertices or in a triangle of three."""
    arms = [vertex - point for vertex in vertices]
    on_segment = (
        abs(cross(u, v)) <= _NEAR * abs(u - v).max() and u @ v <= 0 for u, v in combinations(arms, 2)
    )
    turns = ([cross(u, v), cross(v, w), cross(w, u)] for u, v, w in combinations(arms, 3))
    is_vertex = any(not any(arm) for arm in arms)
    return is_vertex or any(on_segment) or any(min(turn) > 0 or max(turn) < 0 for turn in turns)


def _is_between(point: Exact, vertices: list[Exact]) -> bool:
    return _is_in_hull(point, vertices) and all(any(point != vertex) for vertex in vertices)


def _weights_of_zero(vertices: list[Exact]) -> Any:
    if len(vertices) == 2:
        weights = exact([abs(vertices[1][0]), abs(vertices[0][0])])
    else:
        weights = exact([cross(vertices[i - 2], vertices[i - 1]) for i in range(3)])
    return weights / sum(weights)


def _is_clear(vertices: list[Exact]) -> bool:
    """Zero is not on the edge of a triangle."""
    return len(vertices) == 2 or all(cross(u, v) for u, v in combinations(vertices, 2))


def _working(vertices: list[Exact], minimiser: str) -> dict[str, Any]:
    if minimiser == "no":
        downhill = next(d for d in _DIRECTIONS if all(vertex @ d < 0 for vertex in vertices))
        return {"verdict": _VERDICTS["no"], "downhill": exact(downhill)}
    combination = Text.same(" + ".join(f"@weights[{i}] @vertices[{i}]" for i in range(len(vertices))))
    return {"verdict": _VERDICTS["yes"], "combination": combination, "weights": _weights_of_zero(vertices)}


problem = HandProblem(
    id="hand_subdifferential",
    title=Text("A subdifferential", "Un subdiferencial"),
    statement=prose(
        r"""
        Let $x^0 = @x0$ and $f = \max(f_1, f_2, f_3, f_4)$, where $$f_1(x) = @pieces[0], \qquad f_2(x) =
        @pieces[1]$$ $$f_3(x) = @pieces[2], \qquad f_4(x) = @pieces[3]$$
        """,
        r"""
        Sean $x^0 = @x0$ y $f = \max(f_1, f_2, f_3, f_4)$, donde $$f_1(x) = @pieces[0], \qquad f_2(x) =
        @pieces[1]$$ $$f_3(x) = @pieces[2], \qquad f_4(x) = @pieces[3]$$
        """,
    ),
    draw=_draw,
    reserved=[("A",)],
    parts=[
        HandPart(
            "active",
            Unordered(labels="f"),
            Text(
                "the numbers $i$ of the pieces with $f_i(x^0) = f(x^0)$",
                "los números $i$ de las funciones con $f_i(x^0) = f(x^0)$",
            ),
            lambda A, b, x0: _highest(A @ x0 + b),
            Text(
                "Evaluate all four pieces, numbered from 1, and take every one that attains the maximum.",
                "Evalúa las cuatro funciones, numeradas desde 1, y toma todas las que alcanzan el máximo.",
            ),
            [Slip.of(subgradient, "b_ignored", lambda A, x0: _highest(A @ x0))],
        ),
        HandPart(
            "vertices",
            Unordered(2),
            Text(
                r"the vertices of the subdifferential $\partial f(x^0)$",
                r"los vértices del subdiferencial $\partial f(x^0)$",
            ),
            lambda A, active: [row for i, row in enumerate(A, 1) if i in active],
            Text(
                "The subdifferential is the convex hull of the gradients of the active pieces.",
                "El subdiferencial es la envolvente convexa de los gradientes de las funciones activas.",
            ),
        ),
        HandPart(
            "subgradient",
            asking.POINT,
            Text(
                "any subgradient at $x^0$ that is not one of those vertices",
                "cualquier subgradiente en $x^0$ que no sea uno de esos vértices",
            ),
            lambda vertices: (vertices[0] + vertices[1]) / 2,
            Text(
                "Combine the vertices with positive weights that add up to 1.",
                "Combina los vértices con pesos positivos que sumen 1.",
            ),
            [Slip.of(subgradient, "sums_active_rows", lambda vertices: sum(vertices))],
            accepts=lambda subgradient, vertices: _is_between(subgradient, vertices),
        ),
        HandPart(
            "slope",
            asking.NUMBER,
            Text(
                "the derivative from the right of $f(x^0 + t d)$ at $t = 0$, where $d = @d$",
                "la derivada por la derecha de $f(x^0 + t d)$ en $t = 0$, donde $d = @d$",
            ),
            lambda vertices, d: max(vertex @ d for vertex in vertices),
            Text(
                "The active piece that rises fastest along d stays the maximum.",
                "La función activa que sube más deprisa en la dirección d sigue siendo el máximo.",
            ),
        ),
        HandPart(
            "minimiser",
            YES_OR_NO,
            Text("whether $x^0$ minimises $f$", "si $x^0$ minimiza $f$"),
            lambda vertices: "yes" if _is_in_hull(exact([0, 0]), vertices) else "no",
            Text(
                "Draw the subdifferential, and see whether it holds the origin.",
                "Dibuja el subdiferencial y mira si contiene al origen.",
            ),
        ),
    ],
    leaks=subgradient.leaks,
    fit=_is_clear,
    working=lambda A, b, x0, d, vertices, minimiser: {
        "products": [vertex @ d for vertex in vertices],
        "values": list(A @ x0 + b),
        **_working(vertices, minimiser),
    },
    solution=prose(
        r"""
        At $x^0$ the four pieces are $@values$. The maximum is attained for $i = @active$.

        The subdifferential is the convex hull of the gradients of those pieces, so its vertices are
        $@vertices$.

        Any convex combination of them is a subgradient. The midpoint of the first two is $@subgradient$.

        The vertices have the products $@products$ with $d$. The derivative is the largest: $@slope$.

        A convex function is least at $x^0$ exactly when $0 \in \partial f(x^0)$. @verdict
        """,
        r"""
        En $x^0$ las cuatro funciones valen $@values$. El máximo se alcanza para $i = @active$.

        El subdiferencial es la envolvente convexa de los gradientes de esas funciones, así que sus vértices
        son $@vertices$.

        Cualquier combinación convexa de ellos es un subgradiente. El punto medio de los dos primeros es
        $@subgradient$.

        Los productos de los vértices con $d$ son $@products$. La derivada es el mayor: $@slope$.

        Una función convexa tiene un mínimo en $x^0$ si y solo si $0 \in \partial f(x^0)$. @verdict
        """,
    ),
)
