"""Overrides and the late penalty, applied to a result so that they can be undone."""

import math
from dataclasses import dataclass

from grader.authoring.assignment.settings import LatePolicy
from grader.course.policy.lateness import penalty_percent
from grader.results import Adjustment, Result, RubricItem, rubric_score
from grader.text import Text

EXCUSED, BY_RUBRIC = "EX", "rubric"

_DECIMALS = 6
_ONE_DAY = Text("1 day late: {percent:g}% off.", "1 día de retraso: se descuenta el {percent:g} %.")
_DAYS = Text("{days} days late: {percent:g}% off.", "{days} días de retraso: se descuenta el {percent:g} %.")


@dataclass(frozen=True)
class Override:
    exercise: str | None
    """None for the total."""
    value: str
    """A score such as `7.5`, points to add such as `+1`, `EX`, or `BY_RUBRIC`."""
    comment: str = ""
    rubric: tuple[RubricItem, ...] | None = None
    """Only for a written question: its whole rubric as marked, or nothing where points were given."""


@dataclass(frozen=True)
class Terms:
    """All that makes an automatic result one student's own. It is small enough to send to a worker."""

    student: str
    name: str
    overrides: tuple[Override, ...] = ()
    """The oldest first."""
    late: LatePolicy | None = None
    days_late: int = 0

    def apply(self, result: Result) -> Result:
        """Exercises are overridden first, then the penalty is taken, and then the total is overridden."""
        own = {"student": self.student, "name": self.name}
        result = unadjusted(result).model_copy(update=own)
        overridden = {override.exercise for override in self.overrides}
        for exercise in (each for each in result.exercises if each.id in overridden):
            result = self._overridden(result, exercise.id, exercise.score)
        if percent := penalty_percent(self.late, self.days_late):
            wording = (_ONE_DAY if self.days_late == 1 else _DAYS).format(
                days=self.days_late, percent=percent
            )
            after = round(result.score * (1 - percent / 100), _DECIMALS)
            comment = wording.into(result.language)
            result = _changed(
                result, Adjustment(kind="late", before=result.score, after=after, comment=comment)
            )
        return self._overridden(result, None, result.score)

    def _overridden(self, result: Result, exercise: str | None, score: float) -> Result:
        for override in in_effect([o for o in self.overrides if o.exercise == exercise]):
            change = Adjustment(
                kind="override", exercise=exercise, before=score, after=score, comment=override.comment
            )
            if override.value == EXCUSED:
                change.kind = "excused"
            elif is_bonus(override.value):
                change.kind, change.after = "bonus", round(score + float(override.value), _DECIMALS)
            else:
                items = None if override.rubric is None else list(override.rubric)
                change.after = (
                    rubric_score(items or ()) if override.value == BY_RUBRIC else float(override.value)
                )
                change.rubric = items
            result, score = _changed(result, change), change.after
        return result


def is_bonus(value: str) -> bool:
    return value.startswith("+")


def in_effect(overrides: list[Override]) -> list[Override]:
    """Of those of one exercise: the newest score, and then the newest points that were added after it."""
    scores = [override for override in overrides if not is_bonus(override.value)]
    return scores[-1:] + [override for override in overrides[-1:] if is_bonus(override.value)]


def unadjusted(result: Result) -> Result:
    """The result as the grader left it."""
    for change in reversed(result.adjustments):
        result = _with_score(result, change.exercise, change.before)
    return result.model_copy(update={"adjustments": []}) if result.adjustments else result


def _changed(result: Result, change: Adjustment) -> Result:
    changed = _with_score(result, change.exercise, change.after)
    changed.adjustments = [*result.adjustments, change]
    return changed


def _with_score(result: Result, exercise_id: str | None, score: float) -> Result:
    if exercise_id is None:
        return result.model_copy(update={"score": score})
    exercises = [
        e.model_copy(update={"score": score}) if e.id == exercise_id else e for e in result.exercises
    ]
    total = round(math.fsum(exercise.score for exercise in exercises), _DECIMALS)
    return result.model_copy(update={"exercises": exercises, "score": total})
