"""Which folders of reports a gradebook calls for, and whether those on disk still show it."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from grader.course.batch.folder import ASSIGNMENT, STUDENTS, TEAMS, ClassFolder, Published
from grader.course.gradebook import Gradebook, Standing
from grader.course.policy.adjusting import Terms
from grader.course.record.attempts import StoredAttempt
from grader.results import Result


class View(NamedTuple):
    """The reports of one student, or of a team as its LMS knows it."""

    place: str
    """Its folder, from that of the class."""
    source: StoredAttempt | Result
    """The attempt that counts, or the result of having none."""
    terms: Terms

    @property
    def content(self) -> str:
        """Changes with whatever the reports show."""
        source = self.source
        shown = (
            source.exercises[:1]
            if isinstance(source, Result)
            else (source.id, source.version, source.answered)
        )
        late = self.terms.late and self.terms.late.model_dump_json()
        return hashlib.sha256(ascii((shown, late, replace(self.terms, late=None))).encode()).hexdigest()


def student_view(book: Gradebook, standing: Standing, attempt: StoredAttempt | None) -> View:
    student = standing.student
    return View(f"{STUDENTS}/{student.id}", attempt or book.absence(student), book.terms(student, attempt))


def views(book: Gradebook, standings: Sequence[Standing]) -> Iterator[View]:
    own = [student_view(book, standing, standing.counted) for standing in standings]
    yield from own
    members: dict[str, list[View]] = {}
    for standing, view in zip(standings, own, strict=True):
        members.setdefault(standing.student.team.casefold(), []).append(view)
    for handin, team in book.members.team_handins.items():
        if shared := members.get(team.casefold()):
            # All of the members read it, so it has only what holds for all.
            _, source, first = shared[0]
            overrides = tuple(o for o in first.overrides if all(o in view.terms.overrides for view in shared))
            days = min(view.terms.days_late for view in shared)
            yield View(f"{TEAMS}/{handin}", source, Terms(handin, team, overrides, first.late, days))


def outdated_reports(folder: ClassFolder, book: Gradebook) -> list[str]:
    """The students whose reports are not what the record now makes of their results."""
    published = folder.published()
    standings = [] if book.rules.is_frozen else book.standings(folder.record.attempts.of_class(ASSIGNMENT))
    shown = ((each.student.label, student_view(book, each, each.counted)) for each in standings)
    return [label for label, view in shown if published.get(view.place, Published()).content != view.content]
