"""Students' requests that one question be looked at again, and the markers' answers."""

import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from grader.course.record.database import Database
from grader.course.record.history import Change, History, now


@dataclass(frozen=True)
class RegradeRequest:
    number: int
    assignment: str
    student: str
    attempt: str
    """Its id."""
    question: str
    reason: str
    asked: datetime
    answer: str | None
    """None while it is open."""
    author: str | None
    answered: datetime | None
    before: float | None
    after: float | None
    """The question's points, where the answer changed them."""


class RegradeRequests:
    def __init__(self, database: Database, history: History) -> None:
        self._database, self._history = database, history

    def ask(self, assignment: str, student: str, attempt: str, question: str, reason: str) -> None:
        with self._database.transaction() as change:
            change.execute(
                "INSERT INTO regrade_requests (assignment, student, attempt, question, reason, asked) "
                "VALUES (?, ?, ?, ?, ?, ?)",
                (assignment, student, attempt, question, reason, time := now()),
            )
            self._history.add(
                assignment, Change(time, student, student, f"regrade request for {question}", "", reason)
            )

    def answer(
        self, request: RegradeRequest, answer: str, author: str, points: tuple[float, float] | None
    ) -> bool:
        """False if somebody has answered it first. `points` are those before and after."""
        with self._database.transaction() as change:
            is_first = change.execute(
                "UPDATE regrade_requests SET answer = ?, author = ?, answered = ?, before = ?, after = ? "
                "WHERE number = ? AND answer IS NULL",
                (answer, author, time := now(), *(points or (None, None)), request.number),
            ).rowcount
            if is_first:
                subject = f"answer to the regrade request for {request.question}"
                self._history.add(
                    request.assignment, Change(time, author, request.student, subject, "", answer)
                )
        return bool(is_first)

    def of(self, assignment: str, attempts: Sequence[str] | None = None) -> list[RegradeRequest]:
        """About the attempts with these ids, or about all, the oldest first."""
        whose = "" if attempts is None else f"AND attempt IN ({', '.join('?' * len(attempts))})"
        query = f"SELECT * FROM regrade_requests WHERE assignment = ? {whose} ORDER BY number"
        return list(map(_request, self._database.rows(query, assignment, *attempts or ())))

    def open_count(self, assignment: str) -> int:
        query = "SELECT COUNT(*) FROM regrade_requests WHERE assignment = ? AND answer IS NULL"
        return int(self._database.rows(query, assignment)[0][0])


def _request(row: sqlite3.Row) -> RegradeRequest:
    values: dict[str, Any] = dict(row)
    values |= {name: row[name] and datetime.fromisoformat(row[name]) for name in ("asked", "answered")}
    return RegradeRequest(**values)
