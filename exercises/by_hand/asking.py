"""The parts and hints that several problems share."""

from exercises.by_hand.algebra import derivatives
from grader.api import Formulas, HandPart, Numbers, Text

NUMBER, POINT, MATRIX = Numbers(), Numbers(2), Numbers(2, 2)

GRADIENT = HandPart(
    "gradient",
    Formulas(("x1", "x2"), (2,)),
    Text(r"the gradient $\nabla f(x)$", r"el gradiente $\nabla f(x)$"),
    lambda f: derivatives(f),
    Text(
        "Differentiate term by term, and treat the other variable as a constant.",
        "Deriva término a término y trata la otra variable como una constante.",
    ),
)
HESSIAN = HandPart(
    "hessian",
    Formulas(("x1", "x2"), (2, 2)),
    Text(r"the Hessian $\nabla^2 f(x)$", r"la hessiana $\nabla^2 f(x)$"),
    lambda gradient: derivatives(gradient),
    Text(
        "Row i holds the two derivatives of entry i of the gradient. The matrix must come out symmetric.",
        "La fila i tiene las dos derivadas de la entrada i del gradiente. La matriz debe salir simétrica.",
    ),
)
GRADIENT_AT_X0 = Text(r"the gradient $g = \nabla f(x^0)$", r"el gradiente $g = \nabla f(x^0)$")
HESSIAN_AT_X0 = Text(r"the Hessian $H = \nabla^2 f(x^0)$", r"la hessiana $H = \nabla^2 f(x^0)$")
SUBSTITUTE = Text(
    "Differentiate first, and then put in the point. Mind the signs of its coordinates.",
    "Deriva primero y sustituye después el punto. Cuidado con los signos de sus coordenadas.",
)
MOVE = Text(
    "Add the step times the direction to the point, entry by entry.",
    "Suma al punto el paso por la dirección, entrada a entrada.",
)
DOT_PRODUCT = Text(
    "Multiply the two vectors entry by entry, and add up.",
    "Multiplica los dos vectores entrada a entrada y suma.",
)
CHARACTERISTIC = Text(
    "The eigenvalues of a 2×2 matrix add up to its trace, and their product is its determinant.",
    "Los valores propios de una matriz 2×2 suman su traza, y su producto es su determinante.",
)
