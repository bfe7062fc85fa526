"""What the class page is made from."""

from collections.abc import Mapping, Sequence

from grader.course.gradebook import Standing
from grader.course.similarity import Sketch, similar_pairs
from reports.data import Data


def overview(
    title: str,
    language: str,
    standings: Sequence[Standing],
    references: Mapping[str, Sketch],
    warnings: Sequence[str],
) -> Data:
    distinct = {id(exercise): exercise for each in standings for exercise in each.result.exercises}
    exercises = {key: exercise.model_dump(exclude_defaults=True) for key, exercise in distinct.items()}
    # Teammates have the same work, and must not be listed as copies of each other.
    authors = {each.counted.id: each for each in reversed(standings) if each.counted}
    return {
        "title": title,
        "language": language,
        "warnings": warnings,
        "results": [
            each.result.model_dump(mode="json", exclude={"exercises"})
            | {
                "needs_review": each.result.needs_review,
                "team": each.student.team,
                "has_time_left": each.has_time_left,
                "exercises": [exercises[id(exercise)] for exercise in each.result.exercises],
            }
            for each in standings
        ],
        "similar": similar_pairs({s.student.id: s.sketches for s in reversed(authors.values())}, references),
    }
