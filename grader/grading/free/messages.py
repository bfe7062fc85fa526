"""What a report says about how a function was found, called and followed."""

from grader.authoring.assignment.bindings import binding_line
from grader.authoring.assignment.settings import CallSettings
from grader.feedback import Feedback
from grader.grading.free.subject import Undecided
from grader.key.model import ExerciseKey
from grader.sandbox.protocol import Binding
from grader.text import Text

FROM_TRACE = Feedback(
    "iterates_from_trace",
    Text(
        "It does not return its iterates, so they were read from the points where it called the functions"
        " given to it.",
        "No devuelve sus iterados, así que se leyeron de los puntos en los que llamó a las funciones que "
        "recibió.",
    ),
)
FROM_CAPS = Feedback(
    "iterates_from_caps",
    Text(
        "It does not return its iterates, so it was called with limits of 1, 2, 3, … steps to see them.",
        "No devuelve sus iterados, así que se llamó con límites de 1, 2, 3, … pasos para verlos.",
    ),
)
FROM_PRINTING = Feedback(
    "iterates_from_printing",
    Text(
        "It does not return its iterates, so they were read from what it printed.",
        "No devuelve sus iterados, así que se leyeron de lo que imprimió.",
    ),
)
REPLAYED = Feedback(
    "own_steps",
    Text(
        "It chooses its own steps or parameters, so the method was replayed with those choices and compared.",
        "Elige sus propios pasos o parámetros, así que el método se reprodujo con esas elecciones para "
        "compararlo.",
    ),
)
NOT_REPLAYED = Feedback(
    "replay_skipped",
    Text(
        "It chooses its own steps or parameters. This self-check skips the replay that tells whether the "
        "method "
        "is the right one; the grading includes it.",
        "Elige sus propios pasos o parámetros. Esta autoevaluación omite la reproducción que comprueba si el "
        "método es el correcto; la calificación sí la incluye.",
    ),
)
OTHER_METHOD = Text("It runs another method: {title} (`{id}`).", "Ejecuta otro método: {title} (`{id}`).")
GRADIENT_UNUSED = Text(
    "It never calls the gradient that it is given, so it runs some other method.",
    "Nunca llama al gradiente que recibe, así que ejecuta algún otro método.",
)
ORACLES_UNUSED = Text(
    "It never calls the functions that it is given, so its answer does not depend on the problem.",
    "Nunca llama a las funciones que recibe, así que su respuesta no depende del problema.",
)
UPHILL = Text(
    "It searches along a direction in which f rises, so the step shrinks to nothing.",
    "Busca en una dirección en la que f crece, así que el paso se reduce hasta anularse.",
)
UPHILL_HINT = Text(
    "Print ∇f(x)ᵀd before each search: it must be negative. Check the signs, and that any matrix behind d is "
    "positive definite.",
    "Imprime ∇f(x)ᵀd antes de cada búsqueda: debe ser negativo. Revisa los signos y, si d sale de una "
    "matriz, que esta sea definida positiva.",
)
WASTED_SEARCHES = {
    "step_ignored": Text(
        "It searches for a step, and then takes a fixed one.", "Busca un paso y después da otro, que es fijo."
    ),
    "searched_once": Text(
        "The step is searched for only once, and then reused.",
        "El paso se busca una sola vez y luego se reutiliza.",
    ),
}
WASTED_SEARCH_HINT = Text(
    "See that each direction has its own search, and is multiplied by the step that it finds.",
    "Comprueba que cada dirección tiene su propia búsqueda y se multiplica por el paso que esta encuentra.",
)
OTHER_METHOD_HINT = Text(
    "Compare your direction and its update with the statement's.",
    "Compara tu dirección y su actualización con las del enunciado.",
)

NO_KNOWN_METHOD = Text(
    "Its steps are those of no method or mistake that optgrade knows.",
    "Sus pasos no son los de ningún método ni error que optgrade conozca.",
)
NOT_OBSERVED = Text(
    "It could not be run on the course's problems, or it does not show its steps.",
    "No se pudo ejecutar con los problemas del curso, o no deja ver sus pasos.",
)

