"""Whether a quadratic in three variables is convex, by the eigenvalues of its Hessian."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from exercises.analysis import classify_quadratic
from exercises.by_hand import asking
from exercises.by_hand.algebra import determinant, draw_with_eigenvalues, eigenvalues_of, quadratic
from exercises.common.writing import prose
from grader.api import Dice, Exact, HandPart, HandProblem, Numbers, OneOf, Slip, Text, Unordered, exact

_SHAPES = OneOf(classify_quadratic.WORDS).also(
    convex=("convex but not strictly", "convexa pero no estrictamente", "convex, not strictly"),
    concave=("concave but not strictly", "cóncava pero no estrictamente", "concave, not strictly"),
    neither=("neither convex nor concave", "no es convexa ni cóncava", "indefinite", "indefinida", "none"),
)
_REASONS = {
    "strictly convex": Text(
        "All are positive, so $f$ is strictly convex.",
        "Todos son positivos, así que $f$ es estrictamente convexa.",
    ),
    "convex": Text(
        "None is negative and one is 0, so $f$ is convex, but not strictly.",
        "Ninguno es negativo y uno es 0, así que $f$ es convexa, pero no estrictamente.",
    ),
    "strictly concave": Text(
        "All are negative, so $f$ is strictly concave.",
        "Todos son negativos, así que $f$ es estrictamente cóncava.",
    ),
    "concave": Text(
        "None is positive and one is 0, so $f$ is concave, but not strictly.",
        "Ninguno es positivo y uno es 0, así que $f$ es cóncava, pero no estrictamente.",
    ),
    "neither": Text(
        "They have both signs, so $f$ is neither convex nor concave.",
        "Los hay de ambos signos, así que $f$ no es convexa ni cóncava.",
    ),
}


def _draw(dice: Dice) -> dict[str, Any] | None:
    least, sign = dice.choice((-3, -2, -1, 0, 0, 1, 2, 3)), dice.choice((1, 1, -1))
    block = draw_with_eigenvalues(dice, sign * least, sign * dice.integer(4, 12))
    if block is None or any(np.diag(block) % 2):
        return None
    alone = dice.integer(0, 2)
    pair = [i for i in range(3) if i != alone]
    Q = exact(np.zeros((3, 3), int))
    Q[np.ix_(pair, pair)], Q[alone, alone] = block, 2 * sign * dice.integer(1, 5)
    return {
        "f": quadratic(Q),
        "d": dice.vector(3, 3),
        "Q": Q,
        "block": block,
        "alone": alone + 1,
        "own": Q[alone, alone],
    }


def _by_signs(values: Sequence[Any] | Exact) -> str:
    if min(values) >= 0:
        return "strictly convex" if min(values) > 0 else "convex"
    return "neither" if max(values) > 0 else "strictly concave" if max(values) < 0 else "concave"


def _off_diagonal(Q: Exact) -> Any:
    return Q - np.diag(np.diag(Q))


problem = HandProblem(
    id="hand_convexity",
    title=Text("Convexity of a quadratic", "Convexidad de una cuadrática"),
    statement=Text("Let $f(x) = @f$.", "Sea $f(x) = @f$."),
    draw=_draw,
    reserved=[("f",)],
    parts=[
        HandPart(
            "hessian",
            Numbers(3, 3),
            Text(r"the Hessian $\nabla^2 f$", r"la hessiana $\nabla^2 f$"),
            lambda Q: Q,
            Text(
                "A term ax₁² puts 2a on the diagonal. A term bx₁x₂ puts b in two places off it.",
                "Un término ax₁² pone 2a en la diagonal. Un término bx₁x₂ pone b dos veces fuera de ella.",
            ),
            [
                Slip(
                    "coefficients_for_derivatives",
                    Text(
                        "The squares and the mixed term are not turned into second derivatives alike: a "
                        "factor 2 is missing or left over.",
                        "Los cuadrados y el término cruzado no se convierten bien en segundas derivadas: "
                        "falta o sobra un factor 2.",
                    ),
                    [
                        lambda Q: Q / 2,
                        lambda Q: (Q + _off_diagonal(Q)) / 2,
                        lambda Q: Q + _off_diagonal(Q),
                        lambda Q: Q - _off_diagonal(Q) / 2,
                    ],
                )
            ],
        ),
        HandPart(
            "curvature",
            asking.NUMBER,
            Text(
                r"the second derivative of $\varphi(\alpha) = f(\alpha d)$, where $d = @d$",
                r"la segunda derivada de $\varphi(\alpha) = f(\alpha d)$, donde $d = @d$",
            ),
            lambda hessian, d: d @ hessian @ d,
            Text("By the chain rule it is dᵀ∇²f d.", "Por la regla de la cadena es dᵀ∇²f d."),
        ),
        HandPart(
            "eigenvalues",
            Unordered(),
            Text("its three eigenvalues", "sus tres valores propios"),
            lambda hessian: eigenvalues_of(hessian),
            asking.CHARACTERISTIC,
            [
                Slip(
                    "reads_diagonal",
                    Text(
                        "These are the entries of the diagonal, not the eigenvalues.",
                        "Estas son las entradas de la diagonal, no los valores propios.",
                    ),
                    lambda hessian: list(np.diag(hessian)),
                )
            ],
        ),
        HandPart(
            "shape",
            _SHAPES,
            Text("the most that can be said of $f$", "lo más preciso que se puede decir de $f$"),
            lambda eigenvalues: _by_signs(eigenvalues),
            Text(
                "Go by the signs of the eigenvalues. One that is 0 rules out “strictly”.",
                "Guíate por los signos de los valores propios. Uno igual a 0 descarta «estrictamente».",
            ),
            [
                Slip.of(classify_quadratic.exercise, name, rule, always=False)
                for name, rule in (
                    ("reads_diagonal", lambda hessian: _by_signs(np.diag(hessian))),
                    ("reads_determinant", lambda hessian: _by_signs([determinant(hessian)])),
                )
            ],
        ),
        HandPart(
            "t",
            asking.NUMBER,
            Text(
                r"the least real $t$, of either sign, for which $f(x) + \frac{t}{2} \|x\|^2$ is convex",
                r"el menor $t$ real, de cualquier signo, con el que $f(x) + \frac{t}{2} \|x\|^2$ es convexa",
            ),
            lambda eigenvalues: -min(eigenvalues),
            Text(
                "The new term adds t to every eigenvalue, and none may stay negative.",
                "El término nuevo suma t a cada valor propio, y ninguno puede quedar negativo.",
            ),
        ),
    ],
    fit=lambda eigenvalues: len(set(eigenvalues)) == 3,
    working=lambda Q, d, block, shape, eigenvalues: {
        "Qd": Q @ d,
        "trace": block.trace(),
        "det": determinant(block),
        "pair": eigenvalues_of(block),
        "least": min(eigenvalues),
        "why": _REASONS[shape],
    },
    solution=prose(
        r"""
        The second derivatives are constant: $$\nabla^2 f = @hessian$$

        Along $d$, $\varphi'' = d^T (\nabla^2 f \, d) = d^T @Qd = @curvature$.

        No term mixes $x_@alone$ with another variable, so $@own$ is an eigenvalue. The other two are those of
        the block $@block$.

        The block has trace $@trace$ and determinant $@det$. The two numbers with that sum and that product
        are $@pair[0]$ and $@pair[1]$.

        The eigenvalues are $@eigenvalues$. @why

        Adding $\frac{t}{2} \|x\|^2$ adds $t$ to each eigenvalue. The least is $@least$, so none is negative
        from $t = @t$ on.
        """,
        r"""
        Las segundas derivadas son constantes: $$\nabla^2 f = @hessian$$

        En la dirección $d$, $\varphi'' = d^T (\nabla^2 f \, d) = d^T @Qd = @curvature$.

        Ningún término mezcla $x_@alone$ con otra variable, así que $@own$ es un valor propio. Los otros dos
        son los del bloque $@block$.

        El bloque tiene traza $@trace$ y determinante $@det$. Los dos números con esa suma y ese producto son
        $@pair[0]$ y $@pair[1]$.

        Los valores propios son $@eigenvalues$. @why

        Sumar $\frac{t}{2} \|x\|^2$ suma $t$ a cada valor propio. El menor es $@least$, así que ninguno es
        negativo a partir de $t = @t$.
        """,
    ),
)
