"""The attempts and their automatic results. Those that wait to be graded are the service's queue."""

import json
import secrets
import sqlite3
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, NamedTuple

from grader.course.identity.people import Origin
from grader.course.policy.adjusting import unadjusted
from grader.course.record.database import Database
from grader.course.record.decisions import NO_WORK
from grader.course.record.history import Change, History, now
from grader.course.record.parts import Code, Parts
from grader.course.record.schema import work_digest
from grader.course.record.summaries import Summary, read_summary, result_json, summarise
from grader.results import Result

_COLUMNS = "id, assignment, student, number, filename, size, received, digest, asked, answered, version"


@dataclass(frozen=True)
class StoredAttempt:
    id: str
    assignment: str
    student: str
    """Who uploaded it, or the id of the hand-in."""
    number: int
    """Among the attempts of this student or team, from 1."""
    filename: str
    size: int
    received: datetime
    digest: str
    """Of the work. Empty in a folder of version 1, which kept none."""
    asked: int = 1
    answered: int = 0
    """Gradings: a regrade asks for one more."""
    version: str | None = None
    """The fingerprint of its result."""
    summary: Summary | None = None
    public_summary: Summary | None = None
    """Of the public cases alone, where hidden results are withheld."""

    @property
    def is_waiting(self) -> bool:
        return self.asked > self.answered

    def is_stale(self, fingerprint: str) -> bool:
        """Whether grading it again could give another result."""
        return self.version != fingerprint


class Waiting(NamedTuple):
    id: str
    assignment: str
    student: str
    is_regrade: bool


class Packed(NamedTuple):
    """A result as it is stored. A worker can make it."""

    whole: bytes
    summary: str
    glossary: Mapping[str, str] | None = None

    @classmethod
    def of(cls, result: Result) -> "Packed":
        glossary = result.glossary
        try:
            whole = result.model_dump_json().encode()
        except ValueError:
            # Its summary, too, has to be without what UTF-8 cannot hold.
            result = Result.model_validate_json(whole := result_json(result))
        return cls(whole, summarise(result).dumps(), glossary)


