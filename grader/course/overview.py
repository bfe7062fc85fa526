"""What the class page is made from."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from grader.course.gradebook import Gradebook, Standing
from grader.course.policy.lateness import due_time
from grader.course.record.attempts import Attempts
from grader.course.similarity import MOST_PAIRS, Sketch, similar_pairs
from grader.results import ExerciseResult
from reports.data import Data
from reports.digest.similar import groups_of

_GROUPS_WITH_CODE, _STUDENTS_WITH_CODE = 30, 6
"""What a page that holds the code itself has room for."""


def overview(
    title: str,
    language: str,
    standings: Sequence[Standing],
    references: Mapping[str, Sketch],
    warnings: Sequence[str],
    book: Gradebook | None = None,
    attempts: Attempts | None = None,
) -> Data:
    """With the book it has the extensions, and with the attempts the code of similar work."""
    distinct = {id(exercise): exercise for each in standings for exercise in each.result.exercises}
    exercises = {key: exercise_data(exercise) for key, exercise in distinct.items()}
    results = [result_data(each, book, lambda exercise: exercises[id(exercise)]) for each in standings]
    similar = resemblances(work_of(standings), references)
    if attempts:
        code = Code(attempts, standings)
        for group in similar["groups"][:_GROUPS_WITH_CODE]:
            group["sources"] = code.of(group["students"][:_STUDENTS_WITH_CODE], group["exercises"])
    return {"title": title, "language": language, "warnings": warnings, "results": results, **similar}


def exercise_data(exercise: ExerciseResult) -> dict[str, Any]:
    return exercise.model_dump(exclude_defaults=True)


def result_data(
    standing: Standing, book: Gradebook | None, exercise: Callable[[ExerciseResult], Data]
) -> Data:
    student, result = standing.student, standing.result
    due = book.due(student) if book and book.extension(student) else None
    return result.model_dump(mode="json", exclude={"exercises"}) | {
        "needs_review": result.needs_review,
        "team": student.team,
        "has_time_left": standing.has_time_left,
        "is_queued": any(attempt.is_waiting for attempt in standing.attempts),
        "extended_until": due.isoformat() if book and due and due != due_time(book.rules.deadline) else None,
        "exercises": list(map(exercise, result.exercises)),
    }


def work_of(standings: Sequence[Standing]) -> dict[str, dict[str, Sketch]]:
    """Teammates have the same work, and must not be listed as copies of each other."""
    authors = {each.counted.id: each for each in reversed(standings) if each.counted}
    return {each.student.id: each.sketches for each in reversed(authors.values())}


def resemblances(work: Mapping[str, Mapping[str, Sketch]], references: Mapping[str, Sketch]) -> Data:
    pairs = similar_pairs(work, references, most=None)
    return {"similar": pairs[:MOST_PAIRS], "groups": groups_of(pairs)}


class Code:
    """What was graded in the attempts that count. Each result is read once."""

    def __init__(self, attempts: Attempts, standings: Sequence[Standing]) -> None:
        self._attempts = attempts
        self._counted = {each.student.id: each.counted for each in standings}
        self._read: dict[str, dict[str, str]] = {}

    def of(self, students: Sequence[str], exercises: Sequence[str]) -> dict[str, dict[str, str]]:
        """By exercise, then by student."""
        for student in students:
            if student not in self._read:
                counted = self._counted.get(student)
                result = self._attempts.result(counted) if counted else None
                self._read[student] = {e.id: e.source for e in result.exercises} if result else {}
        return {name: {key: self._read[key].get(name, "") for key in students} for name in exercises}
