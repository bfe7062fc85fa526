"""Reads and judges a file of labelled answers."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from grader.authoring.assignment.settings import AssignmentSettings
from grader.key.build import build_key

ANSWERS = Path(__file__).with_name("answers.txt")


class Answer(NamedTuple):
    question: str
    is_right: bool
    parts: list[str]


def read(path):
    question = ""
    for line in Path(path).read_text("utf-8").splitlines():
        if line.startswith("["):
            question = line.strip("[]")
        elif line[:1] in ("+", "-"):
            yield Answer(question, line[0] == "+", line[2:].split(" | "))


@cache
def key_of(question):
    return build_key(AssignmentSettings(format=1, exercise=[{"id": question}]), None).exercises[0]


def judged(key, parts):
    """Its status, and the marks."""
    marks = key.judge(dict(zip(key.form.keys, parts, strict=True)))
    return marks.status or ("passed" if marks.share else "failed"), marks