class Attempts:
    def __init__(self, database: Database, history: History) -> None:
        self._database, self._history = database, history

    def add_upload(
        self,
        assignment: str,
        student: str,
        team: Sequence[str],
        file: tuple[str, bytes],
        received: datetime,
        admit: Callable[[Sequence[StoredAttempt]], None] = lambda earlier: None,
        parts: Parts | None = None,
    ) -> StoredAttempt:
        """`admit` may refuse by raising. It sees the team's attempts, and none can be added meanwhile.

        `parts` are what the attempt is made of; by default, just this file.
        """
        filename, content = file
        with self._database.transaction() as change:
            admit(earlier := self.of_owners(assignment, team))
            number = max((attempt.number for attempt in earlier), default=0) + 1
            place = (secrets.token_hex(12), assignment, student, number)
            digest = parts.digest if parts else work_digest([content])
            attempt = StoredAttempt(*place, filename, len(content), received, digest)
            _insert(change, attempt, None)
            change.execute("INSERT INTO files VALUES (?, ?)", (attempt.id, content))
            if parts:
                change.execute("INSERT INTO parts VALUES (?, ?)", (attempt.id, parts.model_dump_json()))
        return attempt

    def take_download(
        self, assignment: str, handins: Mapping[Origin, str], author: str
    ) -> list[StoredAttempt]:
        """Make these hand-ins, with their digests, the current ones. The files stay where they are."""
        held = {attempt.student: attempt for attempt in self.of_class(assignment)}
        query = "SELECT student, MAX(number) FROM submissions WHERE assignment = ? GROUP BY student"
        numbers = dict(map(tuple, self._database.rows(query, assignment)))
        origins, current = {origin.student: origin for origin in self.origins(assignment)}, []
        with self._database.transaction() as change:
            for origin, digest in handins.items():
                attempt = held.get(origin.student)
                if attempt and attempt.digest in (digest, ""):
                    del held[origin.student]
                    if (origin, digest) != (origins[origin.student], attempt.digest):
                        values = (origin.model_dump_json(), digest, attempt.id)
                        change.execute("UPDATE submissions SET origin = ?, digest = ? WHERE id = ?", values)
                else:
                    place = (
                        secrets.token_hex(12),
                        assignment,
                        origin.student,
                        numbers.get(origin.student, 0) + 1,
                    )
                    attempt = StoredAttempt(*place, "", 0, datetime.now(UTC), digest)
                    _insert(change, attempt, origin)
                current.append(attempt)
            following = {attempt.student: f"number {attempt.number}" for attempt in current}
            for student, old in held.items():
                change.execute("UPDATE submissions SET is_current = 0 WHERE id = ?", (old.id,))
                if old.digest == NO_WORK:
                    continue
                earlier = f"number {old.number}" + (f", {_score(old.summary)}" if old.summary else "")
                self._history.add(
                    assignment, Change(now(), author, student, "attempt", earlier, following.get(student, ""))
                )
        return current

    def store(
        self,
        attempt: StoredAttempt,
        version: str,
        whole: Packed,
        public: Packed | None = None,
        author: str = "optgrade",
    ) -> None:
        """A regrade that was asked for since `attempt` was read stays in the queue."""
        with self._database.transaction() as change:
            results = (attempt.id, whole.whole, public and public.whole)
            change.execute("INSERT OR REPLACE INTO results VALUES (?, ?, ?)", results)
            change.execute(
                "UPDATE submissions SET answered = ?, version = ?, summary = ?, public_summary = ? "
                "WHERE id = ?",
                (attempt.asked, version, whole.summary, public and public.summary, attempt.id),
            )
            if glossary := {**(whole.glossary or {}), **((public and public.glossary) or {})}:
                change.execute(
                    "INSERT OR REPLACE INTO glossaries VALUES (?, ?)", (attempt.id, json.dumps(glossary))
                )
            summary = read_summary(whole.summary)
            answers = [(attempt.assignment, attempt.digest, *pair) for pair in summary.answers.items()]
            change.executemany("INSERT OR REPLACE INTO answers VALUES (?, ?, ?, ?)", answers)
            if attempt.summary and (earlier := _score(attempt.summary)) != (score := _score(summary)):
                subject = f"automatic score of attempt {attempt.number}"
                self._history.add(
                    attempt.assignment, Change(now(), author, attempt.student, subject, earlier, score)
                )

    def ask_again(self, attempts: Iterable[StoredAttempt]) -> None:
        with self._database.transaction() as change:
            ids = [(attempt.id,) for attempt in attempts]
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

    def has_any(self, student: str) -> bool:
        return bool(self._database.rows("SELECT 1 FROM submissions WHERE student = ? LIMIT 1", student))

    def origins(self, assignment: str) -> list[Origin]:
        """Of the current hand-ins, ordered by id. A folder of version 1 has its absent students last."""
        query = (
            "SELECT origin, digest FROM submissions WHERE assignment = ? AND is_current AND origin NOTNULL"
        )
        rows = self._database.rows(f"{query} ORDER BY rowid", assignment)
        found = [(Origin.model_validate_json(text), digest == NO_WORK) for text, digest in rows]
        found.sort(key=lambda pair: (True, "") if pair[1] else (False, pair[0].student.casefold()))
        return [origin for origin, _ in found]

    def find(self, attempt_id: str) -> StoredAttempt | None:
        return next(iter(self._select("id = ?", attempt_id)), None)

    def of_owners(self, assignment: str, owners: Sequence[str]) -> list[StoredAttempt]:
        return self._select(
            f"assignment = ? AND student IN ({', '.join('?' * len(owners))})", assignment, *owners
        )

    def of_class(self, assignment: str) -> list[StoredAttempt]:
        return self._select("assignment = ?", assignment)

    def of_class_again(self, assignment: str, known: Iterable[StoredAttempt]) -> list[StoredAttempt]:
        """`of_class`, reading only those that have changed since `known` was read."""
        held = {(a.id, a.student, a.number, a.asked, a.answered, a.version): a for a in known}
        query = "SELECT id, student, number, asked, answered, version FROM submissions"
        rows = self._database.rows(f"{query} WHERE assignment = ? AND is_current ORDER BY rowid", assignment)
        return [attempt for row in rows if (attempt := held.get(tuple(row)) or self.find(row[0]))]

    def content(self, attempt: StoredAttempt) -> bytes:
        return bytes(self._database.rows("SELECT content FROM files WHERE id = ?", attempt.id)[0][0])

    def result(self, attempt: StoredAttempt, *, public: bool = False) -> Result | None:
        column = "public" if public else "whole"
        rows = self._database.rows(f"SELECT {column} FROM results WHERE id = ?", attempt.id)
        return Result.model_validate_json(rows[0][0]) if rows and rows[0][0] else None

    def glossary(self, attempt: StoredAttempt) -> dict[str, str]:
        """The texts of its results in the other language."""
        rows = self._database.rows("SELECT glossary FROM glossaries WHERE id = ?", attempt.id)
        return dict(json.loads(rows[0][0])) if rows else {}

    def parts(self, attempt: StoredAttempt) -> Parts:
        """An attempt of an earlier version is its file and no more."""
        if rows := self._database.rows("SELECT parts FROM parts WHERE id = ?", attempt.id):
            return Parts.model_validate_json(rows[0][0]).held_by(attempt.id)
        graded = attempt.summary.result.exercises if attempt.summary else ()
        answered = [exercise.id for exercise in graded if exercise.status != "missing"]
        return Parts(
            code=Code(attempt=attempt.id, name=attempt.filename, digest=attempt.digest, answered=answered)
        )

    def _select(self, condition: str, *values: str) -> list[StoredAttempt]:
        """The oldest first."""
        query = (
            f"SELECT {_COLUMNS}, summary, public_summary FROM submissions WHERE {condition} AND is_current"
        )
        return [_attempt(row) for row in self._database.rows(f"{query} ORDER BY rowid", *values)]


def _insert(change: sqlite3.Connection, attempt: StoredAttempt, origin: Origin | None) -> None:
    values = vars(attempt) | {
        "received": attempt.received.isoformat(),
        "origin": origin and origin.model_dump_json(),
    }
    columns = f"{_COLUMNS}, origin"
    change.execute(f"INSERT INTO submissions ({columns}) VALUES (:{columns.replace(', ', ', :')})", values)


def _attempt(row: sqlite3.Row) -> StoredAttempt:
    values: dict[str, Any] = dict(row)
    values |= {name: row[name] and read_summary(row[name]) for name in ("summary", "public_summary")}
    values["received"] = datetime.fromisoformat(row["received"])
    return StoredAttempt(**values)


def _score(summary: Summary) -> str:
    result = unadjusted(summary.result)
    return f"{round(result.score, 2):g} of {result.max_score:g}" + " (review)" * result.needs_review
