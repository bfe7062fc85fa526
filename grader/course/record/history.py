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

    def of(self, assignment: str) -> list[Change]:
        """The oldest first."""
        query = f"SELECT {', '.join(Change._fields)} FROM history WHERE assignment IN (?, '') ORDER BY rowid"
        return [Change(*row) for row in self._database.rows(query, assignment)]


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="milliseconds")


def local_author() -> str:
    """Whoever runs this command."""
    try:
        return os.environ.get(AUTHOR_VARIABLE) or getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"
