"""The notes on how a function was called and on what it did, which cost nothing."""

from collections.abc import Iterator

from grader.checks.scorecard import Scorecard
from grader.feedback import Feedback
from grader.grading import defects
from grader.sandbox.protocol import Job, Observations
from grader.text import Text

_OVERWRITTEN = Text(
    "It changes the caller's `{name}` in place. That costs nothing here, but work on a copy.",
    "Modifica el `{name}` de quien la llama. Aquí no resta puntos, pero conviene trabajar con una copia.",
)
_TRIMMED = Text(
    "It returns a preallocated array with rows that were never filled in. They were left out, at no cost.",
    "Devuelve un arreglo reservado de antemano, con filas que nunca se llenaron. Se omitieron sin restar "
    "puntos.",
)
_SKIPPED = Text(
    "A statement outside your function failed and was skipped: `{error}`",
    "Una instrucción fuera de tu función falló y se omitió: `{error}`",
)
_CALLED = Text("It was called as `{call}`{layout}.", "Se llamó como `{call}`{layout}.")
_LAYOUTS = {
    "flat": Text.same(""),
    "column": Text(", with column vectors", ", con vectores columna"),
    "unpacked": Text(", with one argument for each coordinate", ", con un argumento por coordenada"),
    "extras": Text(
        ", with functions that ignore further arguments", ", con funciones que ignoran los demás argumentos"
    ),
    "sparse": Text(", with sparse matrices", ", con matrices dispersas"),
    "matrix": Text(", with `np.matrix` columns", ", con columnas `np.matrix`"),
}


def on_call(job: Job) -> Iterator[Feedback]:
    """How the function was called, unless that was as the statement says."""
    if binding := job.binding:
        given = {**binding.arguments, **{name: repr(value) for name, value in binding.fixed.items()}}
        call = f"{job.function}({', '.join(f'{name}={value}' for name, value in given.items())})"
        yield Feedback("called_as", _CALLED.format(call=call, layout=_LAYOUTS[binding.layout]))


def on_answers(card: Scorecard) -> Iterator[Feedback]:
    if not any(card.failed) and any(map(defects.was_trimmed, card.answered)):
        yield Feedback("untrimmed_array", _TRIMMED)


def on_runs(seen: Observations) -> Iterator[Feedback]:
    for failure in seen.skipped[:3]:
        error = f"{failure.exception}: {failure.message}"
        yield Feedback("statement_skipped", _SKIPPED).about(failure.location, error=error)
    for name in dict.fromkeys(name for run in seen.runs for name in run.overwritten):
        yield Feedback("argument_overwritten", _OVERWRITTEN).about(name=name)
