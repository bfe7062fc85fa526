"""What runs in a worker: grading one student, and writing their reports. It touches no file of the class."""

from __future__ import annotations

import json
import logging
import platform
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from grader.course.batch.summaries import summarise
from grader.course.batch.tasks import (
    NOTEBOOK_FILE,
    REPORT_FILE,
    RESULT_FILE,
    Absence,
    Marked,
    Task,
    require_containment,
    result_json,
)
from grader.key.cache import PackedKey, Recipe
from grader.results import Diagnosis, ExerciseResult, Result
from grader.text import Text
from grader.workers.worker import sandbox

if TYPE_CHECKING:
    from grader.analysis.submission import Submission
    from grader.key.model import Key

KeySource = PackedKey | Recipe

_KEYS_KEPT = 4
_ABSENCES = {
    "nothing_handed_in": Text("Nothing was handed in.", "No se recibió ninguna entrega."),
    "submission_not_found": Text(
        "The roster gives a time of submission, but the files are not among those that were graded.",
        "La lista del grupo indica una fecha de entrega, pero los archivos no están entre los calificados.",
    ),
}

_keys: dict[str, Key] = {}
_log = logging.getLogger("optgrade")


class KeyNeeded(Exception):
    """This worker has not seen the key that a digest stands for."""


def grade_and_report(source: KeySource | str, task: Task) -> Marked:
    from grader.analysis.submission import load

    submission = load(task.upload)
    return publish(_grade(_key(source), task, submission), task, submission.notebooks)


def grade(source: KeySource | str, task: Task) -> Result:
    return _grade(_key(source), task, None)


def grade_exercise(source: KeySource | str, task: Task, exercise_id: str) -> Result:
    key = _key(source)
    return _grade(replace(key, exercises=tuple(e for e in key.exercises if e.id == exercise_id)), task, None)


def report(result: Result, task: Task) -> Marked:
    from grader.analysis.submission import load

    return publish(result, task, load(task.upload).notebooks)


def publish(result: Result, task: Task, notebooks: Mapping[str, bytes]) -> Marked:
    from reports.student import student_page

    # Without a fingerprint, work on which the grader failed is tried again by the next run.
    at_fault = any(exercise.retry for exercise in result.exercises)
    result = result.model_copy(update={"fingerprint": "" if at_fault else task.fingerprint})
    result = task.adjust(result) if task.adjust else result
    stored = result_json(result)
    data = json.loads(stored)
    files = {RESULT_FILE: stored, REPORT_FILE: student_page(data).encode()}
    if notebooks:
        from reports.notebook import notebook_page

        name = main_notebook(result, notebooks)
        try:
            files[NOTEBOOK_FILE] = notebook_page(notebooks[name], name, data).encode()
        except Exception:
            _log.warning("%s: %s cannot be shown, so there is only the report.", result.student, name)
    return Marked(files, summarise(Result.model_validate_json(stored)))


def main_notebook(result: Result, notebooks: Mapping[str, bytes]) -> str:
    graded = Counter(exercise.location.file for exercise in result.exercises if exercise.location)
    return max(notebooks, key=graded.__getitem__)


def _key(source: KeySource | str) -> Key:
    digest = source if isinstance(source, str) else source.digest
    if digest in _keys:
        key = _keys.pop(digest)
    elif isinstance(source, str):
        raise KeyNeeded
    else:
        key = source.unpack()
    _keys[digest] = key
    if len(_keys) > _KEYS_KEPT:
        del _keys[next(iter(_keys))]
    return key


def _grade(key: Key, task: Task, submission: Submission | None) -> Result:
    from grader.grading.pipeline import grade_upload

    upload = task.upload
    if task.absence:
        return _without_files(key, task, task.absence)
    if task.require_containment:
        require_containment(sandbox().missing_protections, platform.node())
    result = grade_upload(key, upload, sandbox(), bindings=task.bindings, submission=submission)
    if upload.refusal and not result.files:
        # No files would mean that nothing was handed in.
        result.files = [upload.refusal.location.file if upload.refusal.location else upload.name]
    return result


def _without_files(key: Key, task: Task, absence: Absence) -> Result:
    nothing = [Diagnosis(id=absence, message=_ABSENCES[absence].into(key.language))]
    exercises = [
        ExerciseResult(
            id=e.id,
            title=e.title.into(key.language),
            score=0,
            max_score=e.points,
            status="missing" if absence == "nothing_handed_in" else "review",
            diagnoses=nothing,
        )
        for e in key.exercises
    ]
    return Result(
        student=task.upload.student,
        name=task.upload.name,
        title=key.title,
        language=key.language,
        score=0,
        max_score=round(sum(e.points for e in key.exercises), 6),
        exercises=exercises,
    )
