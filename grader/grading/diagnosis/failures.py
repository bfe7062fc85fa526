"""Runs that gave no value: exceptions, endless loops and exhausted limits."""

from grader.feedback import Feedback
from grader.grading.diagnosis.work import Work
from grader.sandbox.protocol import Failure
from grader.text import Text

_ENDLESS = Feedback(
    "timeout",
    Text("Your function does not finish in time.", "Tu función no termina a tiempo."),
    Text(
        "Look at the loop around the line shown. Does each pass bring it nearer to its end?",
        "Revisa el bucle de la línea indicada. ¿Cada vuelta lo acerca a su final?",
    ),
)
_BY_KIND = {
    "timeout": _ENDLESS,
    "cut": _ENDLESS,
    "memory": Feedback(
        "memory",
        Text("Your function uses too much memory.", "Tu función usa demasiada memoria."),
        Text(
            "Look for a list that grows in a loop that never ends, or for a huge array.",
            "Busca una lista que crece en un bucle sin fin, o un arreglo enorme.",
        ),
    ),
    "output": Feedback(
        "output",
        Text("Your function returns far too much data.", "Tu función devuelve demasiados datos."),
        Text("Check that its loop ends when it should.", "Comprueba que su bucle termina cuando debe."),
    ),
    "crash": Feedback(
        "crash",
        Text(
            "Python itself stopped while running your function.",
            "Python se cerró mientras ejecutaba tu función.",
        ),
        Text(
            "Look for a recursion without end, or a call that ends the process.",
            "Busca una recursión sin fin, o una llamada que termina el proceso.",
        ),
    ),
    "exception": Feedback(
        "exception",
        Text("Your function raises an error.", "Tu función lanza un error."),
        Text(
            "Start at the line shown, and check the shapes and values that reach it.",
            "Empieza por la línea indicada y revisa las dimensiones y los valores que le llegan.",
        ),
    ),
}
_NOT_DESCENT = Feedback(
    "not_descent",
    Text(
        "`line_search` was given a direction along which f does not decrease.",
        "`line_search` recibió una dirección en la que f no decrece.",
    ),
    Text(
        "Print `grad(x) @ d` before the search: it must be negative. Check the sign of `d`, and how it is "
        "updated.",
        "Imprime `grad(x) @ d` antes de la búsqueda: debe ser negativo. Revisa el signo de `d` y cómo se "
        "actualiza.",
    ),
)


def explain(failure: Failure, case: int | None = None) -> Feedback:
    fault = _NOT_DESCENT if failure.exception == "NotDescentError" else _BY_KIND[failure.kind]
    return Feedback(fault.id, fault.message, fault.hint, case, failure.location)


def run_failures(work: Work) -> list[Feedback]:
    """The first of each kind."""
    faults: dict[str, Feedback] = {}
    for index in work.unanswered:
        if failure := work.attempts[index].run.failure:
            fault = explain(failure, index)
            faults.setdefault(fault.id, fault)
    return list(faults.values())


def is_endless(failure: Failure | None) -> bool:
    return failure is not None and failure.kind in ("timeout", "cut")
