"""What a visitor may know of the attempts, for the pages and the API alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from grader.course.record.attempts import StoredAttempt
from grader.course.record.set_aside import AsideUpload
from grader.course.translation import translated
from grader.results import Note, Result
from grader.service.served_assignment import ServedAssignment
from grader.service.web.access import Visitor
from grader.text import Language, Text

Status = Literal["queued", "grading", "graded"]

NO_WORK = Text(
    "No work for this assignment could be read in this upload. It used no attempt and replaced nothing.",
    "En esta entrega no se pudo leer trabajo de esta tarea. No gastó ningún intento ni reemplazó nada.",
)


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
    language: Language | None = None,
) -> Attempt:
    """During a regrade, the earlier result stands."""
    result = visitor.service.result_for(
        visitor.id, submission, student=student, brief=brief, language=language
    )
    is_grading = visitor.service.scheduler.is_grading(submission.id)
    return Attempt(submission, "graded" if result else "grading" if is_grading else "queued", result, counts)


def history(visitor: Visitor, offering: ServedAssignment, student: str) -> list[Attempt]:
    """The oldest first, with results in brief."""
    submissions = visitor.service.attempts.of_owners(offering.name, offering.owners(student))
    chosen = counted(visitor, offering, student, submissions)
    return [
        attempt(visitor, each, student=student, brief=True, counts=each is chosen) for each in submissions
    ]


def counted(
    visitor: Visitor, offering: ServedAssignment, student: str, submissions: Sequence[StoredAttempt]
) -> StoredAttempt | None:
    if is_best_secret(visitor, offering):
        return None
    return offering.book.standing(offering.book.student(student), submissions).counted


def is_best_secret(visitor: Visitor, offering: ServedAssignment) -> bool:
    """Which is the best would tell of the hidden cases."""
    return visitor.service.withholds(visitor.id, offering) and offering.settings.service.counts == "best"


def set_aside(visitor: Visitor, upload_id: str) -> AsideUpload | None:
    """The upload of this id, if it held no work and is theirs to see."""
    found = visitor.service.record.set_aside.find(upload_id)
    offering = visitor.service.offerings.get(found.assignment) if found and not found.is_held else None
    return (
        found
        if found and offering and (visitor.is_marker or found.student in offering.owners(visitor.id))
        else None
    )


def why_set_aside(visitor: Visitor, upload: AsideUpload, language: Language | None = None) -> Result:
    """As the result that it would have had. No code was run for it, so it is never withheld."""
    offering, result = visitor.offering(upload.assignment), visitor.service.record.set_aside.result(upload)
    if language and language != result.language:
        result = translated(result, result.glossary).model_copy(update={"language": language})
    result.notes.insert(0, Note(id="not_an_attempt", message=NO_WORK.into(result.language)))
    student = offering.book.student(upload.student)
    own = {"student": student.id, "name": student.name, "submitted_at": offering.local(upload.received)}
    return result.model_copy(update=own)
