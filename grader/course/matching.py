"""Which row of a sheet is about which student. Where two could be, neither is chosen."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Protocol

from grader.course.roster import RosterEntry
from grader.course.sheets.csv_files import plain

_LONGEST_NAME = 10


class Person(Protocol):
    """A hand-in, or an entry of the gradebook."""

    @property
    def student(self) -> str: ...
    @property
    def name(self) -> str: ...
    @property
    def lms(self) -> str | None: ...
    @property
    def lms_id(self) -> str | None: ...


class Directory:
    """The rows of a roster, indexed by all that can identify them."""

    def __init__(self, rows: Iterable[RosterEntry]) -> None:
        self.rows = tuple(rows)
        self._by_id: dict[str, set[RosterEntry]] = defaultdict(set)
        self._by_name: dict[str, set[RosterEntry]] = defaultdict(set)
        for row in self.rows:
            for key in _ids(row):
                self._by_id[key].add(row)
            for key in _spellings(row.name):
                self._by_name[key].add(row)

    def match(self, people: Iterable[Person]) -> dict[str, RosterEntry]:
        """Each student's row, found by the surest evidence first. No row serves two students."""
        people = list(people)
        matched: dict[str, RosterEntry] = {}
        for find in (self._with_lms_id, self._with_id, self._with_alias, self._with_number, self._with_name):
            taken = set(matched.values())
            options = {
                person.student: [row for row in find(person) - taken if not _told_apart(row, person)]
                for person in people
                if person.student not in matched
            }
            claims = Counter(row for rows in options.values() for row in rows)
            sole = {student: rows[0] for student, rows in options.items() if len(rows) == 1}
            matched |= {student: row for student, row in sole.items() if claims[row] == 1}
        return matched

    def _with_lms_id(self, person: Person) -> set[RosterEntry]:
        rows = self._by_id.get(_folded(person.lms_id or ""), ())
        return {row for row in rows if (row.lms, row.lms_id) == (person.lms, person.lms_id)}

    def _with_id(self, person: Person) -> set[RosterEntry]:
        return {row for row in self._with_alias(person) if row.id == person.student}

    def _with_alias(self, person: Person) -> set[RosterEntry]:
        return self._by_id.get(_folded(person.student), set())

    def _with_number(self, person: Person) -> set[RosterEntry]:
        """Canvas's ids last. Any other number may equal an id by chance, so the name must agree too."""
        numbers = [person.lms_id or "", *re.findall(r"\d+", person.student)]
        rows = {row for number in numbers for row in self._by_id.get(_folded(number), ())}
        if person.lms == "canvas":
            return {row for row in rows if row.id == person.lms_id}
        return rows & self._with_name(person)

    def _with_name(self, person: Person) -> set[RosterEntry]:
        keys = _spellings(person.name) | _spellings(person.student)
        return {row for key in keys for row in self._by_name.get(key, ())}


class Names:
    """Whom the instructor means by an id, a roster's id, an email address or a name."""

    def __init__(self, people: Iterable[Person], rows: Mapping[str, RosterEntry]) -> None:
        self._students: dict[tuple[str, str], set[str]] = defaultdict(set)
        for person in people:
            row = rows.get(person.student, RosterEntry(""))
            keys = {
                "exact": {person.student},
                "id": {_folded(person.student)} | _ids(row),
                "lms": {person.lms_id or ""},
                "name": _spellings(person.name) | _spellings(row.name),
            }
            for kind, texts in keys.items():
                for text in texts - {""}:
                    self._students[kind, text].add(person.student)

    def students(self, written: str) -> set[str]:
        name = plain(written).replace(" ", "")
        keys = (("exact", written), ("id", _folded(written)), ("lms", written), ("name", name))
        return next((self._students[key] for key in keys if key in self._students), set())


def _told_apart(row: RosterEntry, person: Person) -> bool:
    return bool(row.lms_id and person.lms_id) and row.lms == person.lms and row.lms_id != person.lms_id


def _ids(row: RosterEntry) -> set[str]:
    texts = (row.id, row.email, *row.aliases)
    return {_folded(part) for text in texts for part in (text, text.partition("@")[0]) if part}


def _folded(identifier: str) -> str:
    """Spreadsheets drop a number's leading zeros."""
    text = unicodedata.normalize("NFC", identifier).casefold()
    return (text.lstrip("0") or "0") if text.isdigit() else text


def _spellings(name: str) -> set[str]:
    """With the surname first or last, and run together as Canvas does."""
    words = plain(name).split()[:_LONGEST_NAME]
    return {"".join(words[n:] + words[:n]) for n in range(len(words))}
