from functools import cache

import pytest

from grader.authoring.assignment.settings import AssignmentSettings, ExerciseSettings
from grader.grading.pipeline import grade_upload
from grader.key.build import build_key
from grader.submissions.uploads import upload_from_bytes


@cache
def _key(exercise, signature, seed):
    chosen = [ExerciseSettings(id=exercise, signature=signature, timeout=1)]
    return build_key(AssignmentSettings(format=1, exercise=chosen, credit={}), seed)


@pytest.fixture(scope="session")
def key_of():
    def key(exercise, signature="prescribed", seed="seed"):
        return _key(exercise, signature, seed)

    return key


@pytest.fixture(scope="session")
def graded(sandbox):
    def grade(key, source, **options):
        return grade_upload(key, upload_from_bytes("ana", "work.py", source.encode()), sandbox, **options)

    return grade
