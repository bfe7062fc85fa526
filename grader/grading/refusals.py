"""Why an exercise was not judged at all."""

from collections.abc import Sequence

from grader.feedback import Feedback
from grader.key.model import Call
from grader.sandbox.protocol import Parameter
from grader.text import Text

UNTOUCHED = Feedback(
    "not_attempted",
    Text("The function is still the empty template.", "La función sigue siendo la plantilla vacía."),
    Text(
        "Write your solution in it, and save the file before you hand it in.",
        "Escribe en ella tu solución y guarda el archivo antes de entregarlo.",
    ),
)


def wrong_signature(call: Call, declared: Sequence[Parameter]) -> Feedback:
    message = Text(
        "`{function}({declared})` cannot be called with the statement's arguments.",
        "No se puede llamar a `{function}({declared})` con los argumentos del enunciado.",
    )
    hint = Text(
        "Define it as `{function}({due})`. Any other parameter needs a default value.",
        "Defínela como `{function}({due})`. Cualquier otro parámetro necesita un valor por omisión.",
    )
    names = {
        "function": call.function,
        "declared": ", ".join(p.name for p in declared),
        "due": ", ".join(call.parameters),
    }
    return Feedback("signature", message.format(**names), hint.format(**names))


def forbidden_optimiser(name: str) -> Feedback:
    message = Text(
        "It calls `{name}`, a ready-made optimiser that this exercise does not allow.",
        "Llama a `{name}`, un optimizador ya hecho que este ejercicio no permite.",
    )
    hint = Text(
        "Write the method yourself. NumPy, `scipy.linalg` and the standard library are allowed.",
        "Escribe tú el método. Se permiten NumPy, `scipy.linalg` y la biblioteca estándar.",
    )
    return Feedback("forbidden_optimiser", message.format(name=name), hint)


def grader_fault(error: Exception) -> Feedback:
    """Only the error's class is named, since its message may quote a hidden case."""
    message = Text("The grader itself failed here ({error}).", "El corrector falló aquí ({error}).")
    return Feedback("grader_fault", message.format(error=type(error).__name__))
