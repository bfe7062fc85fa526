"""Grades source text against real keys, and reads the solvers of `solvers/`."""

import functools
import tomllib
from pathlib import Path
from typing import NamedTuple

from grader.authoring.assignment.settings import AssignmentSettings, ExerciseSettings
from grader.grading.pipeline import grade_upload
from grader.key.build import build_key
from grader.submissions.uploads import upload_from_bytes

_FILES = {
    path.stem: tomllib.loads(path.read_text("utf-8")) for path in Path(__file__).parent.glob("solvers/*.toml")
}
HELPERS = _FILES.pop("helpers")["code"]
IMPORTS = HELPERS.partition("def ")[0]


class Solver(NamedTuple):
    exercise: str
    style: str
    code: str
    allow: tuple
    status: str
    named: str
    """The first diagnosis."""

    def __str__(self):
        return f"{self.exercise}-{self.style}"


def _solvers():
    for _, exercises in sorted(_FILES.items()):
        for exercise, styles in exercises.items():
            for style, entry in styles.items():
                code, review = entry["code"], entry.get("review", "")
                right = Solver(
                    exercise,
                    style,
                    code,
                    tuple(entry.get("allow", ())),
                    "review" if review else "passed",
                    review,
                )
                yield right
                for number, (old, new, named) in enumerate(entry.get("wrong", ()), start=1):
                    assert old in code, f"{right} lacks {old!r}"
                    yield right._replace(
                        style=f"{style}-{number}", code=code.replace(old, new), status="wrong", named=named
                    )


SOLVERS = {str(solver): solver for solver in _solvers()}


@functools.cache
def key_of(exercise, seed="one", signature="free", allow=()):
    settings = ExerciseSettings(id=exercise, signature=signature, allow=list(allow), timeout=2)
    return build_key(AssignmentSettings(format=1, locate=False, exercise=[settings]), seed)


def upload(code, helpers=HELPERS):
    return upload_from_bytes("ana", "tarea.py", (helpers + code).encode())


def helpers_of(code):
    """Those that it names. Each of the others would be tried as a solver too, when the solver is wrong."""
    named = [one for one in HELPERS.split("\ndef ")[1:] if one.partition("(")[0] in code]
    return IMPORTS + "".join(f"def {one}\n" for one in named)


def grade(sandbox, key, code, helpers=HELPERS, **options):
    [result] = grade_upload(key, upload(code, helpers), sandbox, **options).exercises
    return result


def ids(remarks):
    return [remark.id for remark in remarks]
