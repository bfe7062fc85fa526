"""One step of the Frank–Wolfe method on a quadrilateral."""

from fractions import Fraction
from typing import Any

from exercises.by_hand import asking
from exercises.by_hand.algebra import X1, X2, affine, cross, derivatives, gradient_at
from exercises.common.writing import prose
from exercises.feasible_directions.frank_wolfe import exercise as frank_wolfe
from grader.api import Dice, Exact, HandPart, HandProblem, Slip, Text

_QUADRANTS = ((1, 1), (-1, 1), (-1, -1), (1, -1))


def _draw(dice: Dice) -> dict[str, Any] | None:
    x = dice.vector(2, 2)
    corners = [x + abs(dice.vector(2, 3)) * signs for signs in _QUADRANTS]
    if any(cross(corners[i - 1] - corners[i - 2], corners[i] - corners[i - 1]) <= 0 for i in range(4)):
        return None
    f = dice.integer(1, 2) * X1**2 + dice.integer(1, 2) * X2**2 + dice.integer(-1, 1) * X1 * X2
    vertices = dice.shuffled(corners)
    return {"f": f + affine(dice.vector(2, 5)), "vertices": vertices, "x": x, "k": dice.integer(1, 6)}


def _best(vertices: list[Exact], g: Exact, rank: int = 0) -> Exact:
    return sorted(vertices, key=lambda vertex: g @ vertex)[rank]


problem = HandProblem(
    id="hand_frank_wolfe_step",
    title=Text("A Frank–Wolfe step", "Un paso de Frank–Wolfe"),
    statement=prose(
        r"""
        The Frank–Wolfe method minimises $f(x) = @f$ on the convex hull of the vertices $@vertices$. In
        iteration $k = @k$ it is at $x^k = @x$. Take its next step, with $\alpha_k = 2/(k+2)$.
        """,
        r"""
        El método de Frank–Wolfe minimiza $f(x) = @f$ en la envolvente convexa de los vértices $@vertices$. En
        la iteración $k = @k$ está en $x^k = @x$. Da su siguiente paso, con $\alpha_k = 2/(k+2)$.
        """,
    ),
    draw=_draw,
    reserved=[("f",)],
    parts=[
        HandPart(
            "g",
            asking.POINT,
            Text(r"the gradient $g = \nabla f(x^k)$", r"el gradiente $g = \nabla f(x^k)$"),
            lambda f, x: gradient_at(f, x),
            asking.SUBSTITUTE,
        ),
        HandPart(
            "vertex",
            asking.POINT,
            Text(
                r"the vertex $\bar{x}$ that solves the linear subproblem",
                r"el vértice $\bar{x}$ que resuelve el subproblema lineal",
            ),
            lambda vertices, g: _best(vertices, g),
            Text(
                "Work out gᵀv at every vertex v, and take the least.",
                "Calcula gᵀv en cada vértice v y quédate con el menor.",
            ),
            [
                Slip(
                    "lmo_negated",
                    Text(
                        "This vertex maximises gᵀv, so it is the worst point of the set.",
                        "Este vértice maximiza gᵀv, así que es el peor punto del conjunto.",
                    ),
                    lambda vertices, g: _best(vertices, -g),
                )
            ],
            accepts=lambda vertex, vertices, g: any(
                all(vertex == v) and g @ v == g @ _best(vertices, g) for v in vertices
            ),
        ),
        HandPart(
            "gap",
            asking.NUMBER,
            Text(
                r"the gap $g^T (x^k - \bar{x})$, which bounds $f(x^k) - f^*$",
                r"la brecha $g^T (x^k - \bar{x})$, que acota $f(x^k) - f^*$",
            ),
            lambda g, x, vertex: g @ (x - vertex),
            asking.DOT_PRODUCT,
        ),
        HandPart(
            "x_next",
            asking.POINT,
            Text("the new point $x^{k+1}$", "el nuevo punto $x^{k+1}$"),
            lambda x, vertex, k: x + Fraction(2, k + 2) * (vertex - x),
            Text(
                "The new point lies on the segment from xᵏ to the vertex.",
                "El nuevo punto está en el segmento que va de xᵏ al vértice.",
            ),
            [
                Slip.of(frank_wolfe, "vertex_for_direction", lambda x, vertex, k: x + vertex * 2 / (k + 2)),
                Slip.of(
                    frank_wolfe,
                    "wrong_schedule",
                    [
                        lambda x, vertex, k: x + (vertex - x) / (k + 1),
                        lambda x, vertex, k: x + (vertex - x) * 2 / (k + 1),
                        lambda x, vertex, k: x + (vertex - x) * 2 / (k + 3),
                    ],
                ),
            ],
        ),
    ],
    fit=lambda vertices, g: all(g) and g @ _best(vertices, g) < g @ _best(vertices, g, 1),
    working=lambda f, g, vertices, x, vertex, k: {
        "gradient": derivatives(f),
        "products": [g @ v for v in vertices],
        "d": vertex - x,
        "alpha": Fraction(2, k + 2),
    },
    solution=prose(
        r"""
        $\nabla f(x) = @gradient$, so $g = @g$.

        A linear function is least at a vertex. In the order given, $g^T v$ is $@products$, so $\bar{x} =
        @vertex$.

        The direction is $\bar{x} - x^k = @d$, and the gap is $-g^T (\bar{x} - x^k) = @gap$.

        The step is $\alpha_k = 2/(@k + 2) = @alpha$, so $x^{k+1} = @x + @alpha @d = @x_next$.
        """,
        r"""
        $\nabla f(x) = @gradient$, así que $g = @g$.

        Una función lineal alcanza su mínimo en un vértice. En el orden dado, $g^T v$ vale $@products$, así
        que $\bar{x} = @vertex$.

        La dirección es $\bar{x} - x^k = @d$, y la brecha es $-g^T (\bar{x} - x^k) = @gap$.

        El paso es $\alpha_k = 2/(@k + 2) = @alpha$, así que $x^{k+1} = @x + @alpha @d = @x_next$.
        """,
    ),
)
