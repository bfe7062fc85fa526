"""Overrides and the late penalty, applied to a result so that they can be undone. No file is read here."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from grader.authoring.assignment.settings import LatePolicy
from grader.course.lateness import penalty_percent
from grader.results import Adjustment, Result
from grader.text import Text

_DECIMALS = 6
_ONE_DAY = Text("1 day late: {percent:g}% off.", "1 día de retraso: se descuenta el {percent:g} %.")
_DAYS = Text("{days} days late: {percent:g}% off.", "{days} días de retraso: se descuenta el {percent:g} %.")


@dataclass(frozen=True)
class Override:
    student: str
    exercise: str | None
    """None for the total."""
    score: float
    comment: str = ""


def adjusted(
    result: Result, overrides: Iterable[Override] = (), late: LatePolicy | None = None, days_late: int = 0
) -> Result:
    """Replace the result's adjustments. `overrides` are this student's; of two alike, the later counts."""
    result = unadjusted(result)
    latest = {override.exercise: override for override in overrides}
    for exercise in result.exercises:
        if override := latest.get(exercise.id):
            result = _changed(result, _adjustment(override, exercise.score))
    if percent := penalty_percent(late, days_late):
        wording = (_ONE_DAY if days_late == 1 else _DAYS).format(days=days_late, percent=percent)
        after = round(result.score * (1 - percent / 100), _DECIMALS)
        comment = wording.into(result.language)
        result = _changed(result, Adjustment(kind="late", before=result.score, after=after, comment=comment))
    if override := latest.get(None):
        result = _changed(result, _adjustment(override, result.score))
    return result


def unadjusted(result: Result) -> Result:
    """The result as the grader left it."""
    for change in reversed(result.adjustments):
        result = _with_score(result, change.exercise, change.before)
    return result.model_copy(update={"adjustments": []})


def _adjustment(override: Override, before: float) -> Adjustment:
    return Adjustment(
        kind="override",
        exercise=override.exercise,
        before=before,
        after=override.score,
        comment=override.comment,
    )


def _changed(result: Result, change: Adjustment) -> Result:
    result = _with_score(result, change.exercise, change.after)
    return result.model_copy(update={"adjustments": [*result.adjustments, change]})


def _with_score(result: Result, exercise_id: str | None, score: float) -> Result:
    if exercise_id is None:
        return result.model_copy(update={"score": score})
    exercises = [
        e.model_copy(update={"score": score}) if e.id == exercise_id else e for e in result.exercises
    ]
    total = round(math.fsum(exercise.score for exercise in exercises), _DECIMALS)
    return result.model_copy(update={"exercises": exercises, "score": total})
