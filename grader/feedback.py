"""What the grader has to say to a student, before it is put into one language."""

from dataclasses import dataclass, replace
from typing import Literal

from grader.text import Text

Status = Literal["passed", "partial", "failed", "missing", "error", "timeout", "review"]

_LONGEST_VALUE = 200


@dataclass(frozen=True)
class Location:
    """A file, a cell or a line of a submission."""

    file: str
    cell: int | None = None
    """Counted from 1 over all of the notebook's cells."""
    line: int | None = None
    """Counted from 1 within the cell, or within the script."""
    code: str = ""
    """The line itself. It is filled in when a result is written."""


@dataclass(frozen=True)
class Finding:
    """What one check found on one case."""

    passed: bool
    measured: Text
    expected: Text
    summary: Text | None = None
    """One sentence on a failure. It, `measured` and `expected` may be shown for a hidden case."""
    values: tuple[Text, Text] | None = None
    """The expected and the found data, which are shown for a public case only."""
    sign: str = ""
    """The failure code: a word for the way in which it failed, by which a mistake may be known."""


@dataclass(frozen=True)
class Slip:
    """What the search for a repair adds to a diagnosis."""

    message: Text
    kind: str = ""
    """The kind of edit that repairs the line. Empty if none was found."""
    corrected: str = ""
    lines: tuple[Location, ...] = ()
    """Those that may be the faulty one instead; with no repair, those that compute the first wrong value."""
    is_later: bool = False
    """It shows only once an earlier fault is put right."""


@dataclass(frozen=True)
class Feedback:
    """One message: a note that costs nothing, a diagnosis of lost points, or why nothing was checked."""

    id: str
    message: Text
    hint: Text | None = None
    case: int | None = None
    """The index of the case that shows it; by default the first that failed."""
    location: Location | None = None
    misprint: bool = False
    """The student followed a misprint in the course notes."""
    finding: Finding | None = None
    """The evidence; by default the first finding that failed on that case."""
    status: Status | None = None
    """Set where this alone costs all of a question's points, or leaves them for review."""
    retry: bool = False
    """The cause lies outside the student's work, so the next run grades the question again."""
    slip: Slip | None = None

    @classmethod
    def of(cls, id: str, en: str, es: str, hint_en: str = "", hint_es: str = "") -> "Feedback":
        """Feedback from its message and any hint, each in English and in Spanish."""
        return cls(id, Text(en, es), Text(hint_en, hint_es) if hint_en else None)

    def about(self, location: Location | None = None, **values: object) -> "Feedback":
        """A copy with its placeholders filled in. `{file}` and `{where}` come from the location."""
        if location is not None:
            values = {"file": location.file, "where": where(location), **values}
        shown = {key: _printable(value) if isinstance(value, str) else value for key, value in values.items()}
        hint = self.hint and self.hint.format(**shown)
        return replace(self, message=self.message.format(**shown), hint=hint, location=location)

    def settling(self, status: Status) -> "Feedback":
        """A copy that gives the question this status."""
        return replace(self, status=status)


class Unreadable(Exception):
    """A student's file that cannot be used, and why."""

    def __init__(self, feedback: Feedback) -> None:
        super().__init__(feedback)
        self.feedback = feedback


def where(location: Location) -> Text:
    """A location as a message names it."""
    parts = [Text.same(f"`{_printable(location.file)}`")]
    if location.cell is not None:
        parts.append(Text(f"cell {location.cell}", f"celda {location.cell}"))
    if location.line is not None:
        parts.append(Text(f"line {location.line}", f"línea {location.line}"))
    return Text.same(", ").join(*parts)


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() and c != "`" else "?" for c in text[:_LONGEST_VALUE])
