"""Mistakes of any method that matching itself proves, so that there is no signature to compare."""

from grader.authoring.exercise import Exercise, Mistake
from grader.key.signatures import OTHER_METHOD, RUNS_ANOTHER, KnownMistake
from grader.text import Text

_COMPARE = Text(
    "Compare your direction and its update with the statement's.",
    "Compara tu dirección y su actualización con las del enunciado.",
)
_EACH_ITS_SEARCH = Text(
    "See that each direction has its own search, and is multiplied by the step that it finds.",
    "Comprueba que cada dirección tiene su propia búsqueda y se multiplica por el paso que esta encuentra.",
)


def _proven(mistake_id: str, message: Text, hint: Text | None, misprint: bool = False) -> KnownMistake:
    return KnownMistake(mistake_id, message, hint, (), (), misprint=misprint, is_proven=True)


def replayed(mistake: Mistake) -> KnownMistake:
    """An exercise's own mistake, whose replay takes the solver's steps."""
    return _proven(mistake.id, mistake.message, mistake.hint, mistake.misprint)


def other_method(other: Exercise) -> KnownMistake:
    message = RUNS_ANOTHER.format(title=other.title, id=other.id)
    return KnownMistake(OTHER_METHOD, message, _COMPARE, (), (), method=str(other.id), is_proven=True)


GRADIENT_UNUSED = _proven(
    "gradient_unused",
    Text(
        "It never calls the gradient that it is given, so it runs some other method.",
        "Nunca llama al gradiente que recibe, así que ejecuta algún otro método.",
    ),
    _COMPARE,
)
ORACLES_UNUSED = _proven(
    "oracles_unused",
    Text(
        "It never calls the functions that it is given, so its answer does not depend on the problem.",
        "Nunca llama a las funciones que recibe, así que su respuesta no depende del problema.",
    ),
    None,
)
SEARCHES_UPHILL = _proven(
    "searches_uphill",
    Text(
        "It searches along a direction in which f rises, so the step shrinks to nothing.",
        "Busca en una dirección en la que f crece, así que el paso se reduce hasta anularse.",
    ),
    Text(
        "Print ∇f(x)ᵀd before each search: it must be negative. Check the signs, and that any matrix behind "
        "d is positive definite.",
        "Imprime ∇f(x)ᵀd antes de cada búsqueda: debe ser negativo. Revisa los signos y, si d sale de una "
        "matriz, que esta sea definida positiva.",
    ),
)
STEP_IGNORED = _proven(
    "step_ignored",
    Text(
        "It searches for a step, and then takes a fixed one.", "Busca un paso y después da otro, que es fijo."
    ),
    _EACH_ITS_SEARCH,
)
SEARCHED_ONCE = _proven(
    "searched_once",
    Text(
        "The step is searched for only once, and then reused.",
        "El paso se busca una sola vez y luego se reutiliza.",
    ),
    _EACH_ITS_SEARCH,
)
SEARCHES_ELSEWHERE = _proven(
    "searches_elsewhere",
    Text(
        "It searches for the step along one direction, and takes it along another.",
        "Busca el paso en una dirección y lo da en otra.",
    ),
    _EACH_ITS_SEARCH,
)
LOSES_MINIMUM = _proven(
    "search_loses_minimum",
    Text(
        "Its line search closes in on a step that does not minimise f along the direction.",
        "Su búsqueda lineal se cierra sobre un paso que no minimiza f en esa dirección.",
    ),
    Text(
        "Check which part of the interval is kept after each comparison, and which inner point is "
        "the left one.",
        "Revisa qué parte del intervalo se conserva tras cada comparación, y cuál de los "
        "puntos interiores es el izquierdo.",
    ),
)
ONLY_SHRINKS = _proven(
    "search_only_shrinks",
    Text(
        "Its line search shrinks a step that is already too short, so it stalls where f is flat.",
        "Su búsqueda lineal reduce un paso que ya es demasiado corto, así que se estanca donde f es plana.",
    ),
    Text(
        "A step that fails the curvature condition with a negative slope has to grow.",
        "Un paso que incumple la condición de curvatura con pendiente negativa tiene que crecer.",
    ),
)
SINGLE_STEP = _proven(
    "single_step",
    Text("The loop ends after its first pass.", "El bucle termina tras su primera vuelta."),
    Text(
        "Check the indentation of `return` and `break`, and which way round the stopping test is.",
        "Revisa la sangría de `return` y `break`, y el sentido de la comparación de parada.",
    ),
)
