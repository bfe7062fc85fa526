"""Which attempt counts, and what it is worth after overrides and the late penalty."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from grader.course.similarity import Sketch, similar_pairs
from grader.results import Result
from grader.service.served_assignment import ServedAssignment
from grader.service.submissions import StoredUpload
from reports.data import Data


class Standing(NamedTuple):
    submission: StoredUpload | None
    """The attempt that counts. None while the student has no graded one."""
    result: Result
    """Without evidence, checks, plots or source."""
    sketches: dict[str, Sketch]


def settled(offering: ServedAssignment, result: Result) -> Result:
    """With the roster's name, and today's overrides and late penalty. Stored results have none of these."""
    entry = offering.students.get(result.student)
    return offering.records.adjust(result.model_copy(update={"name": entry.name}) if entry else result)


def standing(offering: ServedAssignment, student: str, attempts: Sequence[StoredUpload]) -> Standing:
    graded = [(attempt, attempt.summary) for attempt in attempts if attempt.summary]
    if not graded:
        return Standing(None, settled(offering, offering.absence.model_copy(update={"student": student})), {})
    attempt, summary = graded[-1]
    if offering.settings.service.counts == "best" and len(graded) > 1:
        attempt, summary = max(reversed(graded), key=lambda pair: _merit(offering, pair[1].result))
    return Standing(attempt, settled(offering, summary.result), summary.sketches)


def standings(offering: ServedAssignment, submissions: Iterable[StoredUpload]) -> list[Standing]:
    """One for each student on the roster."""
    attempts = defaultdict(list)
    for submission in submissions:
        attempts[submission.student].append(submission)
    return [standing(offering, student, attempts[student]) for student in offering.students]


def overview(offering: ServedAssignment, everyone: Sequence[Standing], language: str) -> Data:
    """What the class page is made from."""
    return {
        "title": offering.title,
        "language": language,
        "results": [
            s.result.model_dump(mode="json") | {"needs_review": s.result.needs_review} for s in everyone
        ],
        "similar": similar_pairs({s.result.student: s.sketches for s in everyone}, offering.references),
    }


def _merit(offering: ServedAssignment, result: Result) -> tuple[float, bool, float]:
    """An undecided attempt that may yet be the best is taken for it, so that the instructor has to look."""
    hoped = [
        e.model_copy(update={"score": e.max_score}) if e.status == "review" else e for e in result.exercises
    ]
    at_best = result.model_copy(update={"exercises": hoped, "score": round(sum(e.score for e in hoped), 6)})
    adjusted = offering.records.adjust(at_best)
    return adjusted.score, not adjusted.needs_review, result.score
