"""The class of one assignment: each person once, with their team and the hand-ins that count for them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from grader.course.identity.directory import Directory, called
from grader.course.identity.people import Origin, Person, are_alike, run_together, words_of
from grader.course.sheets.csv_files import plain
from grader.submissions.discovery import safe_id
from grader.text import tr

_TEAM_WORDS = ("", "team", "group", "equipo", "grupo")


@dataclass
class Student:
    id: str
    """As in `grades.csv`: that of their own hand-in, or else the roster's."""
    person: Person
    is_enrolled: bool = True
    handins: list[Origin] = field(default_factory=list)
    """Their own."""
    team: str = ""
    owners: list[str] = field(default_factory=list)
    """The ids under which the attempts that count for them are kept, their team's included."""
    doubt: str = ""
    """Why they may have handed something in although nothing counts for them; or why they are no one's."""

    @property
    def name(self) -> str:
        """The roster's, since a file's name or Canvas's `lastfirst` is none. Moodle's own is kept."""
        own = self.handins[0] if self.handins else None
        is_moodles = own and own.lms == "moodle" and own.as_person().known_name
        return own.name if own and (is_moodles or not self.person.name) else self.person.name

    @property
    def key(self) -> str:
        """The id that stays the same whether or not they hand something in."""
        return self.person.id if self.is_enrolled else self.id

    @property
    def label(self) -> str:
        return called(self.id, self.name)

    @property
    def entry(self) -> Origin:
        """Who they are to the LMS."""
        known = self.handins[0] if self.handins else Origin.of(self.person)
        return known.model_copy(update={"student": self.id, "name": self.name})

    def descriptions(self) -> Iterable[Person]:
        yield self.person
        for handin in self.handins:
            claim = handin.as_person()
            yield claim.model_copy(update={"name": ""}) if self.is_groups(handin) else claim

    def is_groups(self, handin: Origin) -> bool:
        """Canvas names a group's work after the group, under one member's id."""
        names = handin.as_person().known_name, self.person.name
        if handin.lms != "canvas" or not self.is_enrolled or not all(names):
            return False
        without_accents = "".join(filter(str.isascii, self.person.name))
        if are_alike(*names) or are_alike(names[0], without_accents):
            return False
        # The roster may call them Bob where Canvas has Robert.
        written = run_together(names[0])
        has_a_name = any(len(word) > 2 and word in written for word in words_of(self.person.name))
        return not has_a_name or not written.isalpha() or any(word in written for word in _TEAM_WORDS[1:])


class Membership(NamedTuple):
    student: str
    team: str
    is_key: bool
    """The student is given by their key, and not as a sheet names them."""


