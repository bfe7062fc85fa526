"""Who changed what, when, and what it was before. Nothing is ever taken out of it."""

import getpass
import os
from datetime import datetime
from typing import NamedTuple

from grader.course.record.database import Database

AUTHOR_VARIABLE = "OPTGRADE_AUTHOR"


class Change(NamedTuple):
    time: str
    author: str
    student: str
    """Empty when it concerns the whole class."""
    subject: str
    earlier: str
    value: str

    @property
    def moment(self) -> datetime:
        return datetime.fromisoformat(self.time)


class History:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, assignment: str, change: Change) -> None:
        """Without an assignment, it concerns the whole course."""
        with self._database.transaction() as writing:
            writing.execute("INSERT INTO history VALUES (?, ?, ?, ?, ?, ?, ?)", (assignment, *change))

    def of(self, assignment: str, student: str | None = None) -> list[Change]:
        """The oldest first."""
        query = f"SELECT {', '.join(Change._fields)} FROM history WHERE assignment IN (?1, '')"
        rows = self._database.rows(
            f"{query} AND (?2 ISNULL OR student = ?2) ORDER BY rowid", assignment, student
        )
        return [Change(*row) for row in rows]


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="milliseconds")


def local_author() -> str:
    """Whoever runs this command."""
    try:
        return os.environ.get(AUTHOR_VARIABLE) or getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"
