"""Grades one student's text on an assignment that is given as TOML."""

import functools
import tomllib

from grader.authoring.assignment.settings import AssignmentSettings
from grader.grading.pipeline import grade_upload
from grader.key.build import build_key
from grader.key.model import Key
from grader.submissions.uploads import Upload


@functools.cache
def key_of(table, seed="a secret"):
    settings = AssignmentSettings.model_validate(tomllib.loads(f"format = 1\n[[exercise]]\n{table}"))
    return Key.loads(build_key(settings, seed).dumps())


def graded(table, code, sandbox, seed="a secret", file="answer.py"):
    upload = Upload("ana", "", {file: code.encode()}, None)
    return grade_upload(key_of(table, seed), upload, sandbox).exercises[0]


def verdict(result):
    """`passed`, or the status with the id of the first diagnosis."""
    return " ".join([result.status, *(found.id for found in result.diagnoses[:1])])
