"""Which exercises a command is about."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from grader.analysis.submission import Submission
from grader.authoring.assignment.errors import suggestion
from grader.authoring.assignment.loading import Assignment
from grader.authoring.assignment.settings import ExerciseSettings
from grader.errors import InputError
from grader.feedback import Feedback
from grader.key.cache import installed_ids
from grader.submissions.uploads import Upload
from grader.text import Language, Text, tr

_NONE_DEFINED = Text(
    "no function has the name of an exercise. Name one with --exercise; `optgrade list` shows them.",
    "ninguna función tiene el nombre de un ejercicio. Elige uno de `optgrade list` con --exercise.",
)


def narrowed(assignment: Assignment, ids: Sequence[str]) -> Assignment:
    """The assignment with only these of its exercises, or all if none is named."""
    known = [exercise.id for exercise in assignment.settings.exercise]
    for name in ids:
        if name not in known:
            raise InputError(
                tr(
                    f"{assignment.path}: it has no exercise {name!r}. {suggestion(name, known)}",
                    f"{assignment.path}: no tiene el ejercicio {name!r}. {suggestion(name, known)}",
                )
            )
    kept = [exercise for exercise in assignment.settings.exercise if not ids or exercise.id in ids]
    return replace(assignment, settings=assignment.settings.model_copy(update={"exercise": kept}))


def defined_exercises(
    file: Path, upload: Upload, submission: Submission, language: Language
) -> list[ExerciseSettings]:
    """Those that a function is named after or tagged with, even a function that cannot be read."""
    if submission.problem:
        raise InputError(f"{file}: {submission.problem.message.into(language)}")
    functions = submission.functions()
    names = {function.name for function in functions}
    tagged = {function.tag: function.name for function in functions if function.tag}
    written = {
        name.decode()
        for content in upload.files.values()
        for name in re.findall(rb"def +(\w+)", content.replace(b"\0", b""))
    }
    chosen = []
    for name in installed_ids():
        if tagged.get(name, name) != name:
            chosen.append(ExerciseSettings(id=name, function=tagged[name], signature="free"))
        elif name in names or (name in written and _is_broken(submission, name)):
            chosen.append(ExerciseSettings(id=name))
    if not chosen:
        raise InputError(f"{file}: {_NONE_DEFINED.into(language)}")
    return chosen


def _is_broken(submission: Submission, name: str) -> bool:
    found = submission.extract(name)
    return isinstance(found, Feedback) and found.status == "error"
