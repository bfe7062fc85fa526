"""What the update exercises share: cases, checks, and the ways to get a product wrong."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator

from exercises.common.writing import prose
from exercises.quasi_newton.checks import ElementwiseForOuter, InnerForOuter, Secant, SymmetricDefinite
from grader.api import Array, Case, Mistake, Text, TextbookVariant, Value, case, spectrum, with_spectrum

SECANT_PAIR = prose(
    r"""
        $H$ is symmetric positive definite and approximates the inverse Hessian. $s$ is the last step, $y$ the
        change in the gradient, and $s^T y > 0$. Return the new matrix:
        """,
    r"""
        $H$ es simétrica definida positiva y aproxima la inversa de la hessiana. El vector $s$ es el último
        paso; el vector $y$, el cambio del gradiente. Se cumple $s^T y > 0$. Devuelve la nueva matriz:
        """,
)
DFP_FORMULA = r"H + \frac{s s^T}{s^T y} - \frac{H y y^T H}{y^T H y}"
BFGS_FORMULA = r"(I - \rho s y^T) H (I - \rho y s^T) + \rho s s^T, \qquad \rho = \frac{1}{s^T y}"
BROYDEN_FORMULA = (
    DFP_FORMULA + r" + \xi \tau v v^T, \qquad \tau = y^T H y, \qquad v = \frac{s}{s^T y} - \frac{H y}{\tau}"
)

Product = Callable[[Array, Array], Any]


def displayed(formula: str) -> Text:
    """A line for each part, to fit a phone."""
    return Text.same("".join(f"$${part.strip()}$$\n\n" for part in formula.split(r"\qquad")))


def draw_update(rng: Generator, n: int, size: float = 1) -> Case:
    s = size * rng.normal(size=n)
    return case(
        H=with_spectrum(rng, spectrum(rng, n, 8)), s=s, y=with_spectrum(rng, spectrum(rng, n, 10)) @ s
    )


UPDATE_PUBLIC = [case(H=[[2, 1], [1, 1]], s=[1, 2], y=[3, 1]), case(H=np.eye(3), s=[1, 0, 1], y=[2, 1, 3])]
UPDATE_HIDDEN = [
    partial(draw_update, n=3),
    partial(draw_update, n=4, size=0.05),
    partial(draw_update, n=5, size=30),
    partial(draw_update, n=7),
]
UPDATE_CHECKS = [Value(tolerance=1e-6), Secant(), SymmetricDefinite()]


INNER_FOR_OUTER = Mistake(
    "inner_for_outer",
    Text("An outer product collapses to a number.", "Un producto exterior se reduce a un número."),
    Text(
        "Print the shape of each product. With columns, `s @ s.T` is the matrix and `s.T @ s` a number. With "
        "vectors of shape `(n,)` both are numbers: see `np.outer`.",
        "Imprime la forma de cada producto. Con columnas, `s @ s.T` es la matriz, y `s.T @ s`, un número. "
        "Con vectores de forma `(n,)` ambos son números: consulta `np.outer`.",
    ),
    (),
    InnerForOuter(),
)
ELEMENTWISE = Mistake(
    "elementwise_product",
    Text("A matrix product is taken entry by entry.", "Un producto de matrices se hace entrada a entrada."),
    Text(
        "`*` multiplies entries. Matrices multiply with `@`, and `np.outer` makes one from two vectors.",
        "`*` multiplica entradas. Las matrices se multiplican con `@`, y `np.outer` forma una a partir de "
        "dos vectores.",
    ),
    (),
    ElementwiseForOuter(),
)
OTHER_UPDATE = Text(
    "Both meet the secant equation, so the method still converges. Compare your formula with the "
    "statement's.",
    "Las dos cumplen la ecuación de la secante, así que el método converge igual. Compara tu fórmula con la "
    "del enunciado.",
)
SWAPPED = Mistake(
    "s_and_y_swapped",
    Text("s and y have changed places in the update.", "s e y están intercambiados en la actualización."),
    Text(
        "s is the change in x, and y the change in the gradient. The new H must map y to s.",
        "s es el cambio de x, e y, el del gradiente. La nueva H debe llevar y a s.",
    ),
    (),
)
B_FOR_H = Mistake(
    "b_for_h",
    Text(
        "B, which approximates the Hessian, is confused with H, which approximates its inverse.",
        "Se confunden B, que aproxima la hessiana, y H, que aproxima su inversa.",
    ),
    Text(
        "Does your matrix map y to s, or s to y? The first multiplies the gradient; the second needs a "
        "linear solve.",
        "¿Tu matriz lleva y a s, o s a y? La primera multiplica al gradiente; la segunda exige resolver un "
        "sistema.",
    ),
    (),
)
UPDATES_B = TextbookVariant(
    "updates_b",
    Text(
        "It updates B, which approximates the Hessian, and not its inverse.",
        "Actualiza B, que aproxima la hessiana, y no su inversa.",
    ),
    waives=("value", "secant"),
    known_as=B_FOR_H.id,
)
