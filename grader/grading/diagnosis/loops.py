"""General mistakes in how the loop starts and ends, and work that shows no attempt at the method."""

import numpy as np

from grader.analysis import idioms
from grader.answers.histories import Points, Triples
from grader.checks.attempt import Attempt
from grader.feedback import Feedback, Finding
from grader.grading.diagnosis.work import Work
from grader.text import Text

_STOPS = {
    "over": Feedback(
        "max_iter_ignored",
        Text("It takes more steps than `max_iter` allows.", "Da más pasos de los que permite `max_iter`."),
        Text(
            "Count the steps, and end the loop at `max_iter` even if it has not converged.",
            "Cuenta los pasos y termina el bucle en `max_iter` aunque no haya convergido.",
        ),
    ),
    "late": Feedback(
        "tol_ignored",
        Text(
            "It keeps going after the stopping rule is met.",
            "Sigue iterando cuando ya se cumple el criterio de parada.",
        ),
        Text(
            "Compare your test with the statement's: which quantity is measured, at which point, and "
            "against `tol` itself.",
            "Compara tu criterio con el del enunciado: qué cantidad se mide, en qué punto, y si se compara "
            "con el propio `tol`.",
        ),
    ),
    "early": Feedback(
        "stops_early",
        Text(
            "It stops before the stopping rule is met.",
            "Se detiene antes de que se cumpla el criterio de parada.",
        ),
        Text(
            "Compare your test with the statement's, and look for a tolerance or a limit written into the "
            "code, or a `return` inside the loop.",
            "Compara tu criterio con el del enunciado y busca una tolerancia o un límite escritos en el "
            "código, o un `return` dentro del bucle.",
        ),
    ),
}
SINGLE_STEP = Feedback(
    "single_step",
    Text("The loop ends after its first pass.", "El bucle termina tras su primera vuelta."),
    Text(
        "Check the indentation of `return` and `break`, and which way round the stopping test is.",
        "Revisa la sangría de `return` y `break`, y el sentido de la comparación de parada.",
    ),
)
_ONLY_THE_ENDS = Feedback(
    "steps_not_recorded",
    Text(
        "The list holds the last point, but not the steps that led to it.",
        "La lista contiene el último punto, pero no los pasos que llevaron a él.",
    ),
    Text(
        "Add each new point to the list inside the loop: check the indentation of that line.",
        "Añade cada punto nuevo a la lista dentro del bucle: revisa la sangría de esa línea.",
    ),
)


def wrong_stops(work: Work, ignored: dict[str, str]) -> list[Feedback]:
    first: dict[str, tuple[int, Finding]] = {}
    for index, finding in work.failures():
        if finding.sign in _STOPS:
            first.setdefault(finding.sign, (index, finding))
    faults = []
    for sign, (index, finding) in first.items():
        fault = _STOPS[sign]
        if sign == "early" and (unused := {"tol", "max_iter"} & set(ignored.values())):
            message = Text(
                "It stops by a rule of its own, without using `{name}`.",
                "Se detiene por un criterio propio, sin usar `{name}`.",
            )
            fault = Feedback(f"{max(unused)}_ignored", message.format(name=max(unused)), fault.hint)
        faults.append(Feedback(fault.id, fault.message, fault.hint, index, finding=finding))
    return list({fault.id: fault for fault in reversed(faults)}.values())[::-1]


def no_attempt(work: Work) -> Feedback | None:
    """Work that earns nothing, whatever checks it happens to pass."""
    if not work.answered:
        return None
    if all(map(_stays_at_start, work.answered)):
        return _reversed_test(work) or Feedback(
            "only_start",
            Text("It returns its starting value unchanged.", "Devuelve el valor inicial sin cambios."),
            Text(
                "Check that the method runs at all, and that its new values are the ones that you return.",
                "Comprueba que el método llega a ejecutarse y que devuelves sus nuevos valores.",
            ),
        )
    first = work.answered[0].answer
    if len(work.answered) > 2 and all(np.array_equal(attempt.answer, first) for attempt in work.answered):
        message = Text(
            "It returns the same answer whatever the arguments.",
            "Devuelve la misma respuesta con cualquier argumento.",
        )
        hint = Text(
            "Compute the answer from the arguments.", "Calcula la respuesta a partir de los argumentos."
        )
        return Feedback("constant_answer", message, hint)
    return None


def stops_at_once(work: Work) -> Feedback | None:
    """A reversed test at the end of the loop lets one step through."""
    histories = [
        a for a in work.answered if isinstance(a.expected.shape, Points) and len(a.expected.reference) > 3
    ]
    single = sum(attempt.steps <= 1 for attempt in histories)
    if 2 * single <= len(histories):
        return None
    if single < len(histories):
        return _reversed_test(work)
    if all(map(_skips_to_the_end, histories)):
        return _ONLY_THE_ENDS
    return _reversed_test(work) or SINGLE_STEP


def _skips_to_the_end(attempt: Attempt) -> bool:
    ends = (end for track in attempt.expected.tracks for end in track.answer[-2:])
    return any(np.allclose(attempt.answer[-1], end, rtol=1e-6, atol=1e-6) for end in ends)


def _reversed_test(work: Work) -> Feedback | None:
    """It halts where there is work to do, and runs on where there is none."""
    trivial = [attempt for attempt in work.attempts if attempt.expected.is_trivial]
    runs_on = any(a.run.failure or (a.reading is not None and a.steps > 1) for a in trivial)
    if not runs_on and (trivial or not idioms.reverses_its_stop(work.code)):
        return None
    message = Text(
        "The test of the loop is reversed: it stops when it should go on.",
        "La condición del bucle está invertida: se detiene cuando debería seguir.",
    )
    hint = Text(
        "A `while` says when to go on, and an `if … break` when to stop. Check which way round your "
        "comparison is.",
        "Un `while` dice cuándo seguir, y un `if … break`, cuándo parar. Revisa el sentido de tu "
        "comparación.",
    )
    return Feedback("loop_test_reversed", message, hint)


def _stays_at_start(attempt: Attempt) -> bool:
    answer, case, shape = attempt.answer, attempt.case, attempt.expected.shape
    if isinstance(shape, Points):
        given = bool(shape.start) or len(answer) == 1 or answer[0].tolist() in _vertices(attempt)
        return given and bool((answer == answer[0]).all())
    if isinstance(shape, Triples) or "x0" in case:
        return bool((np.atleast_2d(answer)[:, : len(case["x0"])] == case["x0"]).all())
    inputs = (value for value in case.values.values() if isinstance(value, float | np.ndarray))
    alike = [value for value in inputs if np.shape(value) == answer.shape]
    return bool(alike) and np.array_equal(answer, alike[0])


def _vertices(attempt: Attempt) -> list[list[float]]:
    return list(attempt.case["simplex"].tolist()) if "simplex" in attempt.case else []
