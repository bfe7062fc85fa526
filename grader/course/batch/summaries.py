"""The little that is kept in memory about each student: enough for the class page and `grades.csv`."""

from array import array
from dataclasses import dataclass, replace

from grader.course.similarity import Sketch, sketch
from grader.results import Diagnosis, ExerciseResult, Note, Result


@dataclass(frozen=True)
class Summary:
    result: Result
    """Without evidence, checks, plots or source."""
    sketches: dict[str, Sketch]

    def sharing(self, seen: dict[str, ExerciseResult]) -> "Summary":
        """Most of a class has the same outcome in an exercise, and can hold one copy of it."""
        exercises = [seen.setdefault(e.model_dump_json(), e) for e in self.result.exercises]
        return replace(self, result=self.result.model_copy(update={"exercises": exercises}))


def summarise(result: Result) -> Summary:
    brief = result.model_copy(update={"exercises": list(map(_brief, result.exercises)), "notes": []})
    attempted = (e for e in result.exercises if e.source and e.status != "missing")
    return Summary(brief, {e.id: array("I", sketch(e.source)) for e in attempted})


def _brief(exercise: ExerciseResult) -> ExerciseResult:
    reasons = exercise.notes if exercise.status == "review" else []
    return ExerciseResult(
        id=exercise.id,
        title=exercise.title,
        score=exercise.score,
        max_score=exercise.max_score,
        status=exercise.status,
        diagnoses=[Diagnosis(id=d.id, message=d.message, misprint=d.misprint) for d in exercise.diagnoses],
        notes=[Note(id=note.id, message=note.message) for note in reasons],
    )
