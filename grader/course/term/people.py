"""Who is who across assignments whose rosters may differ, or which have none."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from grader.course import notices
from grader.course.gradebook import Standing
from grader.course.identity.directory import Directory, Match, called
from grader.course.identity.people import Person, folded
from grader.course.identity.students import Student
from grader.text import Text, tr

_BY_NAME = Text(
    "Taken for one person by their name, although their id differs between assignments",
    "Se tomaron por la misma persona por su nombre, aunque su id cambia entre tareas",
)
_IN_DOUBT = Text(
    "These may be someone who has another row, so what they lack is no 0",
    "Podrían ser alguien que tiene otra fila, así que lo que les falta no cuenta como un 0 definitivo",
)
_HOW_TO_JOIN = Text(
    "Grade those assignments with one roster, and use `optgrade match`.",
    "Califica esas tareas con una misma lista del grupo y usa `optgrade match`.",
)


@dataclass
class Member:
    """One person throughout the term."""

    id: str
    descriptions: list[Person]
    standings: dict[int, Standing] = field(default_factory=dict)
    """By the position of the assignment."""
    is_in_doubt: bool = False

    @property
    def name(self) -> str:
        return next(filter(None, (person.known_name for person in self.descriptions)), "")

    @property
    def email(self) -> str:
        return next(filter(None, (person.email for person in self.descriptions)), "")

    @property
    def label(self) -> str:
        return called(self.id, self.name)


class Members:
    """`roster` comes first, then those on each assignment's own, then hand-ins that were on none."""

    def __init__(self, classes: Sequence[Sequence[Standing]], roster: Sequence[Person] = ()) -> None:
        self.members: dict[str, Member] = {}
        self._exactly: dict[Person, Member] = {}
        self._renamed: dict[str, None] = {}
        for person in roster:
            self._exactly[person] = self._new(person)
        self.listed = list(self.members.values())
        """Those of `roster`."""
        for is_enrolled in (True, False):
            for position, standings in enumerate(classes):
                self._take(position, [s for s in standings if s.student.is_enrolled == is_enrolled])

    def warnings(self) -> list[str]:
        doubtful = (member.label for member in self.members.values() if member.is_in_doubt)
        return [
            *notices.listing(tr(_BY_NAME), self._renamed),
            *notices.listing(tr(_IN_DOUBT), doubtful, tr(_HOW_TO_JOIN)),
        ]

    def _take(self, position: int, standings: Sequence[Standing]) -> None:
        unknown = []
        for standing in standings:
            if (member := self._exactly.get(standing.student.person)) and position not in member.standings:
                self._join(member, position, standing)
            else:
                unknown.append(standing)
        if not unknown:
            return
        free = (member for member in self.members.values() if position not in member.standings)
        directory = Directory((member.id, person) for member in free for person in member.descriptions)
        matches = [_found(directory, standing.student) for standing in unknown]
        by_id = {match.key for match in matches if not match.is_by_name}
        matches = [Match() if match.is_by_name and match.key in by_id else match for match in matches]
        claims, suspects = Counter(match.key for match in matches), []
        for standing, match in zip(unknown, matches, strict=True):
            person = standing.student.person
            if match.key and claims[match.key] == 1:
                member = self.members[match.key]
                if match.is_by_name and person.name and not person.lms and _has_other_id(member, person):
                    self._renamed[f"{member.label}, {person.id}"] = None
            else:
                member = self._new(person, standing.student.key)
                suspects.append((member, [match.key] if match.key else match.suspects))
            self._join(member, position, standing)
        for member, keys in suspects:
            for other in (self.members[key] for key in keys):
                if position not in other.standings:
                    member.is_in_doubt = other.is_in_doubt = True

    def _new(self, person: Person, key: str = "") -> Member:
        lasting = (*person.aliases, person.email) if person.lms == "moodle" else ()
        key = next(filter(None, (*lasting, key, person.id)))
        while key in self.members:
            key += "_"
        return self.members.setdefault(key, Member(key, [person.without_moodle_id()]))

    def _join(self, member: Member, position: int, standing: Standing) -> None:
        member.standings[position] = standing
        # Under blind marking, the same number is another person in each assignment.
        if (person := standing.student.person).lms != "moodle" or person.known_name:
            self._exactly[person] = member
        member.descriptions += [p for p in _descriptions(standing.student) if p not in member.descriptions]


def _descriptions(student: Student) -> list[Person]:
    return [person.without_moodle_id() for person in student.descriptions()]


def _found(directory: Directory, student: Student) -> Match:
    """By the first description that says anything."""
    matches = (directory.match([person])[0] for person in _descriptions(student))
    return next((match for match in matches if match.key or match.suspects), Match())


def _has_other_id(member: Member, person: Person) -> bool:
    """A file's name is no id."""
    ids = {folded(known.id) for known in member.descriptions if known.name and not known.lms and known.id}
    return bool(ids) and folded(person.id) not in ids
