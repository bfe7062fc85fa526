"""Whom each row of an LMS's sheet is about, and what the sheet adds to what the record knows."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from grader.course.gradebook import Gradebook
from grader.course.identity.directory import Directory, Match
from grader.course.identity.people import Person, run_together
from grader.course.identity.students import Student, directory_of
from grader.course.record.decisions import Decision
from grader.text import tr


@dataclass
class Placement:
    students: dict[int, Student] = field(default_factory=dict)
    """By the position of the row among those that were given."""
    reasons: dict[int, str] = field(default_factory=dict)
    """Why a row has no student, where there is more to say than that none fits."""
    links: list[Decision] = field(default_factory=list)
    """Hand-ins that belonged to nobody on the roster, and that a row shows to be someone's."""
    teams: list[Decision] = field(default_factory=list)
    """Likewise, for a hand-in that bears the name of the row's group."""


def place(book: Gradebook, rows: Sequence[Person]) -> Placement:
    members, placement = book.members, Placement()
    # A team's download carries the group's id, which may equal some participant's.
    groups = {run_together(row.group) for row in rows} - {""}
    teams = [s for s in members.strangers if s.handins[0].lms_folder and run_together(s.name) in groups]
    on_roster = _matches(book, _roster(book, rows), rows)
    off_roster = _matches(book, directory_of(s for s in members.strangers if s not in teams), rows)
    for n, (row, enrolled, stranger) in enumerate(zip(rows, on_roster, off_roster, strict=True)):
        student, other = (book.students[match.key] if match.key else None for match in (enrolled, stranger))
        team = _team_of(row, teams)
        if team and not (student and student.owners):
            if student:
                placement.teams.append(
                    Decision(kind="team", student=student.key, value=row.group, source="hand")
                )
            placement.students[n] = team
        elif student and other and not student.handins:
            placement.links.append(Decision(kind="match", student=student.key, item=other.id, source="hand"))
            placement.students[n] = other
        elif student and other and not (stranger.is_by_name or enrolled.is_by_name):
            placement.reasons[n] = tr(
                f"it fits both {student.label} and the hand-in {other.id!r}",
                f"coincide tanto con {student.label} como con la entrega {other.id!r}",
            )
        elif other and not student and any(_has_own_terms(book, key) for key in enrolled.suspects):
            placement.reasons[n] = enrolled.reason
        elif other and not (stranger.is_by_name and (student or enrolled.reason)):
            placement.students[n] = other
        elif student and (student.owners or not stranger.reason):
            placement.students[n] = student
        elif reason := enrolled.reason or stranger.reason:
            placement.reasons[n] = reason
    return placement


def _has_own_terms(book: Gradebook, key: str) -> bool:
    """Whether a hand-in's grade could change if it turned out to be this student's."""
    student = book.students[key]
    is_timed = book.rules.deadline.late and student.person.submitted_at
    return bool(is_timed or student.team or book.decided(student, "override") or book.extension(student))


def _matches(book: Gradebook, directory: Directory, rows: Sequence[Person]) -> list[Match]:
    """A row that was matched by hand is that person's and nobody else's."""
    named = (book.members.by_key.get(book.members.matched_by_hand(row.lms_label) or "") for row in rows)
    by_hand = {n: student.id for n, student in enumerate(named) if student}
    found = directory.match(rows, by_hand)
    return [match if match.key is None or match.key in directory else Match() for match in found]


def _roster(book: Gradebook, rows: Sequence[Person]) -> Directory:
    enrolled = [student for student in book.students.values() if student.is_enrolled]
    if book.rules.is_served and {row.lms_id for row in rows}.isdisjoint(p.lms_id for p in book.people):
        # The roster may be the worksheet of another assignment.
        return Directory((student.id, student.person.without_moodle_id()) for student in enrolled)
    return directory_of(enrolled)


def _team_of(row: Person, teams: Sequence[Student]) -> Student | None:
    fitting = [team for team in teams if run_together(team.name) == run_together(row.group)]
    fitting = [team for team in fitting if team.name == row.group] or fitting
    return fitting[0] if len(fitting) == 1 else None
