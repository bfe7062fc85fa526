"""Grades work against the handout's key of public cases."""

import dataclasses
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from grader.authoring.assignment.settings import CallSettings
from grader.authoring.question import QuestionKey
from grader.errors import InputError
from grader.grading.pipeline import grade_upload
from grader.key.model import ExerciseKey, Key
from grader.results import Note, Result
from grader.sandbox.runner import Sandbox
from grader.submissions.formats import is_named_as_code
from grader.submissions.uploads import Upload, read_upload
from grader.text import Text
from reports.digest.student import is_form_only
from reports.plain import exercise_text
from reports.wording.characters import visible
from reports.wording.figures import score_out_of
from reports.wording.phrases import phrases_in

KEY_FILE = "key.json"

_NO_FILE = Text("{path}: there is no such file or folder.", "{path}: no existe ese archivo ni esa carpeta.")
_NO_EXERCISE = Text(
    "This assignment has no exercise `{name}`. It has: {known}.",
    "Esta tarea no tiene ningún ejercicio `{name}`. Tiene estos: {known}.",
)
_NO_REPLAY = Text(
    "If your function chooses its own steps, the final grading replays them with the reference solution. "
    "The self-check does not hold that solution, so it skips the replay.",
    "Si tu función elige sus propios pasos, la corrección final los reproduce con la solución de "
    "referencia. La autoevaluación no incluye esa solución, así que omite esa parte.",
)


@dataclass(frozen=True)
class Practice:
    """A handout's key of public cases, and the sandbox to check work with."""

    key: Key
    handout: Path
    sandbox: Sandbox
    runtime: Path

    @staticmethod
    def load(runtime: Path, handout: Path, sandbox: Sandbox) -> "Practice":
        return Practice(Key.loads((runtime / KEY_FILE).read_bytes()), handout, sandbox, runtime)

    def say(self, text: Text, **values: object) -> str:
        return text.format(**values).into(self.key.language)

    def read(self, path: Path) -> Upload:
        """The upload at a path. One that the working folder lacks is looked for in the handout's."""
        for place in (path.expanduser(), self.handout / path):
            if os.path.exists(place):  # noqa: PTH110 - unlike Path.exists, it never raises
                return read_upload(place)
        raise InputError(self.say(_NO_FILE, path=path))

    def exercise(self, name: str) -> QuestionKey:
        """The question with this id, or whose answer has this name."""
        exercises = self.key.exercises
        known = {e.answer_name: e for e in exercises} | {e.id: e for e in exercises}
        if name not in known:
            raise InputError(self.say(_NO_EXERCISE, name=name, known=", ".join(e.id for e in exercises)))
        return known[name]

    def grade(
        self, upload: Upload, only: Sequence[str] = (), bindings: Mapping[str, CallSettings] | None = None
    ) -> Result:
        chosen = {self.exercise(name).id for name in only}
        exercises = tuple(e for e in self.key.exercises if e.id in chosen or not chosen)
        key = dataclasses.replace(self.key, exercises=exercises)
        result = grade_upload(key, upload, self.sandbox, bindings=bindings)
        result.files = [name for name in result.files if is_named_as_code(name) and name != "check.py"]
        # The code is the student's own, so how well it was contained is of no interest.
        result.missing_protections = []
        # Nor is their own text shown back to them, which would take libraries that they may lack.
        result.documents = []
        for answer in filter(None, (exercise.written for exercise in result.exercises)):
            answer.cells = []
        if any(isinstance(e, ExerciseKey) and e.call.free for e in exercises):
            result.notes.append(Note(id="replay_skipped", message=self.say(_NO_REPLAY)))
        return result


def plain_report(result: Result) -> str:
    """The report as plain text, for where neither rich nor HTML can be had."""
    words, data = phrases_in(result.language), result.model_dump(mode="json")
    blocks = [f"{words.gettext('Note')}: {visible(note.message)}" for note in result.notes]
    blocks += [exercise_text(exercise, result.language) for exercise in data["exercises"]]
    if not is_form_only(data):
        blocks += [f"{words.gettext('Score')}: {score_out_of(data)}", words.public_only]
    return "\n\n".join(blocks)
