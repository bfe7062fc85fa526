"""With `per_student`, whose handout some work comes from."""

from collections.abc import Iterable, Sequence

from grader.authoring.assignment.loading import Assignment
from grader.authoring.deal import Holders
from grader.course.identity.people import folded
from grader.course.identity.students import Class, Student


def holders_in(assignment: Assignment, members: Class, owner: str) -> Holders | None:
    """For the attempts that are kept under this id. None where the whole class has the same numbers."""
    if not assignment.settings.per_student:
        return None
    readers = sorted(members.readers.get(owner, ()), key=lambda student: student.id != owner)
    return _holders(readers, [] if readers else [owner])


def holders_named(members: Class, authors: Sequence[Sequence[str]]) -> Holders:
    """For work by these authors, each given by any of their ids and addresses."""
    known = [next(filter(None, map(members.named, names)), []) for names in authors]
    strangers = (name for names, found in zip(authors, known, strict=True) if not found for name in names)
    readers = {s.id: s for found in known for one in found for s in (one, *members.team_of(one))}
    return _holders(list(readers.values()), list(strangers))


def own_holder(student: Student) -> Holders:
    """For the statement that a student is given, which is their own even in a team."""
    return Holders((next(iter(_ids(student))),), True)


def _holders(readers: Sequence[Student], strangers: Sequence[str]) -> Holders:
    ids = [*(id for student in readers for id in _ids(student)), *map(folded, strangers)]
    is_alone = len(readers) == 1 and not strangers and not any(map(readers[0].is_groups, readers[0].handins))
    return Holders(tuple(dict.fromkeys(ids)), is_alone and readers[0].is_enrolled)


def _ids(student: Student) -> Iterable[str]:
    """The roster's id, and then those that an earlier roster or `release --student` may have had."""
    person = student.person
    handins = () if student.is_enrolled else (student.id,)
    return map(folded, filter(None, (person.id, *person.aliases, person.email, *handins)))
