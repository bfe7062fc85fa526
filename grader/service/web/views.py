"""What a visitor may know of the attempts, for the pages and the API alike."""

from dataclasses import dataclass
from typing import Literal

from grader.course.record.attempts import StoredAttempt
from grader.results import Result
from grader.service.served_assignment import ServedAssignment
from grader.service.web.access import Visitor

Status = Literal["queued", "grading", "graded"]


@dataclass(frozen=True)
class Attempt:
    submission: StoredAttempt
    status: Status
    result: Result | None
    counts: bool = False


def attempt(
    visitor: Visitor,
    submission: StoredAttempt,
    *,
    student: str | None = None,
    brief: bool = False,
    counts: bool = False,
) -> Attempt:
    """During a regrade, the earlier result stands."""
    result = visitor.service.result_for(visitor.id, submission, student=student, brief=brief)
    is_grading = visitor.service.scheduler.is_grading(submission.id)
    return Attempt(submission, "graded" if result else "grading" if is_grading else "queued", result, counts)


def history(visitor: Visitor, offering: ServedAssignment, student: str) -> list[Attempt]:
    """The oldest first, with results in brief."""
    submissions = visitor.service.attempts.of_owners(offering.name, offering.owners(student))
    # Which is the best would tell of the hidden cases.
    is_secret = visitor.service.withholds(visitor.id, offering) and offering.settings.service.counts == "best"
    counted = (
        None if is_secret else offering.book.standing(offering.book.student(student), submissions).counted
    )
    return [
        attempt(visitor, each, student=student, brief=True, counts=each is counted) for each in submissions
    ]
