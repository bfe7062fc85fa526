"""Reads the value of a student's variable, in the sandbox."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from grader.analysis.submission import Extract
from grader.authoring.question import Answer, Sampled
from grader.feedback import Feedback
from grader.grading.diagnosis.failures import missing_module
from grader.problems.case import Case
from grader.sandbox.protocol import SAMPLED, Failure, Job, Limits, Observations
from grader.sandbox.runner import Sandbox

_BLANK = Feedback.of(
    "not_attempted",
    "`{name}` has no value yet.",
    "`{name}` todavía no tiene valor.",
    "Write your answer after `{name} =`, and save the file before you hand it in.",
    "Escribe tu respuesta después de `{name} =` y guarda el archivo antes de entregarlo.",
).settling("missing")
_RAISES = Feedback.of(
    "exception",
    "Working out `{name}` raises an error: `{error}`.",
    "Al calcular `{name}` se produce un error: `{error}`.",
    "Restart the kernel and run all the cells to see it. A formula or a word goes between quotes.",
    "Reinicia el kernel y ejecuta todas las celdas para verlo. Una fórmula o una palabra va entre comillas.",
).settling("error")
_ENDLESS = Feedback.of(
    "timeout",
    "Working out `{name}` takes more than {seconds} seconds.",
    "Calcular `{name}` tarda más de {seconds} segundos.",
    "Look for a loop that never ends or a huge number, or write the value itself.",
    "Busca un ciclo que no termine o un número enorme, o escribe directamente el valor.",
).settling("timeout")
_TOO_LARGE = Feedback.of(
    "too_large",
    "`{name}` is too large, or working it out takes too much memory or ends the program.",
    "`{name}` es demasiado grande, o calcularlo consume demasiada memoria o termina el programa.",
).settling("error")
_SKIPPED = Feedback.of(
    "skipped_statement",
    "A line that `{name}` may depend on raises an error, and was skipped: `{error}`.",
    "Una línea de la que puede depender `{name}` produce un error y se omitió: `{error}`.",
)


def read_variable(
    extract: Extract, sandbox: Sandbox, limits: Limits, variables: Sequence[str], points: ArrayLike
) -> Answer | Feedback:
    """The value, or why there is none, with a status. Any library may be used to work it out."""
    name = extract.function
    blank = extract.unread or _BLANK.about(extract.location, name=name)
    if extract.is_stub:
        return blank
    at = np.array(points, dtype=float)
    case = Case(
        {"variables": tuple(variables), "points": at if at.ndim == 2 else np.zeros((0, len(variables)))}
    )
    job = Job(
        extract.program, name, tuple(case.values), [case], allow=("*",), limits=limits, is_variable=True
    )
    seen = sandbox.run(job)
    if seen.timed_out:
        # It may have been the machine's.
        seen = sandbox.run(job)
    if seen.missing_packages:
        return missing_module(seen.missing_packages)
    value = seen.runs[0].value if seen.runs else None
    if failure := _failure(seen, value):
        return (failure.kind == "exception" and extract.unread) or _explained(failure, extract, limits)
    if is_blank(value):
        return blank
    notes = [_SKIPPED.about(one.location, name=name, error=_raised(one)) for one in seen.skipped[:1]]
    return Answer(_with_samples(value), extract.location, extract.source, (*extract.notes, *notes))


def is_blank(value: Any) -> bool:
    if isinstance(value, dict) and isinstance(samples := value.get(SAMPLED), list) and not samples:
        # A function, which was asked for no value.
        return False
    if isinstance(value, dict | list):
        return all(map(is_blank, value.values() if isinstance(value, dict) else value))
    return value is None or (isinstance(value, str) and not value.strip(" ."))


def _failure(seen: Observations, value: Any) -> Failure | None:
    """What left the variable without a value. The first line that failed is the cause of the rest."""
    if seen.skipped and (seen.failure.kind == "exception" if seen.failure else is_blank(value)):
        return next(iter(seen.failures if seen.runs else ()), seen.skipped[0])
    return next(iter(seen.failures), None)


def _explained(failure: Failure, extract: Extract, limits: Limits) -> Feedback:
    why = _ENDLESS if failure.is_endless else _RAISES if failure.kind == "exception" else _TOO_LARGE
    values = {"name": extract.function, "error": _raised(failure), "seconds": f"{limits.cpu_seconds:g}"}
    return replace(why.about(None, **values), location=failure.location or extract.location)


def _raised(failure: Failure) -> str:
    return f"{failure.exception}: {failure.message}"


def _with_samples(value: Any) -> Any:
    if isinstance(value, list):
        return [_with_samples(item) for item in value]
    if not isinstance(value, dict):
        return value
    if isinstance(samples := value.get(SAMPLED), list | np.ndarray):
        return Sampled(list(samples))
    return {name: _with_samples(item) for name, item in value.items()}
