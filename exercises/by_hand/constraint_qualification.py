"""Whether LICQ and the Mangasarian–Fromovitz condition hold at a point of the plane."""

from typing import Any

import numpy as np

from exercises.by_hand import asking
from exercises.by_hand.algebra import X1, X2, Polynomial, affine, cross, gradient_at
from exercises.common.writing import prose
from exercises.optimality import licq, mfcq
from grader.api import YES_OR_NO, Dice, Exact, HandPart, HandProblem, Slip, Text, Unordered, exact

_LICQ = {
    "yes": Text(
        "The two gradients are not parallel, so they are independent: LICQ holds.",
        "Los dos gradientes no son paralelos, así que son independientes: se cumple LICQ.",
    ),
    "parallel": Text(
        "The two gradients are parallel, so LICQ fails.",
        "Los dos gradientes son paralelos, así que no se cumple LICQ.",
    ),
    "three": Text(
        "Three vectors of the plane are never independent, so LICQ fails.",
        "Tres vectores del plano nunca son independientes, así que no se cumple LICQ.",
    ),
}
_MFCQ = {
    "yes": Text(
        "All are negative for $d = @downhill$, so MFCQ holds.",
        "Todos son negativos con $d = @downhill$, así que se cumple MFCQ.",
    ),
    "no": Text(
        "No multiple of $t$ makes them all negative, so MFCQ fails.",
        "Ningún múltiplo de $t$ los hace todos negativos, así que no se cumple MFCQ.",
    ),
}


def _draw(dice: Dice) -> dict[str, Any] | None:
    x0, normal = dice.vector(2, 2), dice.vector(2, 2)
    gradients = [dice.vector(2, 3, zeros=True) for _ in range(3)]
    if dice.integer(1, 4) == 1:
        gradients[0] = dice.nonzero(2) * normal
    if len({tuple(v) for v in (normal, *gradients) if any(v)}) < 4:
        return None

    def through_x0(gradient: Exact, value: int) -> Polynomial:
        curve: Polynomial = dice.choice((X1**2, X2**2, X1 * X2, X1 * 0)) * dice.nonzero(1)
        curve += affine(gradient - gradient_at(curve, x0))
        return curve + affine([], value - curve(x0))

    values = [0, dice.choice((0, 0, -1, -2)), -dice.integer(1, 3)]
    g = dice.shuffled(
        [through_x0(gradient, value) for gradient, value in zip(gradients, values, strict=True)]
    )
    return {"x0": x0, "h": through_x0(normal, 0), "g": g}


def _independent(vectors: list[Exact]) -> str:
    rank = np.linalg.matrix_rank(np.array(vectors, dtype=float))
    return "yes" if rank == len(vectors) else "no"


def _one_side(normal: Exact, gradients: list[Exact]) -> str:
    """Along the tangent of the equality, one way or the other, every inequality must fall."""
    slopes = [cross(normal, gradient) for gradient in gradients]
    return "yes" if all(s < 0 for s in slopes) or all(s > 0 for s in slopes) else "no"


def _all_fall(gradients: list[Exact]) -> str:
    """Without the equality, only two opposite gradients leave no way down."""
    return "no" if any(cross(u, v) == 0 and u @ v < 0 for u in gradients for v in gradients) else "yes"


def _every(g: list[Polynomial], x0: Exact) -> list[Exact]:
    return [gradient_at(each, x0) for each in g]


def _working(
    g: list[Polynomial], x0: Exact, normal: Exact, gradients: list[Exact], licq: str, mfcq: str
) -> dict[str, Any]:
    tangent = exact([-normal[1], normal[0]])
    return {
        "values": [each(x0) for each in g],
        "tangent": tangent,
        "slopes": [gradient @ tangent for gradient in gradients],
        "downhill": "t" if gradients[0] @ tangent < 0 else "-t",
        "why_licq": _LICQ["three" if len(gradients) > 1 else "yes" if licq == "yes" else "parallel"],
        "why_mfcq": _MFCQ[mfcq],
    }


