"""What the exports to Moodle and Canvas have in common."""

from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

from grader.course.book import Gradebook, Graded, who
from grader.course.matching import Directory
from grader.course.roster import RosterEntry
from grader.course.sheets.csv_files import Row
from grader.results import Result


class Export(NamedTuple):
    content: bytes
    warnings: list[str]


def match_rows(students: Iterable[Graded], rows: Sequence[tuple[Row, RosterEntry]]) -> dict[int, Graded]:
    """The student of each row that has one, by the row's index."""
    by_id = {graded.entry.student: graded for graded in students}
    matches = Directory(person for _, person in rows).match(graded.entry for graded in by_id.values())
    owners = {person: by_id[student] for student, person in matches.items()}
    return {row.index: owners[person] for row, person in rows if person in owners}


def scaled_score(result: Result, maximum: float | None) -> float:
    return result.score * maximum / result.max_score if maximum and result.max_score else result.score


def gaps(book: Gradebook, placed: Container[str], unmatched: Iterable[RosterEntry]) -> list[str]:
    """Warnings about every row and student that gets no grade, or a zero for want of a submission."""
    results = {who(entry): result for entry, result in book if entry.student in placed}
    return [
        *warning("Rows that match no graded student, left as they were", (r.name or r.id for r in unmatched)),
        *warning("Graded students who match no row", (who(e) for e, _ in book if e.student not in placed)),
        *warning("Given no grade until you review them", (s for s, r in results.items() if r.needs_review)),
        *warning(
            "Given 0 for handing in nothing",
            (s for s, r in results.items() if not (r.files or r.score or r.needs_review)),
        ),
    ]


def warning(subject: str, people: Iterable[str]) -> list[str]:
    """One warning, or none if it concerns nobody."""
    listed = ", ".join(map(repr, people))
    return [f"{subject}: {listed}."] if listed else []