class Class:
    """`matches` gives a student's key for each alias that was matched by hand."""

    def __init__(
        self,
        roster: Sequence[Person],
        handins: Sequence[Origin],
        matches: Mapping[str, str],
        teams: Sequence[Membership],
        *,
        has_folders: bool,
    ) -> None:
        self._matches = matches
        self._meant: dict[str, set[str]] = {}
        self._enrolled = {person.id: Student(person.id, person, team=person.team) for person in roster}
        self._roster = Directory((person.id, person) for person in roster)
        self.strangers: list[Student] = []
        """Hand-ins that belong to nobody on the roster. Without a roster, all of them."""
        self.team_handins: dict[str, str] = {}
        """The team of each hand-in that bears a team's name."""
        for written, team, is_key in teams:
            if (
                len(meant := self._enrolled.keys() & {written} if is_key else self._roster.named(written))
                == 1
            ):
                self._enrolled[min(meant)].team = team
        self._assign(handins)
        everyone = self._in_order(handins) if has_folders else list(self._enrolled.values())
        self.students = {student.id: student for student in everyone}
        self._members: dict[str, list[Student]] = defaultdict(list)
        self._share_work(has_folders)

    @cached_property
    def directory(self) -> Directory:
        return directory_of(self.students.values())

    @cached_property
    def by_key(self) -> dict[str, Student]:
        return self.students | {student.key: student for student in self.students.values()}

    @cached_property
    def readers(self) -> dict[str, list[Student]]:
        """Those for whom the attempts under each id may count."""
        found = defaultdict(list)
        for student in self.students.values():
            for owner in student.owners:
                found[owner].append(student)
        return dict(found)

    def named(self, written: str) -> list[Student]:
        """The one person, or the whole team, that the instructor means. Empty if there is no telling."""
        if written not in self._meant:
            self._meant[written] = self.directory.named(written)
        if meant := self._meant[written]:
            return [self.students[min(meant)]] if len(meant) == 1 else []
        return self._members.get(self.team_handins.get(written, written).casefold(), [])

    def unmatched(self) -> set[str]:
        """The hand-ins that may yet turn out to count for somebody else."""
        teamless = (s for s in self._enrolled.values() if not s.team)
        groups = {handin.student for s in teamless for handin in s.handins if s.is_groups(handin)}
        return groups | {stranger.id for stranger in self.strangers}

    def team_of(self, student: Student) -> list[Student]:
        return self._members[student.team.casefold()] if student.team else [student]

    def matched_by_hand(self, *aliases: str) -> str | None:
        """The key of the student."""
        return next(
            filter(None, (self._matches.get(plain(alias)) for alias in aliases if self._matches)), None
        )

    def _assign(self, handins: Sequence[Origin]) -> None:
        # In Moodle, a team's folder has the group's id, which may equal some participant's.
        teams = self._teams_by_name()
        personal = [
            h
            for h in handins
            if self.matched_by_hand(h.student) or not (h.lms == "moodle" and self._to_team(h, teams))
        ]
        claims = [handin.as_person() for handin in personal]
        keys = (
            self.matched_by_hand(h.student, claim.lms_label)
            for h, claim in zip(personal, claims, strict=True)
        )
        found = self._roster.match(
            claims, {n: key for n, key in enumerate(keys) if key and key in self._enrolled}
        )
        for handin, claim, match in zip(personal, claims, found, strict=True):
            if match.key:
                self._enrolled[match.key].handins.append(handin)
                if handin.lms == "canvas" and self._enrolled[match.key].is_groups(handin):
                    self._to_team(handin, teams)
            elif not self._to_team(handin, teams):
                self.strangers.append(Student(handin.student, claim, False, [handin], doubt=match.reason))
                for key in match.suspects:
                    self._enrolled[key].doubt = tr(
                        f"the hand-in {handin.student!r} may be theirs",
                        f"la entrega {handin.student!r} podría ser suya",
                    )

    def _teams_by_name(self) -> dict[str, set[str]]:
        """Downloads drop the punctuation, and Canvas's the spaces too."""
        teams: dict[str, dict[str, str]] = defaultdict(dict)
        for student in self._enrolled.values():
            for team in filter(None, (student.team, student.person.group)):
                for word in _TEAM_WORDS:
                    teams[word + run_together(team)].setdefault(team.casefold(), team)
        return {name: set(found.values()) for name, found in teams.items()}

    def _to_team(self, handin: Origin, teams: Mapping[str, set[str]]) -> bool:
        fitting = teams.get(run_together(handin.name), set()) if teams else set()
        fitting = {team for team in fitting if team == handin.name} or fitting
        if len(fitting) != 1:
            return False
        self.team_handins[handin.student] = team = min(fitting)
        for student in self._enrolled.values():
            if not student.team and student.person.group.casefold() == team.casefold():
                student.team = team
        return True

    def _in_order(self, handins: Sequence[Origin]) -> list[Student]:
        """Those with a hand-in of their own come first, and each id can name a folder of its own."""
        owners = {s.handins[0]: s for s in (*self._enrolled.values(), *self.strangers) if s.handins}
        present = [owners[handin] for handin in handins if handin in owners]
        for student in present:
            student.id = student.handins[0].student
        used = {student.id.casefold() for student in present}
        others = [student for student in self._enrolled.values() if not student.handins]
        for student in others:
            student.id = safe_id(student.id)
            while student.id.casefold() in used:
                student.id += "_"
            used.add(student.id.casefold())
        return present + others

    def _share_work(self, has_folders: bool) -> None:
        work: dict[str, list[str]] = defaultdict(list)
        for handin_id, team in self.team_handins.items():
            work[team.casefold()].append(handin_id)
        teamless: list[Origin] = []
        for student in self.students.values():
            student.owners = [h.student for h in student.handins] if has_folders else [student.id]
            if student.team:
                self._members[student.team.casefold()].append(student)
                work[student.team.casefold()] += student.owners
            else:
                teamless += filter(student.is_groups, student.handins)
        for student in self._enrolled.values():
            if student.team:
                student.owners = list(dict.fromkeys(work[student.team.casefold()]))
            elif teamless and not student.doubt:
                student.doubt = tr(
                    f"they may be in the group that handed in {teamless[0].student!r}",
                    f"podrían estar en el equipo que entregó {teamless[0].student!r}",
                )
            if student.owners:
                student.doubt = ""


def directory_of(students: Iterable[Student]) -> Directory:
    return Directory((student.id, person) for student in students for person in student.descriptions())