problem = HandProblem(
    id="hand_constraint_qualification",
    title=Text("Constraint qualifications", "Cualificación de restricciones"),
    statement=prose(
        r"""
        The point $x^0 = @x0$ is feasible for $$h(x) = @h = 0$$ $$g_1(x) = @g[0] \le 0$$ $$g_2(x) = @g[1] \le
        0$$ $$g_3(x) = @g[2] \le 0$$
        """,
        r"""
        El punto $x^0 = @x0$ es factible para $$h(x) = @h = 0$$ $$g_1(x) = @g[0] \le 0$$ $$g_2(x) = @g[1] \le
        0$$ $$g_3(x) = @g[2] \le 0$$
        """,
    ),
    draw=_draw,
    reserved=[("h", "x0")],
    parts=[
        HandPart(
            "active",
            Unordered(labels="g"),
            Text(
                "the numbers $j$ of the inequalities that are active at $x^0$",
                "los números $j$ de las desigualdades activas en $x^0$",
            ),
            lambda g, x0: [j for j, each in enumerate(g, 1) if each(x0) == 0],
            Text(
                "Put the point into each inequality. It is active if it gives exactly 0.",
                "Sustituye el punto en cada desigualdad. Es activa si da exactamente 0.",
            ),
            [Slip.of(licq.exercise, "inactive_counted", lambda: [1, 2, 3])],
        ),
        HandPart(
            "normal",
            asking.POINT,
            Text(r"the gradient $\nabla h(x^0)$", r"el gradiente $\nabla h(x^0)$"),
            lambda h, x0: gradient_at(h, x0),
            asking.SUBSTITUTE,
        ),
        HandPart(
            "gradients",
            Unordered(2),
            Text(
                "the gradients of the active inequalities at $x^0$",
                "los gradientes de las desigualdades activas en $x^0$",
            ),
            lambda g, x0, active: [v for j, v in enumerate(_every(g, x0), 1) if j in active],
            asking.SUBSTITUTE,
            [Slip.of(licq.exercise, "inactive_counted", _every)],
        ),
        HandPart(
            "licq",
            YES_OR_NO,
            Text(
                "whether the linear independence condition (LICQ) holds at $x^0$",
                "si se cumple en $x^0$ la condición de independencia lineal (LICQ)",
            ),
            lambda normal, gradients: _independent([normal, *gradients]),
            Text(
                "The gradients of the equality and of the active inequalities must be independent together.",
                "Los gradientes de la igualdad y de las desigualdades activas deben ser independientes.",
            ),
            [
                Slip.of(licq.exercise, name, rule, always=False)
                for name, rule in (
                    ("equalities_forgotten", lambda gradients: _independent(gradients)),
                    ("inactive_counted", lambda normal, g, x0: _independent([normal, *_every(g, x0)])),
                )
            ],
        ),
        HandPart(
            "mfcq",
            YES_OR_NO,
            Text(
                "whether the Mangasarian–Fromovitz condition (MFCQ) holds at $x^0$",
                "si se cumple en $x^0$ la condición de Mangasarian–Fromovitz (MFCQ)",
            ),
            _one_side,
            Text(
                "Look for a direction, orthogonal to ∇h, along which every active inequality strictly falls.",
                "Busca una dirección ortogonal a ∇h en la que toda desigualdad activa baje estrictamente.",
            ),
            [
                Slip.of(mfcq.exercise, name, rule, always=False)
                for name, rule in (
                    ("licq_instead", lambda licq: licq),
                    ("equalities_forgotten", _all_fall),
                    ("inactive_counted", lambda normal, g, x0: _one_side(normal, _every(g, x0))),
                )
            ],
        ),
    ],
    working=_working,
    solution=prose(
        r"""
        At $x^0$ the inequalities give $@values$. Those that give 0 are active: $j = @active$.

        There $\nabla h = @normal$, and the active inequalities have $\nabla g_j = @gradients$.

        LICQ concerns all of these together. @why_licq

        MFCQ asks that $\nabla h \ne 0$, and for a direction $d$ with $\nabla h^T d = 0$ and $\nabla g_j^T d <
        0$ for each active $j$. So $d$ is a multiple of $t = @tangent$, and the products $\nabla g_j^T t$ are
        $@slopes$. @why_mfcq
        """,
        r"""
        En $x^0$ las desigualdades dan $@values$. Las que dan 0 son activas: $j = @active$.

        Allí $\nabla h = @normal$, y las desigualdades activas tienen $\nabla g_j = @gradients$.

        LICQ se refiere a todos ellos juntos. @why_licq

        MFCQ pide que $\nabla h \ne 0$ y una dirección $d$ con $\nabla h^T d = 0$ y $\nabla g_j^T d < 0$ para
        cada $j$ activa. Entonces $d$ es múltiplo de $t = @tangent$, y los productos $\nabla g_j^T t$ valen
        $@slopes$. @why_mfcq
        """,
    ),
)
