"""Grades one submission to an assignment, as the pytest plug-in and the autograder do."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path

from grader.authoring.assignment.bindings import load_bindings
from grader.authoring.assignment.loading import Assignment
from grader.authoring.deal import Holders
from grader.course.enrolled import holders_for
from grader.grading.pipeline import grade_upload
from grader.key.cache import key_for
from grader.results import Result
from grader.sandbox.runner import Sandbox
from grader.submissions.uploads import read_upload


def grade_one(
    assignment: Assignment,
    submission: Path,
    *,
    hidden: bool,
    student: str | None = None,
    holders: Holders | None = None,
    start: Callable[[], AbstractContextManager[Sandbox]] = Sandbox,
    memory: Callable[[int], int] = int,
) -> Result:
    """By default the student's id is the submission's name. `memory` may lower the megabytes allowed."""
    upload = read_upload(submission, student)
    bindings = load_bindings(assignment).get(upload.student)
    if hidden and assignment.settings.per_student:
        holders = holders or holders_for(assignment, student or upload.name)
    with start() as sandbox:
        key = key_for(assignment, public=not hidden, student=upload.student, holders=holders)
        key = replace(key, memory_mb=memory(key.memory_mb))
        return grade_upload(key, upload, sandbox, bindings=bindings)
