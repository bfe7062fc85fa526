"""The class as the sheets beside an assignment give it, for commands that keep no record."""

from pathlib import Path

from grader.authoring.assignment.loading import Assignment
from grader.authoring.deal import Holders
from grader.course.identity.holders import holders_named
from grader.course.identity.people import Person
from grader.course.identity.students import Class, Membership, Student
from grader.course.sheets.inputs import Inputs
from grader.errors import InputError
from grader.text import tr


def enrolled(assignment: Assignment, roster: Path | None = None) -> Class:
    inputs = Inputs.read(assignment, roster=roster)
    teams = [Membership(d.student, d.value, False) for d in inputs.decisions if d.kind == "team"]
    return Class(inputs.people, [], {}, teams, has_folders=False)


def student_named(members: Class, written: str) -> Student:
    """One on the roster. Without a roster, any id will do."""
    if not members.students and written.strip():
        return Student(written, Person(id=written.strip()), is_enrolled=False)
    if len(meant := members.named(written)) != 1:
        raise InputError(
            tr(
                f"{written!r} is not the id, address or name of one student on the roster.",
                f"{written!r} no es el id, el correo ni el nombre de un único estudiante de la lista.",
            )
        )
    return meant[0]


def holders_for(assignment: Assignment, author: str) -> Holders:
    """For work that is graded by itself."""
    return holders_named(enrolled(assignment), [[author]])
