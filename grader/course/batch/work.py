"""What runs in a worker: grading one hand-in, and writing its reports. It touches no file of the class."""

from __future__ import annotations

import json
import logging
import platform
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from grader.course.batch.tasks import (
    NOTEBOOK_FILE,
    REPORT_FILE,
    RESULT_FILE,
    Marked,
    Task,
    require_containment,
)
from grader.course.policy.staleness import lasting_fingerprint
from grader.course.record.attempts import Packed
from grader.course.record.summaries import result_json
from grader.course.translation import glossary_of
from grader.key.cache import PackedKey, Recipe
from grader.results import Diagnosis, ExerciseResult, Result
from grader.text import Text, listening, tr
from grader.workers.worker import sandbox

if TYPE_CHECKING:
    from grader.analysis.submission import Submission
    from grader.key.model import Key

KeySource = PackedKey | Recipe

_KEYS_KEPT = 4
_NOTHING = Text("Nothing was handed in.", "No se recibió ninguna entrega.")

_keys: dict[str, Key] = {}
_log = logging.getLogger("optgrade")


class KeyNeeded(Exception):
    """This worker has not seen the key that a digest stands for."""


def grade_and_report(source: KeySource | str, task: Task) -> Marked:
    from grader.analysis.submission import load

    submission = load(task.upload)
    return publish(_grade(key_of(source), task, submission), task, submission.notebooks)


def grade(source: KeySource | str, task: Task) -> Result:
    return _with_glossary(key_of(source), task)


def grade_exercise(source: KeySource | str, task: Task, exercise_id: str) -> Result:
    key = key_of(source)
    return _with_glossary(
        replace(key, exercises=tuple(e for e in key.exercises if e.id == exercise_id)), task
    )


def report(result: Result, task: Task) -> Marked:
    from grader.analysis.submission import load

    return publish(result, task, load(task.upload).notebooks)


def publish(result: Result, task: Task, notebooks: Mapping[str, bytes]) -> Marked:
    version = lasting_fingerprint(result, task.fingerprint)
    result = result.model_copy(update={"fingerprint": version})
    files = {place: _reports(terms.apply(result), notebooks) for place, terms in task.readers.items()}
    return Marked(version, Packed.of(result), files)


def _reports(result: Result, notebooks: Mapping[str, bytes]) -> dict[str, bytes]:
    from reports.student import student_page

    stored = result_json(result)
    data = json.loads(stored)
    files = {RESULT_FILE: stored, REPORT_FILE: student_page(data).encode()}
    if notebooks:
        from reports.notebook import notebook_page

        name = main_notebook(result, notebooks)
        try:
            files[NOTEBOOK_FILE] = notebook_page(notebooks[name], name, data).encode()
        except Exception:
            _log.warning(
                tr(
                    "%s: %s cannot be shown, so there is only the report.",
                    "%s: %s no se puede mostrar, así que solo hay informe.",
                ),
                result.student,
                name,
            )
    return files


def main_notebook(result: Result, notebooks: Mapping[str, bytes]) -> str:
    graded = Counter(exercise.location.file for exercise in result.exercises if exercise.location)
    return max(notebooks, key=graded.__getitem__)


def key_of(source: KeySource | str) -> Key:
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


def _with_glossary(key: Key, task: Task) -> Result:
    with listening() as said:
        result = _grade(key, task, None)
    result.glossary = glossary_of(result, said)
    return result


def _grade(key: Key, task: Task, submission: Submission | None) -> Result:
    from grader.grading.pipeline import grade_upload

    upload = task.upload
    if task.require_containment:
        require_containment(sandbox().missing_protections, platform.node())
    result = grade_upload(key, upload, sandbox(), bindings=task.bindings, submission=submission)
    if upload.refusal and not result.files:
        # No files would mean that nothing was handed in.
        result.files = [upload.refusal.location.file if upload.refusal.location else upload.name]
    return result


def blank(source: KeySource) -> Result:
    """The result of handing in nothing."""
    key = key_of(source)
    nothing = [Diagnosis(id="nothing_handed_in", message=_NOTHING.into(key.language))]
    exercises = [
        ExerciseResult(
            id=e.id,
            title=e.title.into(key.language),
            score=0,
            max_score=e.points,
            status="missing",
            diagnoses=nothing,
        )
        for e in key.exercises
    ]
    return Result(
        student="",
        title=key.title,
        language=key.language,
        score=0,
        max_score=round(sum(e.points for e in key.exercises), 6),
        exercises=exercises,
    )
