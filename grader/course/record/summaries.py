"""The little of a result that the class page, `grades.csv` and the exports need."""

import functools
import json
import re
from array import array
from dataclasses import dataclass

from grader.course.similarity import Sketch, sketch
from grader.results import Diagnosis, ExerciseResult, Note, Result, WrittenAnswer

_LOGIC = re.compile(r"^\s*(def|class|for|while)\b|\blambda\b[^\"']*:", re.MULTILINE)
"""An answer without any is only data, which all who are right have in common."""


@dataclass(frozen=True)
class Summary:
    result: Result
    """Without evidence, checks, plots, source or what is written in an answer."""
    sketches: dict[str, Sketch]

    @property
    def answers(self) -> dict[str, str]:
        """The digest of each written answer, by its question."""
        return {e.id: e.written.digest for e in self.result.exercises if e.written}

    def dumps(self) -> str:
        sketches = {exercise: list(sketch) for exercise, sketch in self.sketches.items()}
        return json.dumps([self.result.model_dump(mode="json", exclude_defaults=True), sketches])


@functools.lru_cache(maxsize=5_000)
def read_summary(text: str) -> Summary:
    result, sketches = json.loads(text)
    result["exercises"] = [_exercise(json.dumps(exercise)) for exercise in result["exercises"]]
    return Summary(Result.model_validate(result), {name: array("I", runs) for name, runs in sketches.items()})


@functools.lru_cache(maxsize=5_000)
def _exercise(text: str) -> ExerciseResult:
    """Most of a class has the same outcome in an exercise, and holds one copy of it."""
    return ExerciseResult.model_validate_json(text)


def result_json(result: Result) -> bytes:
    try:
        return result.model_dump_json().encode()
    except ValueError:
        # A notebook may hold half of a surrogate pair, which UTF-8 cannot.
        return json.dumps(result.model_dump(), ensure_ascii=False, default=str).encode(errors="replace")


def summarise(result: Result) -> Summary:
    exercises = list(map(_brief, result.exercises))
    brief = result.model_copy(update={"exercises": exercises, "notes": [], "documents": []})
    attempted = (e for e in result.exercises if _LOGIC.search(e.source) and e.status != "missing")
    return Summary(brief, {e.id: array("I", sketch(e.source)) for e in attempted})


def _brief_diagnosis(found: Diagnosis) -> Diagnosis:
    location = found.location if found.repair else None
    return Diagnosis(
        id=found.id, message=found.message, misprint=found.misprint, location=location, repair=found.repair
    )


def _brief(exercise: ExerciseResult) -> ExerciseResult:
    reasons = exercise.notes if exercise.status == "review" else []
    return ExerciseResult(
        id=exercise.id,
        title=exercise.title,
        score=exercise.score,
        max_score=exercise.max_score,
        status=exercise.status,
        retry=exercise.retry,
        written=exercise.written and WrittenAnswer(digest=exercise.written.digest),
        diagnoses=[_brief_diagnosis(diagnosis) for diagnosis in exercise.diagnoses],
        notes=[Note(id=note.id, message=note.message) for note in reasons],
    )
