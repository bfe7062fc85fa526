"""What the instructor keeps beside an assignment: the roster, the overrides and the extensions."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Self

from grader.authoring.assignment.loading import Assignment
from grader.authoring.assignment.settings import AssignmentSettings
from grader.course.adjusting import Override, adjusted
from grader.course.book import Entry
from grader.course.extensions import EXTENSIONS_FILE, read_extensions
from grader.course.lateness import Extension, days_late, is_no_extension
from grader.course.matching import Directory, Names, Person
from grader.course.overrides import OVERRIDES_FILE, read_overrides
from grader.course.roster import ROSTER_FILE, RosterEntry, read_roster
from grader.results import Result


@dataclass(frozen=True)
class _Class:
    """The records, sorted out by student."""

    students: frozenset[str]
    rows: Mapping[str, RosterEntry]
    overrides: Mapping[str, list[Override]]
    extensions: Mapping[str, Extension]
    names: Names

    def extension(self, student: str) -> Extension | None:
        return self.extensions.get(student, self.rows.get(student, RosterEntry(student)).extension)


@dataclass(frozen=True)
class Records:
    settings: AssignmentSettings
    roster: Directory
    overrides: tuple[Override, ...]
    extensions: Mapping[str, Extension]
    overrides_path: Path
    _class: _Class | None = None

    @classmethod
    def load(
        cls, assignment: Assignment, *, roster: Path | None = None, overrides: Path | None = None
    ) -> Self:
        """A file that is not named is looked for beside the assignment, where it need not exist."""
        roster_path = roster or assignment.folder / ROSTER_FILE
        overrides_path = overrides or assignment.folder / OVERRIDES_FILE
        extensions_path = assignment.folder / EXTENSIONS_FILE
        ids = [exercise.id for exercise in assignment.settings.exercise]
        return cls(
            assignment.settings,
            Directory(read_roster(roster_path) if roster or roster_path.exists() else ()),
            tuple(read_overrides(overrides_path, ids) if overrides or overrides_path.exists() else ()),
            read_extensions(extensions_path) if extensions_path.exists() else {},
            overrides_path,
        )

    def for_class(self, handins: Iterable[Person]) -> Self:
        """Knowing the whole class, they can find a student by LMS id or by a name that no one shares."""
        people = list(handins)
        absent = [Entry.from_roster(row) for row in self.absent(people)]
        return replace(self, _class=self._sorted_out([*people, *absent]))

    def absent(self, handins: Iterable[Person]) -> list[RosterEntry]:
        """Who handed in nothing. Their ids differ from every hand-in's."""
        people = list(handins)
        present = set(self.roster.match(people).values())
        used = {person.student.casefold() for person in people}
        return [row for row in self.roster.rows if row not in present and row.id.casefold() not in used]

    def name_of(self, person: Person) -> str:
        """The roster's, since a file's name or Canvas's `lastfirst` is none. Moodle's may be a team's."""
        row = self._class.rows.get(person.student) if self._class else None
        return row.name if row and row.name and person.lms != "moodle" else person.name

    def adjust(self, result: Result, *, late_marker: bool = False) -> Result:
        """The result with today's overrides and late penalty, in place of any that it had."""
        return self.adjuster(result, late_marker=late_marker)(result)

    def adjuster(self, result: Result, *, late_marker: bool = False) -> Callable[[Result], Result]:
        """`adjust` for this result's student alone, small enough to send to a worker."""
        student = result.student
        known = self._class if self._class and student in self._class.students else self._alone(result)
        row = known.rows.get(student, RosterEntry(student))
        extension = known.extension(student)
        if submitted_at := result.submitted_at or row.submitted_at:
            days = days_late(self.settings, submitted_at, extension)
        else:
            days = int(late_marker and extension is None)
        overrides = known.overrides.get(student, ())
        return partial(adjusted, overrides=overrides, late=self.settings.late, days_late=days)

    def extension(self, student: str) -> Extension | None:
        return (self._class or self._sorted_out([Entry(student=student)])).extension(student)

    def warnings(self, student_ids: Iterable[str]) -> list[str]:
        """What in the records had no effect, or looks like a slip."""
        students = list(student_ids)
        known = self._class or self._sorted_out([Entry(student=student) for student in students])
        named = [(self.overrides_path.name, "override", override.student) for override in self.overrides]
        named += [(EXTENSIONS_FILE, "extension", written) for written in self.extensions]
        messages = []
        for filename, what, written in dict.fromkeys(named):
            meant = known.names.students(written)
            if len(meant) > 1 or meant.isdisjoint(students):
                cause = f"it may mean {_listed(meant)}" if len(meant) > 1 else "no student has that id"
                messages.append(f"{filename}: the {what} for {written!r} was not applied: {cause}.")
        if self.roster.rows and (strangers := [s for s in students if s not in known.rows]):
            messages.append(f"Graded, but matched to no row of the roster: {_listed(strangers)}.")
        messages += [
            f"The extension for {student!r}, {known.extension(student)}, is before the due date "
            "and was not applied."
            for student in students
            if is_no_extension(self.settings, known.extension(student))
        ]
        return messages + self._excessive_overrides() + self._lateness_warnings()

    def _excessive_overrides(self) -> list[str]:
        points: dict[str | None, float] = {e.id: e.points for e in self.settings.exercise}
        points[None] = sum(points.values())
        return [
            f"{self.overrides_path.name}: {override.student!r} gets {override.score:g} points "
            f"out of {points[override.exercise]:g} in {override.exercise or 'total'}."
            for override in self.overrides
            if override.score > points[override.exercise]
        ]

    def _lateness_warnings(self) -> list[str]:
        if self.settings.late and not (self.settings.due and any(r.submitted_at for r in self.roster.rows)):
            lack = "no roster gives submission times" if self.settings.due else "no `due` date"
            return [f"There is a late policy but {lack}, so only work that Canvas marks LATE is penalized."]
        return []

    def _alone(self, result: Result) -> _Class:
        rows = self.roster.match([Entry(student=result.student, name=result.name)])
        # Someone else may have the same name, so here only ids can lead to an override.
        nameless = {student: replace(row, name="") for student, row in rows.items()}
        return self._sorted_out([Entry(student=result.student)], nameless)

    def _sorted_out(self, people: list[Person], rows: Mapping[str, RosterEntry] | None = None) -> _Class:
        rows = self.roster.match(people) if rows is None else rows
        names = Names(people, rows)
        overrides: dict[str, list[Override]] = {}
        extensions: dict[str, Extension] = {}
        for override in self.overrides:
            if len(meant := names.students(override.student)) == 1:
                overrides.setdefault(min(meant), []).append(override)
        for written, extension in self.extensions.items():
            if len(meant := names.students(written)) == 1:
                extensions[min(meant)] = extension
        return _Class(frozenset(person.student for person in people), rows, overrides, extensions, names)


def _listed(students: Iterable[str]) -> str:
    return ", ".join(map(repr, sorted(students)))
