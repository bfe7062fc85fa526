"""Why a run gave no value, and what went wrong before it failed."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from grader.checks.attempt import Attempt
from grader.checks.scorecard import Scorecard
from grader.checks.stop import Stop
from grader.checks.trajectory import lengths
from grader.feedback import Feedback
from grader.grading.diagnosis import messages
from grader.key.model import ExerciseKey
from grader.key.signatures import rows_of
from grader.problems.case import HIDDEN
from grader.sandbox.libraries import is_well_known
from grader.sandbox.protocol import Failure

_BY_KIND = {"timeout": messages.TIMEOUT, "cut": messages.CALL_LIMIT, "memory": messages.MEMORY}
_BY_KIND |= {"output": messages.OUTPUT, "crash": messages.CRASH, "exception": messages.EXCEPTION}
_FROM_LINALG = "norm inv solve det eig eigh eigvals eigvalsh cholesky lstsq pinv"
_FROM_NUMPY = "array asarray dot outer eye identity zeros ones sqrt exp log linalg"
_IMPORTS = {
    "np": "import numpy as np",
    **{name: f"import {name}" for name in ("numpy", "scipy", "math", "random", "itertools")},
    **{name: f"import numpy.linalg as {name}" for name in ("la", "LA")},
    **{name: f"from numpy.linalg import {name}" for name in _FROM_LINALG.split()},
    **{name: f"from numpy import {name}" for name in _FROM_NUMPY.split()},
}
_FIRST_STEPS = 4


def explain(failure: Failure, case: int | None = None, *, may_quote: bool = True) -> Feedback:
    """The diagnosis of one failed run, at its line. What a hidden case raised may not be quoted."""
    found = messages.NOT_DESCENT if failure.exception == "NotDescentError" else _BY_KIND[failure.kind]
    undefined = failure.exception == "NameError" and re.match(r"name '(\w+)' is not defined", failure.message)
    if undefined and undefined[1] in _IMPORTS:
        found = messages.MISSING_IMPORT.about(name=undefined[1], statement=_IMPORTS[undefined[1]])
    elif undefined and may_quote:
        found = messages.UNDEFINED.about(name=undefined[1])
    return replace(found, case=case, location=failure.location)


def missing_module(names: Sequence[str]) -> Feedback:
    """What is no well-known package is most often a file of the student's. The instructor decides."""
    package = next(filter(is_well_known, names), None)
    found = (
        messages.MISSING_PACKAGE.about(name=package)
        if package
        else messages.MISSING_FILE.about(name=names[0])
    )
    return replace(found, status="review", retry=True)


def run_failures(card: Scorecard) -> list[Feedback]:
    """A diagnosis for each kind of failure, on the first case that shows it."""
    attempts = ((index, card.attempts[index]) for index in card.unanswered)
    return first_of_each(
        explain(attempt.run.failure, index, may_quote=HIDDEN not in attempt.case.facts)
        for index, attempt in attempts
        if attempt.run.failure
    )


def strays_before_failing(card: Scorecard, exercise: ExerciseKey) -> Feedback | None:
    """A run that had left the method before it failed, as the points where it asked for gradients show."""
    # Only a stop on the gradient makes every right solver ask for it at each iterate.
    if not any(isinstance(check, Stop) and check.rule != "step" for check in exercise.checks):
        return None
    for index in card.unanswered:
        if card.attempts[index].run.failure and (k := _first_step_missed(card.attempts[index])):
            return replace(messages.STRAYS_THEN_FAILS.about(k=k), hint=exercise.hint, case=index)
    return None


def first_of_each(diagnoses: Iterable[Feedback]) -> list[Feedback]:
    first: dict[str, Feedback] = {}
    for diagnosis in diagnoses:
        first.setdefault(diagnosis.id, diagnosis)
    return list(first.values())


def _first_step_missed(attempt: Attempt) -> int | None:
    """The first iterate of every track that it never visited, although it went on to other points."""
    visited, missed = rows_of(attempt), []
    for track in attempt.expected.tracks:
        if visited.shape[1:] != track.answer.shape[1:]:
            return None
        steps = range(1, min(len(track.envelope), len(visited), _FIRST_STEPS + 1))
        unseen = (k for k in steps if not np.any(lengths(visited - track.answer[k]) <= track.envelope[k]))
        missed.append(next(unseen, 0))
    return max(missed) if all(missed) else None
