"""With `per_student`, the autograder carries the roster, to know whose numbers a submission is for."""

import json
from contextlib import suppress
from pathlib import Path

from grader.authoring.assignment.loading import Assignment
from grader.authoring.deal import Holders
from grader.course.enrolled import enrolled
from grader.course.identity.holders import holders_named
from grader.course.identity.people import Person
from grader.course.identity.students import Class

ROSTER_FILE = "roster.json"


def packed_roster(assignment: Assignment) -> list[dict[str, object]]:
    """Only the ids and the teams, and nothing where no statement depends on the student."""
    from grader.by_hand.assigned import problems_in

    if not (assignment.settings.per_student and problems_in(assignment.settings, assignment.plugins)):
        return []
    students = enrolled(assignment).students.values()
    return [s.person.model_dump(include={"id", "email", "aliases"}) | {"team": s.team} for s in students]


def submitters(root: Path) -> Holders:
    """Gradescope knows each by an email address, and may know the school's id."""
    people, users = [], []
    with suppress(OSError, ValueError, LookupError, TypeError):
        users = json.loads((root / "submission_metadata.json").read_bytes())["users"]
        people = [Person(**row) for row in json.loads((root / "source" / ROSTER_FILE).read_bytes())]
    authors = [[str(user[sign]) for sign in ("email", "sid") if user.get(sign)] or ["?"] for user in users]
    return holders_named(Class(people, [], {}, [], has_folders=False), authors or [["?"]])
