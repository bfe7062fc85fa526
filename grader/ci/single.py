"""Grades one submission to an assignment, as the pytest plug-in and the autograder do."""

from pathlib import Path

from grader.authoring.assignment.bindings import load_bindings
from grader.authoring.assignment.loading import Assignment
from grader.grading.pipeline import grade_upload
from grader.key.cache import key_for
from grader.results import Result
from grader.sandbox.runner import Sandbox
from grader.submissions.uploads import read_upload


def grade_one(
    assignment: Assignment, submission: Path, *, hidden: bool, student: str | None = None
) -> Result:
    """By default the student's id is the submission's name."""
    upload = read_upload(submission, student)
    bindings = load_bindings(assignment).get(upload.student)
    with Sandbox() as sandbox:
        key = key_for(assignment, public=not hidden, student=upload.student)
        return grade_upload(key, upload, sandbox, bindings=bindings)
