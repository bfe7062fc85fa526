"""General mistakes with the arguments, found in the source once the results are known to be wrong."""

import difflib
import re
from collections.abc import Collection, Iterator

from grader.analysis import idioms
from grader.analysis.usage import unread_parameters
from grader.feedback import Feedback
from grader.grading.diagnosis.work import Work
from grader.text import Text

_ORACLES = {"f", "grad", "subgrad", "hess", "dg", "line_search", "project", "lmo"}
_DATA, _LIMITS = ("x0", "Q", "A", "b"), ("tol", "max_iter")
_KINDS = {
    "Q": "matrix",
    "A": "matrix",
    "b": "rhs",
    "alpha": "step",
    "s": "step",
    "beta": "momentum",
    "subgrad": "grad",
    "dg": "grad",
    "g": "f",
}
"""What a name for each of these arguments suggests, where that is not the argument itself."""
_SIZED = ("x0", "x", "z", "s", "grad_f", "lower", "Q", "A", "H", "Z")


def global_for_argument(work: Work, ignored: dict[str, str]) -> Feedback | None:
    for name, parameter in _stand_ins(work, ignored):
        message = Text(
            "It reads `{name}` from outside the function, where it should use its argument `{parameter}`.",
            "Lee `{name}` de fuera de la función, donde debería usar su argumento `{parameter}`.",
        )
        hint = Text(
            "`{name}` belongs to your own example, and the grader passes other problems. Use only the "
            "arguments, in helpers too.",
            "`{name}` es de tu propio ejemplo y el corrector pasa otros problemas. Usa solo los argumentos, "
            "también en las funciones auxiliares.",
        )
        location = {**work.functions_read, **work.globals_read}.get(name)
        return Feedback(
            "global_for_argument",
            message.format(name=name, parameter=parameter),
            hint.format(name=name),
            location=location,
        )
    return None


def hard_coded(ignored: dict[str, str]) -> Feedback | None:
    """`tol` and `max_iter` are left to the check of the stop, which shows their effect."""
    for name, role in ignored.items():
        if role not in _LIMITS:
            message = Text(
                "It never uses the value of its argument `{name}`.",
                "Nunca usa el valor de su argumento `{name}`.",
            )
            hint = Text(
                "Look for a value written into the code where `{name}` belongs: the cases vary it.",
                "Busca un valor escrito en el código donde debería ir `{name}`: los casos lo varían.",
            )
            return Feedback("argument_ignored", message.format(name=name), hint.format(name=name))
    return None


def fixed_dimension(work: Work) -> Feedback | None:
    sized = next(
        (name for name in _SIZED if all(hasattr(a.case.get(name), "shape") for a in work.attempts)), None
    )
    if sized is None:
        return None
    cases = [
        (len(a.case[sized]), lost, a)
        for a, lost in zip(work.attempts, work.failed, strict=True)
        if not (a.expected.is_trivial or a.is_spared)
    ]
    working = {size for size, lost, _ in cases if not lost}
    if len(working) != 1 or any(lost and size in working for size, lost, _ in cases):
        return None
    [n], others = working, [attempt for _, lost, attempt in cases if lost]
    indexed = idioms.counts_to(work.code, n) and not any(a.followed for a in others)
    if len(others) < 3 or not (indexed or all(attempt.reading is None for attempt in others)):
        return None
    message = Text("It works only with {n} variables.", "Solo funciona con {n} variables.").format(n=n)
    hint = Text(
        "Take the dimension from the arguments, as in `len({name})`, and operate on whole vectors.",
        "Toma la dimensión de los argumentos, como en `len({name})`, y opera con vectores completos.",
    )
    return Feedback("fixed_dimension", message, hint.format(name=sized))


def _stand_ins(work: Work, ignored: dict[str, str]) -> Iterator[tuple[str, str]]:
    """Globals that seem to take an argument's place, the surest first."""
    undefined = [
        found[1]
        for attempt in work.attempts[:1]
        if attempt.run.failure
        and (found := re.match(r"name '(\w+)' is not defined", attempt.run.failure.message))
    ]
    outside = [*work.globals_read, *work.functions_read, *undefined]
    for parameter, role in work.code.arguments.items():
        yield from ((name, parameter) for name in outside if name in (parameter, role))
    for parameter, role in work.code.arguments.items():
        # Beside an argument that is used, a constant such as TOL or a helper such as grad_step is innocent.
        if parameter in ignored or role in _DATA:
            alike = work.functions_read if role in _ORACLES else work.globals_read
            yield from (
                (name, parameter) for name in alike if work.global_roles.get(name) == _KINDS.get(role, role)
            )
    for parameter, role in ignored.items():
        if role in _ORACLES:
            suspects = [name for name in work.functions_read if work.code.parameter_count(name) == 1]
        else:
            suspects = [
                name for name in work.globals_read if not work.global_roles.get(name) and role not in _LIMITS
            ]
        yield from ((name, parameter) for name in difflib.get_close_matches(role, suspects, n=1, cutoff=0))


def ignored_arguments(work: Work, optional: Collection[str]) -> dict[str, str]:
    unread = unread_parameters(work.code)
    return {
        name: role for name, role in work.code.arguments.items() if name in unread and role not in optional
    }