REASONS = {
    "which_function": Text(
        "It is not clear which function is meant for this exercise: {names}.",
        "No está claro qué función corresponde a este ejercicio: {names}.",
    ),
    "unknown_parameters": Text(
        "It is not clear what to pass as {names}.", "No está claro qué hay que pasar como {names}."
    ),
    "no_problem_taken": Text(
        "No parameter of the function seems to take {names}, so it cannot be given the grader's problems.",
        "Ningún parámetro de la función parece recibir {names}, así que no se le pueden dar los problemas"
        " del corrector.",
    ),
    "own_problem": Text(
        "It takes {names} from the rest of the file and not from a parameter, so it cannot be given the "
        "grader's problems.",
        "Toma {names} del resto del archivo y no de un parámetro, así que no se le pueden dar los "
        "problemas del corrector.",
    ),
    "call_refused": Text(
        "It raises an error before its first step, perhaps because it expects its arguments in another form.",
        "Lanza un error antes del primer paso, quizá porque espera sus argumentos en otra forma.",
    ),
    "package_missing": Text(
        "It needs a package that is not installed where it was graded.",
        "Necesita un paquete que no está instalado donde se calificó.",
    ),
    "no_iterates": Text(
        "Its iterates cannot be seen: it does not return them, and neither its calls nor a limit on its "
        "steps reveal them.",
        "No se pueden ver sus iterados: no los devuelve, y ni sus llamadas ni un límite de pasos los "
        "revelan.",
    ),
    "waits_for_zero": Text(
        "Its loop goes on until the residual is exactly zero, which with round-off may never happen: compare "
        "its norm with a tolerance. Its iterates cannot be seen, so the rest cannot be judged.",
        "Su bucle sigue hasta que el residuo sea exactamente cero, lo que con redondeo puede no ocurrir "
        "nunca: compara su norma con una tolerancia. No se ven sus iterados, así que no se juzga el resto.",
    ),
    "long_count": Text(
        "It takes no tolerance, and its own number of steps does not fit in the time allowed.",
        "No recibe una tolerancia, y su propio número de pasos no cabe en el tiempo permitido.",
    ),
    "search_at_its_bound": Text(
        "Its directions are the method's, but its search gives the same step on every problem.",
        "Sus direcciones son las del método, pero su búsqueda da el mismo paso en todos los problemas.",
    ),
    "too_few_steps": Text(
        "Too few of its steps can be compared to tell which method it runs.",
        "Se pueden comparar muy pocos de sus pasos para saber qué método ejecuta.",
    ),
    "never_arrives": Text(
        "Its directions are the method's, but with its own steps it never comes near a solution.",
        "Sus direcciones son las del método, pero con sus propios pasos nunca se acerca a una solución.",
    ),
    "own_choices": Text(
        "Its answers are not the expected ones, but it makes choices of its own that the grader cannot "
        "follow.",
        "Sus respuestas no son las esperadas, pero toma decisiones propias que el corrector no puede seguir.",
    ),
    "bad_binding": Text(
        "The stated call does not fit the function or the exercise: check {names}.",
        "La llamada indicada no encaja con la función o con el ejercicio: hay que revisar {names}.",
    ),
    "no_replay": Text(
        "It chooses its own steps, and the reference that would follow them is not installed here.",
        "Elige sus propios pasos, y aquí no está instalada la referencia que los seguiría.",
    ),
}
_A_CALL_MAY_SETTLE = ("unknown_parameters", "bad_binding", "no_problem_taken", "call_refused", "own_choices")
_PASTE = Text(
    " To state the call, correct this line and add it to `bindings.toml`: `{line}` The statement's "
    "arguments are {names}.",
    " Para indicar la llamada, hay que corregir esta línea y añadirla a `bindings.toml`: `{line}` Los"
    " argumentos del enunciado son {names}.",
)
_CALLED = Text("It was called as `{call}`{layout}.", "Se llamó como `{call}`{layout}.")
_LAYOUTS = {
    "flat": Text.same(""),
    "column": Text(", with column vectors", ", con vectores columna"),
    "unpacked": Text(", with one argument for each coordinate", ", con un argumento por coordenada"),
    "matrix": Text(", with `np.matrix` columns", ", con columnas `np.matrix`"),
}


def called_as(function: str, binding: Binding) -> Feedback:
    given = {**binding.arguments, **{name: repr(value) for name, value in binding.fixed.items()}}
    call = f"{function}({', '.join(f'{name}={value}' for name, value in given.items())})"
    return Feedback("called_as", _CALLED.format(call=call, layout=_LAYOUTS[binding.layout]))


def undecided(doubt: Undecided, student: str, exercise: ExerciseKey, call: CallSettings | None) -> Feedback:
    """The line stands in the message, which is what the instructor's page lists."""
    message = REASONS[doubt.reason].format(names=_listed(doubt.names))
    if call:
        line = binding_line(student, exercise.id, call)
        message += _PASTE.format(line=line, names=_listed(exercise.call.parameters))
    return Feedback(doubt.reason, message)


def call_to_correct(function: str, binding: Binding | None, doubt: Undecided) -> CallSettings | None:
    """None where no other call would help."""
    if binding is None or doubt.reason not in _A_CALL_MAY_SETTLE:
        return None
    unknown = dict.fromkeys(doubt.names if doubt.reason == "unknown_parameters" else (), "?")
    arguments = dict(binding.arguments)
    return CallSettings(function=function, arguments=arguments | unknown, fixed=dict(binding.fixed))


def _listed(names: tuple[str, ...]) -> str:
    return ", ".join(f"`{name}`" for name in names[:8])
