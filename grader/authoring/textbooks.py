"""What other textbooks teach and the course's statements do not. It passes under a free signature."""

from dataclasses import KW_ONLY, dataclass

from grader.text import Text


@dataclass(frozen=True)
class TextbookVariant:
    """Another textbook's form of a method. The report names it, and an assignment can refuse it."""

    id: str
    description: Text
    """A sentence that says what such a solver does."""
    _: KW_ONLY
    negates: tuple[str, ...] = ()
    """The arguments that it takes with the other sign."""
    waives: tuple[str, ...] = ()
    """The checks that it need not pass."""
    known_as: str = ""
    """The known mistake that it is under our statement. Given one, it must be that and nothing else."""


RESTARTS = TextbookVariant(
    "restarts",
    Text(
        "It restarts along −∇f by a rule of its own.", "Reinicia en la dirección de −∇f con una regla propia."
    ),
)
OWN_STEP_RULE = TextbookVariant(
    "own_step_rule",
    Text(
        "It has a line search or a safeguard of its own in place of the statement's rule.",
        "Tiene una búsqueda lineal o una salvaguarda propia en lugar de la regla del enunciado.",
    ),
)
NO_LINE_SEARCH = TextbookVariant(
    "no_line_search",
    Text("It takes a fixed step, with no line search.", "Da un paso fijo, sin búsqueda lineal."),
)
OWN_CONSTANTS = TextbookVariant(
    "own_constants",
    Text(
        "It fixes for itself constants that the statement passes as arguments.",
        "Fija por su cuenta constantes que el enunciado pasa como argumentos.",
    ),
)
ALONG_GRADIENT = TextbookVariant(
    "along_gradient",
    Text("It takes no direction, and searches along −∇f.", "No recibe una dirección, y busca en la de −∇f."),
)
ONE_VARIABLE = TextbookVariant(
    "one_variable",
    Text("It is written for functions of one variable.", "Está escrita para funciones de una variable."),
)
TWO_VARIABLES = TextbookVariant(
    "two_variables",
    Text("It is written for functions of two variables.", "Está escrita para funciones de dos variables."),
)
QUADRATICS_ONLY = TextbookVariant(
    "quadratics_only",
    Text("It is written for quadratic functions.", "Está escrita para funciones cuadráticas."),
)
MAXIMISES = TextbookVariant(
    "maximises", Text("It looks for a maximum, as its name says.", "Busca un máximo, como indica su nombre.")
)
OF_ANY_METHOD = (
    *(RESTARTS, OWN_STEP_RULE, NO_LINE_SEARCH, OWN_CONSTANTS, MAXIMISES),
    *(ALONG_GRADIENT, ONE_VARIABLE, TWO_VARIABLES, QUADRATICS_ONLY),
)
"""Those that matching finds by itself. A `Method` declares the rest."""
