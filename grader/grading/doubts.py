"""The reasons for which a function is left for the instructor's review."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from grader.text import Text


@dataclass(frozen=True)
class Doubt:
    """Why the grader cannot decide."""

    id: str
    message: Text
    a_call_may_settle: bool = False
    """The instructor is offered a line for `bindings.toml`."""
    has_run: bool = True
    """False if the call failed before the solver began, so that any other call counts instead."""
    names: tuple[str, ...] = ()
    """The functions, parameters or arguments that it is about."""
    evidence: str = ""
    """From a public case."""

    def about(self, names: Iterable[str]) -> "Doubt":
        return replace(self, names=tuple(names))


WHICH_FUNCTION = Doubt(
    "which_function",
    Text(
        "It is not clear which function is meant for this exercise: {names}.",
        "No está claro qué función corresponde a este ejercicio: {names}.",
    ),
    a_call_may_settle=True,
)
UNKNOWN_PARAMETERS = Doubt(
    "unknown_parameters",
    Text("It is not clear what to pass as {names}.", "No está claro qué hay que pasar como {names}."),
    a_call_may_settle=True,
)
NO_PROBLEM_TAKEN = Doubt(
    "no_problem_taken",
    Text(
        "No parameter of the function seems to take {names}, so it cannot be given the grader's problems.",
        "Ningún parámetro de la función parece recibir {names}, así que no se le pueden dar los problemas"
        " del corrector.",
    ),
    a_call_may_settle=True,
)
OWN_PROBLEM = Doubt(
    "own_problem",
    Text(
        "It takes {names} from the rest of the file and not from a parameter, so it cannot be given the "
        "grader's problems.",
        "Toma {names} del resto del archivo y no de un parámetro, así que no se le pueden dar los "
        "problemas del corrector.",
    ),
)
UNSUITED_CHOICES = Doubt(
    "unsuited_choices",
    Text(
        "It is right on every case but the assignment's own problems, which its own start or steps "
        "may not suit.",
        "Es correcta en todos los casos salvo en los problemas propios de la tarea, a los que quizá no se "
        "adapten su punto inicial o sus pasos.",
    ),
)
CALL_REFUSED = Doubt(
    "call_refused",
    Text(
        "It raises an error before its first step, perhaps because it expects its arguments in another form.",
        "Lanza un error antes del primer paso, quizá porque espera sus argumentos en otra forma.",
    ),
    a_call_may_settle=True,
    has_run=False,
)
PACKAGE_MISSING = Doubt(
    "package_missing",
    Text(
        "It needs a package that is not installed where it was graded.",
        "Necesita un paquete que no está instalado donde se calificó.",
    ),
    has_run=False,
)
NO_ITERATES = Doubt(
    "no_iterates",
    Text(
        "Its iterates cannot be seen: it does not return them, and neither its calls nor a limit on its "
        "steps reveal them.",
        "No se pueden ver sus iterados: no los devuelve, y ni sus llamadas ni un límite de pasos los "
        "revelan.",
    ),
)
WAITS_FOR_ZERO = Doubt(
    "waits_for_zero",
    Text(
        "Its loop goes on until the residual is exactly zero, which with round-off may never happen: compare "
        "its norm with a tolerance. Its iterates cannot be seen, so the rest cannot be judged.",
        "Su bucle sigue hasta que el residuo sea exactamente cero, lo que con redondeo puede no ocurrir "
        "nunca: compara su norma con una tolerancia. No se ven sus iterados, así que no se juzga el resto.",
    ),
)
LONG_COUNT = Doubt(
    "long_count",
    Text(
        "It takes no tolerance, and its own number of steps does not fit in the time allowed.",
        "No recibe una tolerancia, y su propio número de pasos no cabe en el tiempo permitido.",
    ),
)
SEARCH_AT_ITS_BOUND = Doubt(
    "search_at_its_bound",
    Text(
        "Its directions are the method's, but its search gives the same step on every problem.",
        "Sus direcciones son las del método, pero su búsqueda da el mismo paso en todos los problemas.",
    ),
)
TOO_FEW_STEPS = Doubt(
    "too_few_steps",
    Text(
        "Too few of its steps can be compared to tell which method it runs.",
        "Se pueden comparar muy pocos de sus pasos para saber qué método ejecuta.",
    ),
)
NEVER_ARRIVES = Doubt(
    "never_arrives",
    Text(
        "Its directions are the method's, but with its own steps it never comes near a solution.",
        "Sus direcciones son las del método, pero con sus propios pasos nunca se acerca a una solución.",
    ),
)
OWN_CHOICES = Doubt(
    "own_choices",
    Text(
        "Its answers are not the expected ones, but it makes choices of its own that the grader cannot "
        "follow.",
        "Sus respuestas no son las esperadas, pero toma decisiones propias que el corrector no puede seguir.",
    ),
    a_call_may_settle=True,
)
SPECIAL_CASE = Doubt(
    "special_case",
    Text(
        "It takes a formula, or only a special case of the problem, and could not be shown to be right.",
        "Recibe una fórmula, o solo un caso particular del problema, y no se pudo comprobar que sea "
        "correcta.",
    ),
)
ONE_STEP = Doubt(
    "one_step",
    Text(
        "It has no loop. It may be one step, or one direction, of a method that is iterated elsewhere.",
        "No tiene bucle. Puede ser un paso, o una dirección, de un método que se itera en otro lugar.",
    ),
    a_call_may_settle=True,
)
DECLINES = Doubt(
    "declines_cases",
    Text(
        "It is right on the problems that it accepts, and refuses the others with an error of its own.",
        "Es correcta en los problemas que acepta, y rechaza los demás con un error propio.",
    ),
)
ONLY_IN_THE_PLANE = Doubt(
    "only_two_variables",
    Text(
        "It is right with two variables and fails with more, which its own statement may not have asked for.",
        "Es correcta con dos variables y falla con más, que quizá su enunciado no pedía.",
    ),
)
BAD_BINDING = Doubt(
    "bad_binding",
    Text(
        "The stated call does not fit the function or the exercise: check {names}.",
        "La llamada indicada no encaja con la función o con el ejercicio: hay que revisar {names}.",
    ),
    a_call_may_settle=True,
)
NO_REPLAY = Doubt(
    "no_replay",
    Text(
        "It chooses its own steps, and the reference that would follow them is not installed here.",
        "Elige sus propios pasos, y aquí no está instalada la referencia que los seguiría.",
    ),
)


BUILT_IN_PROBLEM = Doubt(
    "built_in_problem",
    Text(
        "Its problem is written into the code, so it cannot be given the grader's. It has to be read.",
        "Su problema está escrito en el código y no admite los del calificador. Hay que leerlo.",
    ),
)
UNEXPLAINED_PATH = Doubt(
    "unexplained_path",
    Text(
        "It converges, along a path that is neither the method's nor that of a known variant or mistake.",
        "Converge, pero por un camino que no es el del método ni el de una variante o un error conocidos.",
    ),
)
