"""A person as a roster, an LMS's sheet or a download describes them, and how ids and names compare."""

import functools
import re
import unicodedata
from typing import Self

from pydantic import BaseModel, ConfigDict

from grader.course.policy.lateness import Moment
from grader.course.sheets.csv_files import plain
from grader.submissions.discovery import safe_id
from grader.submissions.lms_names import Lms

_LONGEST_NAME = 10
_ANONYMOUS = re.compile(r"participante?( ?\d+)?|anon|hidden|oculto")
_PARTICLES = frozenset(("de", "del", "la", "las", "los", "van", "von", "der", "da", "dos", "das"))


class Person(BaseModel):
    model_config = ConfigDict(frozen=True)

    id: str
    """The school's, unless it is `lms_id`."""
    name: str = ""
    email: str = ""
    lms: Lms | None = None
    lms_id: str | None = None
    """It counts only in that LMS, and Moodle's only in one assignment."""
    aliases: tuple[str, ...] = ()
    """The school's other ids, such as a login or an id that the roster had before."""
    team: str = ""
    group: str = ""
    """A team only if work was handed in under its name, since it may also be a section of the class."""
    submitted_at: Moment | None = None
    is_draft: bool = False
    lms_grade: str = ""
    """What a Canvas gradebook that serves as the roster held for the assignment."""

    @property
    def lms_label(self) -> str:
        """How a message, or a match made by hand, names their row in the LMS."""
        return f"{'Participant' if self.lms == 'moodle' else 'Canvas'} {self.lms_id}" if self.lms_id else ""

    @property
    def known_name(self) -> str:
        """Empty under blind marking."""
        return "" if _ANONYMOUS.fullmatch(plain(self.name)) else self.name

    def without_moodle_id(self) -> Self:
        """Moodle gives new ids in each assignment."""
        return (
            self.model_copy(update={"id": "", "lms": None, "lms_id": None}) if self.lms == "moodle" else self
        )


class Origin(BaseModel):
    """What a download says of one hand-in. `Origin.model_validate(handin)` copies it."""

    model_config = ConfigDict(frozen=True, from_attributes=True, coerce_numbers_to_str=True)

    student: str
    name: str = ""
    lms: Lms | None = None
    lms_id: str | None = None
    lms_folder: str | None = None
    late: bool = False
    """Canvas's LATE marker."""
    lms_file: str | None = None
    """One of its files, as Canvas's download names it."""

    @classmethod
    def of(cls, person: Person) -> Self:
        return cls(student=person.id, name=person.name, lms=person.lms, lms_id=person.lms_id)

    def as_person(self) -> Person:
        if self.lms:
            return Person(id=self.lms_id or "", name=self.name, lms=self.lms, lms_id=self.lms_id)
        # A file's name may be an id, an address or a name, so it is not taken for a name.
        is_a_files = re.fullmatch(rf"{re.escape(safe_id(self.name))}(-\d+)?", self.student)
        return Person(id=self.name) if is_a_files else Person(id=self.student, name=self.name)


def whole_id(identifier: str) -> str:
    """Without the decimals that a spreadsheet gives to a number."""
    return re.sub(r"^(\d+)[.,]0{1,2}$", r"\1", identifier)


def folded(identifier: str) -> str:
    """The same for all spellings of an id. Spreadsheets drop a number's leading zeros."""
    text = whole_id(unicodedata.normalize("NFC", identifier).casefold())
    return (text.lstrip("0") or "0") if text.isdigit() else text


def run_together(name: str) -> str:
    return "".join(words_of(name))


def spellings(name: str) -> set[str]:
    """With the surname first or last, and run together as Canvas does."""
    words = words_of(name)[:_LONGEST_NAME]
    return {"".join(words[n:] + words[:n]) for n in range(len(words))}


def are_alike(one: str, other: str) -> bool:
    """Whether one name is the other, perhaps with more given names or surnames."""
    return _is_within(one, other) or _is_within(other, one)


def are_unalike(one: str, other: str) -> bool:
    """Whether two names have no word in common. An unknown name is unlike none."""
    shared = set(words_of(one)) & set(words_of(other)) - _PARTICLES
    return bool(one and other) and not any(len(word) > 1 for word in shared) and not are_alike(one, other)


def _is_within(short: str, long: str) -> bool:
    few, many = words_of(short), words_of(long)
    if len(few) == 1 and len(many) > 1:
        rest = few[0]
        for word in sorted(many, key=len, reverse=True):
            rest = rest.replace(word, " ", 1)
        return not rest.strip()
    return bool(few) and all(word in (many if len(many) > 1 else "".join(many)) for word in few)


@functools.lru_cache(maxsize=20_000)
def words_of(name: str) -> tuple[str, ...]:
    return tuple(plain(name).split())
