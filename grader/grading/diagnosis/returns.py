"""General mistakes in what is returned."""

import re

import numpy as np

from grader.analysis import idioms
from grader.answers.histories import Points
from grader.answers.shape import as_array, members, unwrapped
from grader.checks.attempt import Attempt
from grader.feedback import Feedback
from grader.grading.diagnosis.work import Work
from grader.problems.case import OBJECTIVE
from grader.text import Text


def wrong_return(work: Work) -> Feedback | None:
    """Why a value could not be read, where that is how the work fails."""
    for index, attempt in enumerate(work.attempts):
        if work.failed[index] and _is_broadcast(attempt):
            return Feedback(
                "broadcast",
                _BROADCAST,
                _BROADCAST_HINT,
                index,
                attempt.run.failure.location if attempt.run.failure else None,
            )
    unread = [index for index in work.unanswered if work.attempts[index].run.failure is None]
    unread.sort(key=lambda index: work.attempts[index].expected.is_trivial)
    return _unreadable(work.attempts[unread[0]], unread[0]) if unread else None


def values_for_points(work: Work) -> Feedback | None:
    returned = [a for a in work.attempts if a.run.failure is None and not a.expected.is_trivial]
    if not returned or 2 * sum(map(_holds_values_of_f, returned)) <= len(returned):
        return None
    return Feedback(
        "values_for_points",
        Text("It returns values of f instead of points.", "Devuelve valores de f en lugar de puntos."),
        Text("Record `x` itself, not `f(x)`.", "Guarda el propio `x`, no `f(x)`."),
    )


def aliased(work: Work) -> Feedback | None:
    """Every row, or the first alone, shows the last point."""
    histories = [a.answer for a in work.answered if isinstance(a.expected.shape, Points) and a.steps > 2]
    has_path = len(work.attempts[0].expected.tracks[0].envelope) > 0
    moved = [rows for rows in histories if not has_path or (rows[0] != rows[-1]).any()]
    repeated = [rows for rows in moved if (rows[1] == rows[-1]).all()]
    if 4 * len(repeated) <= 3 * len(moved):
        return None
    # A run that stalls after its first step looks the same, but changes nothing in place.
    stalls = all((rows[1:] == rows[-1]).all() for rows in repeated)
    if stalls and work.code.source and not idioms.changes_in_place(work.code):
        return None
    return Feedback(
        "aliased_iterates",
        Text(
            "The list holds the very array that you keep changing, so earlier iterates show the last point.",
            "La lista guarda el mismo arreglo que sigues modificando, así que los iterados anteriores "
            "muestran el último punto.",
        ),
        Text(
            "`x -= …` and `x[i] = …` change the array in place. Store `x.copy()`, or build a new array at "
            "each step.",
            "`x -= …` y `x[i] = …` modifican el arreglo existente. Guarda `x.copy()` o crea un arreglo "
            "nuevo en cada paso.",
        ),
    )


def truncated(work: Work) -> Feedback | None:
    def is_whole(values: np.ndarray) -> bool:
        return bool((values == np.trunc(values)).all() and np.abs(values).max(initial=0) < 1e9)

    skip = int(isinstance(work.attempts[0].expected.shape, Points))
    compared = [(np.atleast_1d(a.answer)[skip:], a.expected.reference) for a in work.answered]
    answers = [answer for answer, due in compared if answer.size and not is_whole(due)]
    if (
        len(answers) < 2
        or not all(map(is_whole, answers))
        or not any((a != a.flat[0]).any() for a in answers)
    ):
        return None
    return Feedback(
        "integer_array",
        Text("An array of integers cuts off the decimals.", "Un arreglo de enteros recorta los decimales."),
        Text(
            "An array built from whole numbers keeps that type. Create it with `dtype=float`.",
            "Un arreglo creado con enteros conserva ese tipo. Créalo con `dtype=float`.",
        ),
    )


def diverges(work: Work) -> Feedback | None:
    for index, attempt in enumerate(work.attempts):
        overflow = attempt.run.failure is not None and attempt.run.failure.exception == "OverflowError"
        if overflow or (attempt.reading is not None and not (np.abs(attempt.answer) < 1e30).all()):
            message = Text(
                "The values blow up, or become `inf` or `nan`.",
                "Los valores se disparan o se vuelven `inf` o `nan`.",
            )
            hint = Text(
                "Look for a wrong sign, a step that is too long, or a division by zero.",
                "Busca un signo equivocado, un paso demasiado largo o una división entre cero.",
            )
            return Feedback("diverges", message, hint, index)
    return None


_BROADCAST = Text(
    "A column and a row were combined, and NumPy broadcast them into a matrix.",
    "Se combinaron una columna y una fila, y NumPy las expandió a una matriz.",
)
_BROADCAST_HINT = Text(
    "Points and gradients have shape `(n,)`. Adding one to an array of shape `(n, 1)` gives `(n, n)`: print "
    "the shapes.",
    "Los puntos y los gradientes tienen forma `(n,)`. Al sumarlos a un arreglo `(n, 1)` sale `(n, n)`: "
    "imprime las formas.",
)


def _is_broadcast(attempt: Attempt) -> bool:
    sizes, failure = attempt.expected.sizes, attempt.run.failure
    if failure:
        return failure.exception == "PointShapeError" and bool(
            re.search(r"shape \((\d+), \1\)", failure.message)
        )
    if len(sizes) != 1 or sizes[0] < 2:
        return False
    is_history = isinstance(attempt.expected.shape, Points)
    later = members(attempt.run.value)[1:] if is_history else [attempt.run.value]
    # One matrix after a history that can be read is something else, such as the last H.
    enough = len(later) > (attempt.reading is not None)
    return enough and all(isinstance(item, np.ndarray) and item.shape == sizes * 2 for item in later)


def _unreadable(attempt: Attempt, index: int) -> Feedback:
    shape, run = attempt.expected.shape, attempt.run
    hint = Text("It should return {what}.", "Debe devolver {what}.").format(what=shape.describe())
    if run.value is None and run.printed.strip():
        message = Text(
            "It prints its result but does not return it.", "Imprime el resultado, pero no lo devuelve."
        )
        return Feedback("only_printed", message, hint, index)
    if run.value is None:
        message = Text("It ends without reaching a `return`.", "Termina sin llegar a un `return`.")
        return Feedback("nothing_returned", message, hint, index)
    if isinstance(shape, Points) and shape.final_point(run.value, attempt.expected.sizes) is not None:
        message = Text("It returns only the final point.", "Solo devuelve el punto final.")
        return Feedback("only_final_point", message, hint, index)
    message = Text(
        "What it returns does not have the form asked for.", "Lo que devuelve no tiene la forma pedida."
    )
    return Feedback("wrong_return", message, hint, index)


def _holds_values_of_f(attempt: Attempt) -> bool:
    expected = attempt.expected
    if (
        OBJECTIVE not in attempt.case
        or not isinstance(expected.shape, Points)
        or expected.sizes[0] != attempt.objective.size
    ):
        return False
    values = np.array([attempt.objective.value(x) for x in expected.reference]).reshape(-1)
    for candidate in unwrapped(attempt.run.value, depth=1):
        if (array := as_array(candidate)) is not None and array.size and array.squeeze().ndim < 2:
            found = array.reshape(-1)[:3]
            starts = [values[:3], values[1:4], values[-1:]]
            if any(len(start) == len(found) and np.allclose(found, start) for start in starts):
                return attempt.reading is None or expected.sizes == (1,)
    return False
