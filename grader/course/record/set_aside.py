"""Uploads that are no attempt: they hold no work, or the student has yet to confirm what they cost."""

import json
import secrets
import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from grader.course.record.database import Database
from grader.course.record.summaries import result_json
from grader.results import Result

_COLUMNS = "id, assignment, student, filename, size, received, result IS NULL"


@dataclass(frozen=True)
class AsideUpload:
    id: str
    assignment: str
    student: str
    filename: str
    size: int
    received: datetime
    is_held: bool
    """It is kept for the student to confirm, and is shown nowhere."""


class SetAside:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(
        self, assignment: str, student: str, file: tuple[str, bytes], received: datetime, why: Result | None
    ) -> AsideUpload:
        """Without a result to say why it holds no work it is held, in the place of any held before."""
        filename, content = file
        upload = AsideUpload(
            secrets.token_hex(12), assignment, student, filename, len(content), received, why is None
        )
        values = (upload.id, assignment, student, filename, upload.size, received.isoformat())
        with self._database.transaction() as change:
            held = "assignment = ? AND student = ? AND result IS NULL"
            change.execute(f"DELETE FROM set_aside WHERE {held}", (assignment, student))
            change.execute(
                "INSERT INTO set_aside VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                (*values, why and result_json(why), json.dumps(why.glossary if why else {}), content),
            )
        return upload

    def find(self, upload_id: str) -> AsideUpload | None:
        rows = self._database.rows(f"SELECT {_COLUMNS} FROM set_aside WHERE id = ?", upload_id)
        return _upload(rows[0]) if rows else None

    def of_owners(self, assignment: str, owners: Sequence[str]) -> list[AsideUpload]:
        """Those that hold no work, the oldest first."""
        whose = f"assignment = ? AND student IN ({', '.join('?' * len(owners))})"
        query = f"SELECT {_COLUMNS} FROM set_aside WHERE {whose} AND result NOTNULL ORDER BY rowid"
        return list(map(_upload, self._database.rows(query, assignment, *owners)))

    def senders(self, assignment: str) -> list[str]:
        """Of those that hold no work."""
        query = "SELECT DISTINCT student FROM set_aside WHERE assignment = ? AND result NOTNULL"
        return [student for (student,) in self._database.rows(query, assignment)]

    def content(self, upload: AsideUpload) -> bytes:
        """Empty once another is held in its place."""
        rows = self._database.rows("SELECT content FROM set_aside WHERE id = ?", upload.id)
        return bytes(rows[0][0]) if rows else b""

    def result(self, upload: AsideUpload) -> Result:
        [(result, glossary)] = self._database.rows(
            "SELECT result, glossary FROM set_aside WHERE id = ?", upload.id
        )
        return Result.model_validate_json(result).model_copy(update={"glossary": json.loads(glossary)})


def _upload(row: sqlite3.Row) -> AsideUpload:
    key, assignment, student, filename, size, received, is_held = row
    return AsideUpload(key, assignment, student, filename, size, datetime.fromisoformat(received), is_held)
