"""Has the workers mark one hand-in. Whatever befalls a worker costs, at most, the exercise that it was on."""

import logging
from collections.abc import Callable
from concurrent.futures import CancelledError
from dataclasses import replace
from typing import TypeVar

from grader.authoring.assignment.settings import AssignmentSettings, QuestionSettings
from grader.course.batch import work
from grader.course.batch.tasks import Marked, Task
from grader.course.record.attempts import Packed
from grader.course.record.summaries import summarise
from grader.course.translation import glossary_from
from grader.errors import InputError
from grader.results import Diagnosis, ExerciseResult, Result
from grader.text import Text
from grader.workers.pool import Arguments, Workers

T = TypeVar("T")

_LOST = Text("The grader itself stopped here.", "El corrector se detuvo aquí.")

_log = logging.getLogger("optgrade")


def mark(workers: Workers, key: work.KeySource, task: Task) -> Marked:
    """Grade and report. Blocks, and may be called from many threads."""
    if marked := _attempt(lambda: with_key(workers, work.grade_and_report, key, task)):
        return marked
    return report(workers, _piecemeal(workers, key, task), task)


def grade(workers: Workers, key: work.KeySource, task: Task) -> Result:
    """As `mark`, with no adjustments and no reports."""
    return _attempt(lambda: with_key(workers, work.grade, key, task)) or _piecemeal(workers, key, task)


def undecided(settings: AssignmentSettings, task: Task) -> Result:
    """The result of work that could not be graded at all."""
    return _joined([None] * len(settings.exercise), settings, task)


def report(workers: Workers, result: Result, task: Task) -> Marked:
    """Adjust a result and write its reports again, without grading."""
    return (
        _attempt(lambda: workers.run(work.report, result, task))
        # If the notebook or the evidence is what cannot be shown, the scores and their reasons still can.
        or _attempt(lambda: work.publish(result, task, {}))
        or replace(work.publish(summarise(result).result, task, {}), packed=Packed.of(result))
    )


def with_key(
    workers: Workers,
    function: Callable[[work.KeySource | str, *Arguments], T],
    key: work.KeySource,
    *arguments: *Arguments,
) -> T:
    """A key is large, so it is sent only to a worker that asks for it."""
    try:
        return workers.run(function, key.digest, *arguments)
    except work.KeyNeeded:
        return workers.run(function, key, *arguments)


def _attempt(call: Callable[[], T]) -> T | None:
    try:
        return call()
    except (InputError, CancelledError):
        raise
    except Exception:
        _log.debug("a worker failed", exc_info=True)
        return None


def _piecemeal(workers: Workers, key: work.KeySource, task: Task) -> Result:
    pieces = [_alone(workers, key, task, exercise) for exercise in key.settings.exercise]
    return _joined(pieces, key.settings, task)


def _alone(workers: Workers, key: work.KeySource, task: Task, exercise: QuestionSettings) -> Result | None:
    return _attempt(lambda: with_key(workers, work.grade_exercise, key, task, exercise.id))


def _joined(pieces: list[Result | None], settings: AssignmentSettings, task: Task) -> Result:
    lost = [Diagnosis(id="grader_fault", message=_LOST.into(settings.language))]
    exercises = [
        piece.exercises[0]
        if piece
        else ExerciseResult(
            id=chosen.id, score=0, max_score=chosen.points, status="review", diagnoses=lost, retry=True
        )
        for piece, chosen in zip(pieces, settings.exercise, strict=True)
    ]
    frame = next(filter(None, pieces), None) or Result(
        student=task.upload.student,
        name=task.upload.name,
        title=settings.title,
        language=settings.language,
        score=0,
        max_score=0,
        exercises=[],
        files=list(task.upload.files),
        submitted_at=task.upload.submitted_at,
    )
    score, max_score = sum(e.score for e in exercises), sum(e.max_score for e in exercises)
    totals = {"score": round(score, 6), "max_score": round(max_score, 6)}
    glossary = glossary_from([_LOST], settings.language)
    glossary |= {text: other for piece in pieces if piece for text, other in piece.glossary.items()}
    return frame.model_copy(update={"exercises": exercises, "glossary": glossary, **totals})
