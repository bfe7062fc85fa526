"""The stored uploads and their results. Those that wait to be graded are the queue."""

import functools
import json
import secrets
import sqlite3
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from grader.course.batch.summaries import Summary, summarise
from grader.course.batch.tasks import result_json
from grader.results import Result
from grader.service.database import Database

_COLUMNS = "id, assignment, student, number, filename, size, received, asked, answered, version"


@dataclass(frozen=True)
class StoredUpload:
    id: str
    assignment: str
    student: str
    number: int
    """Among this student's attempts at the assignment, from 1."""
    filename: str
    size: int
    received: datetime
    asked: int = 1
    answered: int = 0
    """Gradings: a regrade asks for one more."""
    version: str | None = None
    """Of the assignment that graded it."""
    summary: Summary | None = None
    public_summary: Summary | None = None
    """Of the public cases alone, where hidden results are withheld."""

    @property
    def is_waiting(self) -> bool:
        return self.asked > self.answered


class Waiting(NamedTuple):
    id: str
    assignment: str
    student: str
    is_regrade: bool


class StoredUploads:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(
        self,
        assignment: str,
        student: str,
        filename: str,
        content: bytes,
        received: datetime,
        admit: Callable[[Sequence[StoredUpload]], None],
    ) -> StoredUpload:
        """`admit` may refuse by raising. It sees the earlier attempts, and none can be added meanwhile."""
        with self._database.transaction() as change:
            admit(earlier := self.of_student(assignment, student))
            new = (secrets.token_hex(12), assignment, student, len(earlier) + 1, filename, len(content))
            change.execute(
                f"INSERT INTO submissions ({_COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?, 1, 0, NULL)",
                (*new, received.isoformat()),
            )
            change.execute("INSERT INTO files VALUES (?, ?)", (new[0], content))
        return StoredUpload(*new, received)

    def record(self, submission: StoredUpload, version: str, whole: Result, public: Result | None) -> None:
        """A regrade that was asked for since `submission` was read stays in the queue."""
        stored = [result and result_json(result) for result in (whole, public)]
        summaries = [text and _written(summarise(Result.model_validate_json(text))) for text in stored]
        with self._database.transaction() as change:
            change.execute("INSERT OR REPLACE INTO results VALUES (?, ?, ?)", (submission.id, *stored))
            change.execute(
                "UPDATE submissions SET answered = ?, version = ?, summary = ?, public_summary = ? "
                "WHERE id = ?",
                (submission.asked, version, *summaries, submission.id),
            )

    def ask_again(self, submissions: Iterable[StoredUpload]) -> None:
        with self._database.transaction() as change:
            ids = [(submission.id,) for submission in submissions]
            change.executemany("UPDATE submissions SET asked = asked + 1 WHERE id = ?", ids)

    def waiting(self) -> list[Waiting]:
        """In the order of their arrival."""
        rows = self._database.rows(
            "SELECT id, assignment, student, answered > 0 FROM submissions INDEXED BY waiting "
            "WHERE asked > answered ORDER BY rowid"
        )
        return [Waiting(*row) for row in rows]

    def assignments(self) -> set[str]:
        return {name for (name,) in self._database.rows("SELECT DISTINCT assignment FROM submissions")}

    def find(self, submission_id: str) -> StoredUpload | None:
        return next(iter(self._select("id = ?", submission_id)), None)

    def of_student(self, assignment: str, student: str) -> list[StoredUpload]:
        return self._select("assignment = ? AND student = ?", assignment, student)

    def of_class(self, assignment: str) -> list[StoredUpload]:
        return self._select("assignment = ?", assignment)

    def content(self, submission: StoredUpload) -> bytes:
        return bytes(self._database.rows("SELECT content FROM files WHERE id = ?", submission.id)[0][0])

    def result(self, submission: StoredUpload, *, public: bool = False) -> Result | None:
        column = "public" if public else "whole"
        rows = self._database.rows(f"SELECT {column} FROM results WHERE id = ?", submission.id)
        return Result.model_validate_json(rows[0][0]) if rows and rows[0][0] else None

    def _select(self, condition: str, *values: str) -> list[StoredUpload]:
        query = (
            f"SELECT {_COLUMNS}, summary, public_summary FROM submissions WHERE {condition} ORDER BY number"
        )
        return [_submission(row) for row in self._database.rows(query, *values)]


def _submission(row: sqlite3.Row) -> StoredUpload:
    values: dict[str, Any] = dict(row)
    values |= {name: row[name] and _read(row[name]) for name in ("summary", "public_summary")}
    values["received"] = datetime.fromisoformat(row["received"])
    return StoredUpload(**values)


def _written(summary: Summary) -> str:
    sketches = {exercise: list(sketch) for exercise, sketch in summary.sketches.items()}
    return json.dumps([summary.result.model_dump(mode="json"), sketches])


@functools.lru_cache(maxsize=5_000)
def _read(text: str) -> Summary:
    result, sketches = json.loads(text)
    return Summary(Result.model_validate(result), sketches)
