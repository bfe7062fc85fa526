"""Why an exercise was not checked at all, or is left for review."""

from grader.authoring.assignment.settings import CallSettings
from grader.feedback import Feedback
from grader.grading import doubts
from grader.grading.diagnosis.failures import explain, missing_module
from grader.grading.running import Runs
from grader.key.model import Call, ExerciseKey
from grader.sandbox.disruptions import Disrupted
from grader.sandbox.protocol import Binding, Observations
from grader.text import Text

UNTOUCHED = Feedback.of(
    "not_attempted",
    "The function is still the empty template.",
    "La función sigue siendo la plantilla vacía.",
    "Write your solution in it, and save the file before you hand it in.",
    "Escribe en ella tu solución y guarda el archivo antes de entregarlo.",
).settling("missing")
_WRONG_SIGNATURE = Feedback.of(
    "signature",
    "`{function}({declared})` cannot be called with the statement's arguments.",
    "No se puede llamar a `{function}({declared})` con los argumentos del enunciado.",
    "Define it as `{function}({due})`. Any other parameter needs a default value.",
    "Defínela como `{function}({due})`. Cualquier otro parámetro necesita un valor por omisión.",
).settling("error")
_FORBIDDEN = Feedback.of(
    "forbidden_optimiser",
    "It calls `{name}`, a ready-made optimiser that this exercise does not allow.",
    "Llama a `{name}`, un optimizador ya hecho que este ejercicio no permite.",
    "Write the method yourself. NumPy, `scipy.linalg` and the standard library are allowed.",
    "Escribe tú el método. Se permiten NumPy, `scipy.linalg` y la biblioteca estándar.",
).settling("failed")
NO_WORK_OF_ITS_OWN = (UNTOUCHED.id, _FORBIDDEN.id)
SEARCH_UNFINISHED = Feedback.of(
    "search_unfinished",
    "The search for the faulty line could not be completed, so this work may deserve more than its score.",
    "No se pudo completar la búsqueda de la línea con el error, así que este trabajo podría merecer más "
    "puntos.",
)
_PASTE = Text(
    " To state the call, correct this line and add it to `bindings.toml`: `{line}` The statement's "
    "arguments are {names}.",
    " Para indicar la llamada, hay que corregir esta línea y añadirla a `bindings.toml`: `{line}` Los"
    " argumentos del enunciado son {names}.",
)


def refusal(call: Call, seen: Observations) -> tuple[Feedback, str] | None:
    """Why the function could not be run as it should, with the error that it raised."""
    if seen.failure:
        failure = seen.skipped[-1] if seen.skipped and seen.failure.kind == "exception" else seen.failure
        raised = f"{failure.exception}: {failure.message}" if failure.kind == "exception" else ""
        return explain(failure).settling("timeout" if failure.kind == "timeout" else "error"), raised
    if seen.mismatch:
        declared, due = ", ".join(p.name for p in seen.parameters), ", ".join(call.parameters)
        return _WRONG_SIGNATURE.about(function=call.function, declared=declared, due=due), ""
    return (_FORBIDDEN.about(name=seen.forbidden[0]), "") if seen.forbidden else None


def review(doubt: doubts.Doubt, student: str, exercise: ExerciseKey, call: CallSettings | None) -> Feedback:
    """A doubt as feedback. The line to correct stands in the message, which the instructor's page lists."""
    message = doubt.message.format(names=_listed(doubt.names))
    if call:
        from grader.authoring.assignment.bindings import binding_line

        line = binding_line(student, exercise.id, call)
        message += _PASTE.format(line=line, names=_listed(exercise.call.parameters))
    return Feedback(doubt.id, message, status="review")


def call_to_correct(function: str, binding: Binding | None, doubt: doubts.Doubt) -> CallSettings | None:
    """The call that was made, with a `?` for each unknown parameter. None where no other call would help."""
    if binding is None or not doubt.a_call_may_settle:
        return None
    unknown = dict.fromkeys(doubt.names if doubt.id == doubts.UNKNOWN_PARAMETERS.id else (), "?")
    return CallSettings(
        function=function, arguments={**binding.arguments, **unknown}, fixed=dict(binding.fixed)
    )


def excuse(runs: Runs) -> Feedback | None:
    """Why the points that these runs would lose may not be the student's fault."""
    seen = runs.seen
    if seen.forbidden:
        return None
    if runs.function.extract.unread and any(failure.kind == "exception" for failure in seen.failures):
        return runs.function.extract.unread
    return missing_module(seen.missing_packages) if seen.missing_packages else None


def grader_fault(error: Exception) -> Feedback:
    """An error of the grader's own or its machine's. Its message may quote a hidden case, and is left out."""
    if isinstance(error, Disrupted):
        return error.feedback
    reasons = (cause.strerror for cause in (error, error.__cause__) if isinstance(cause, OSError))
    reason = ": ".join([type(error).__name__, *filter(None, reasons)])
    message = Text("The grader itself failed here ({error}).", "El corrector falló aquí ({error}).")
    return Feedback("grader_fault", message.format(error=reason), status="review", retry=True)


def _listed(names: tuple[str, ...]) -> str:
    return ", ".join(f"`{name}`" for name in names[:8])
