"""What `run_autograder` runs: `python -m grader.ci.gradescope.autograder ROOT [--prepare]`."""

import json
import sys
import time
import traceback
from pathlib import Path
from typing import Any

from grader.authoring.assignment.loading import load_assignment
from grader.ci.gradescope.container import student_memory_mb, unprivileged_sandbox
from grader.ci.gradescope.lateness import with_penalty
from grader.ci.gradescope.roster import submitters
from grader.ci.single import grade_one
from grader.grading.result.refusals import UNTOUCHED
from grader.key.cache import key_for
from grader.language import language_for
from grader.results import ExerciseResult, Result
from grader.sandbox.protections import DESCRIPTIONS
from grader.storage import write_atomically
from grader.submissions import messages
from grader.text import Text, speaking, tr
from reports.plain import exercise_text
from reports.wording.characters import visible

_FAILED = Text(
    "The grader itself failed. This is not your grade: tell your instructor.",
    "El corrector falló. Esta no es tu calificación: avisa a tu docente.",
)
_PROVISIONAL = Text(
    "This score is provisional: the instructor has to review part of your work.",
    "Esta calificación es provisional: tu docente tiene que revisar parte de tu trabajo.",
)
_OF_READING = messages.UNREADABLE | {
    fault.id
    for fault in (
        *(messages.BROKEN_DEFINITION, messages.NOT_IN_CODE, messages.NEWER_SYNTAX),
        *(messages.MISSING, messages.MISSING_VARIABLE, UNTOUCHED),
    )
}


def main(root: Path, prepare: bool) -> None:
    folder = root / "source" / "assignment"
    with speaking(language_for([str(folder)])):
        if prepare:
            # The key goes into the image's cache, and a broken installation fails the build.
            key_for(load_assignment(folder))
        else:
            _grade(root, folder)


def _grade(root: Path, folder: Path) -> None:
    start = time.monotonic()
    try:
        visibility = json.loads((root / "source" / "autograder.json").read_bytes())["visibility"]
        result = grade_one(
            load_assignment(folder),
            root / "submission",
            hidden=True,
            student=_student(root),
            holders=submitters(root),
            start=lambda: unprivileged_sandbox(root),
            memory=student_memory_mb,
        )
        results = _results(with_penalty(result, root), visibility)
        for name in result.missing_protections:
            print(tr(DESCRIPTIONS[name]))
    except Exception:
        # Only the instructor sees what is printed.
        traceback.print_exc()
        results = {"score": 0, "output": f"{_FAILED.en}\n{_FAILED.es}", "visibility": "visible"}
    results |= {"execution_time": round(time.monotonic() - start), "stdout_visibility": "hidden"}
    write_atomically(root / "results" / "results.json", json.dumps(results, indent=1))


def _student(root: Path) -> str:
    """Of a group, always the same member. It matters for `per_student` and for bindings."""
    try:
        users = json.loads((root / "submission_metadata.json").read_bytes())["users"]
        return min(str(user.get("email") or user["id"]) for user in users)
    except (OSError, ValueError, LookupError, TypeError):
        return "student"


def _results(result: Result, visibility: str) -> dict[str, Any]:
    remarks = [_PROVISIONAL.into(result.language)] * result.needs_review
    remarks += [change.comment for change in result.adjustments]
    remarks += [visible(note.message) for note in result.notes]
    tests = [_test(n, exercise, result) for n, exercise in enumerate(result.exercises, start=1)]
    for test, exercise in zip(tests, result.exercises, strict=True):
        if _was_not_run(exercise) and not _is_left_out(exercise):
            test["visibility"] = "visible"
    return {
        "score": result.score,
        "output": "\n\n".join(remarks),
        "output_format": "text",
        "visibility": "visible" if all(map(_was_not_run, result.exercises)) else visibility,
        "tests": tests,
    }


def _was_not_run(exercise: ExerciseResult) -> bool:
    """Its result comes from reading the files alone. It tells of nothing hidden, and is never withheld."""
    causes = {found.id for found in exercise.diagnoses}
    return bool(causes) and causes <= _OF_READING and not exercise.cases


def _is_left_out(exercise: ExerciseResult) -> bool:
    """As the student well knows. A misspelt name, which they do not, has a place."""
    return exercise.status == "missing" and not any(
        found.location and found.id != UNTOUCHED.id for found in exercise.diagnoses
    )


def _test(number: int, exercise: ExerciseResult, result: Result) -> dict[str, Any]:
    return {
        "number": str(number),
        "name": f"{exercise.title} ({exercise.id})",
        "score": exercise.score,
        "max_score": exercise.max_score,
        "status": "passed" if exercise.status == "passed" else "failed",
        "output": exercise_text(exercise.model_dump(mode="json"), result.language),
        "output_format": "text",
    }


if __name__ == "__main__":
    main(Path(sys.argv[1]), "--prepare" in sys.argv[2:])
