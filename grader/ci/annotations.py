"""GitHub's workflow commands, which put each diagnosis beside its line in a commit or a pull request."""

import os
from collections.abc import Iterator
from pathlib import Path

from grader.results import Result
from reports.digest.student import located_words
from reports.wording.characters import visible
from reports.wording.phrases import phrases_in

_IN_A_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_A_PROPERTY = _IN_A_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def annotations(result: Result, submission: Path) -> Iterator[str]:
    """A notebook's lines are not its file's, so its cell and line stand in the message."""
    words, folder = phrases_in(result.language), submission if submission.is_dir() else submission.parent
    for exercise in result.exercises:
        for diagnosis in exercise.diagnoses:
            if not (location := diagnosis.location):
                continue
            data = diagnosis.model_dump(mode="json")
            properties = {
                "file": _in_the_repository(folder / location.file),
                "title": exercise.title or exercise.id,
            }
            lines = [diagnosis.message, *located_words(data), diagnosis.hint]
            if location.cell is None and location.line:
                properties["line"] = str(location.line)
            else:
                lines.insert(0, f"{words.place(data['location'])}: {location.code.strip()}")
            listed = ",".join(
                f"{name}={visible(value).translate(_IN_A_PROPERTY)}" for name, value in properties.items()
            )
            message = visible("\n".join(filter(None, lines))).translate(_IN_A_MESSAGE)
            yield f"::{'notice' if exercise.status == 'review' else 'error'} {listed}::{message}"


def _in_the_repository(path: Path) -> str:
    root, path = Path(os.environ.get("GITHUB_WORKSPACE", "")).resolve(), path.resolve()
    return (path.relative_to(root) if path.is_relative_to(root) else path).as_posix()
