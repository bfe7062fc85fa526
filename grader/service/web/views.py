"""What a visitor may know of the attempts, for the pages and the API alike."""

from dataclasses import dataclass
from typing import Literal

from grader.results import Result
from grader.service.counted_attempt import standing
from grader.service.served_assignment import ServedAssignment
from grader.service.submissions import StoredUpload
from grader.service.web.access import Visitor

Status = Literal["queued", "grading", "graded"]


@dataclass(frozen=True)
class Attempt:
    submission: StoredUpload
    status: Status
    result: Result | None
    counts: bool = False


def attempt(
    visitor: Visitor, submission: StoredUpload, *, brief: bool = False, counts: bool = False
) -> Attempt:
    """During a regrade, the earlier result stands."""
    result = visitor.course.result_for(visitor.id, submission, brief=brief)
    is_grading = visitor.course.scheduler.is_grading(submission.id)
    return Attempt(submission, "graded" if result else "grading" if is_grading else "queued", result, counts)


def history(visitor: Visitor, offering: ServedAssignment, student: str) -> list[Attempt]:
    """The oldest first, with results in brief."""
    submissions = visitor.course.submissions.of_student(offering.name, student)
    # Which is the best would tell of the hidden cases.
    is_secret = visitor.course.withholds(visitor.id, offering) and offering.settings.service.counts == "best"
    counted = None if is_secret else standing(offering, student, submissions).submission
    return [attempt(visitor, each, brief=True, counts=each is counted) for each in submissions]
