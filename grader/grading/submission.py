"""Grades one student's upload against a key."""

import logging
from collections.abc import Mapping

import numpy as np

from grader.analysis.submission import Submission, load
from grader.authoring.assignment.settings import CallSettings
from grader.grading import refusals
from grader.grading.exercise import Examiner
from grader.grading.running import stated_call
from grader.key.model import ExerciseKey, Key
from grader.results import ExerciseResult, Result
from grader.sandbox.runner import Sandbox
from grader.submissions.messages import NO_FILES
from grader.submissions.uploads import Upload
from grader.text import Language

_log = logging.getLogger("optgrade")


def grade_upload(
    key: Key,
    upload: Upload,
    sandbox: Sandbox,
    *,
    bindings: Mapping[str, CallSettings] | None = None,
    language: Language | None = None,
    submission: Submission | None = None,
) -> Result:
    """`bindings` are this student's, by exercise. Pass `submission` if the upload is already loaded."""
    examiner = Examiner(key, submission or load(upload), sandbox, language or key.language, upload.student)
    exercises = [_grade(examiner, exercise, (bindings or {}).get(exercise.id)) for exercise in key.exercises]
    return Result(
        student=upload.student,
        name=upload.name,
        title=key.title,
        language=examiner.language,
        score=round(sum(exercise.score for exercise in exercises), 6),
        max_score=round(sum(exercise.max_score for exercise in exercises), 6),
        exercises=exercises,
        notes=[examiner.note(note) for note in examiner.submission.notes],
        files=list(upload.files),
        submitted_at=upload.submitted_at,
        public_only=key.public_only,
        missing_protections=list(sandbox.missing_protections),
    )


def _grade(examiner: Examiner, exercise: ExerciseKey, stated: CallSettings | None) -> ExerciseResult:
    if problem := examiner.submission.problem:
        return examiner.refuse(exercise, "missing" if problem == NO_FILES else "error", problem)
    try:
        with np.errstate(all="ignore"):
            return examiner.grade(exercise, stated_call(exercise.call, stated))
    except Exception as error:
        _log.debug("grading %s for %s failed", exercise.id, examiner.student, exc_info=True)
        result = examiner.refuse(exercise, "review", refusals.grader_fault(error))
        return result.model_copy(update={"retry": True})
