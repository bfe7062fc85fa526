"""Opens a course record, and holds its parts together."""

import contextlib
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import BaseModel, ConfigDict

from grader.course.policy.lateness import Deadline
from grader.course.record import schema
from grader.course.record.attempts import Attempts
from grader.course.record.calls import Calls
from grader.course.record.database import Database
from grader.course.record.decisions import Decisions
from grader.course.record.enrolment import Enrolment
from grader.course.record.history import History
from grader.course.record.regrade_requests import RegradeRequests
from grader.course.record.rubric_edits import RubricEdits
from grader.course.record.set_aside import SetAside
from grader.errors import InputError
from grader.library_messages import SQLITE, reworded
from grader.results import Result, RubricItem
from grader.text import tr


class Rules(BaseModel):
    """What the record keeps of an assignment, so that grades can be exported without it."""

    model_config = ConfigDict(frozen=True)

    title: str
    blank: Result
    """The result of handing in nothing, which has the exercises and their points."""
    rubrics: dict[str, list[RubricItem]] = {}
    """For each written question, in the assignment's language. It may be empty."""
    deadline: Deadline = Deadline()
    counts: Literal["best", "last"] = "best"
    is_served: bool = False
    seed_mark: str = ""
    basis: str = ""
    paths: dict[str, str] = {}
    """The assignment, its sheets and the download, from the record's folder. Served, the sheets' names."""
    is_frozen: bool = False
    """Its results come from a folder of version 1, and have their overrides and penalties in them."""

    @property
    def points(self) -> dict[str, float]:
        """By exercise, with the total under the empty name."""
        return {exercise.id: exercise.max_score for exercise in self.blank.exercises} | {
            "": self.blank.max_score
        }


class Exported(NamedTuple):
    """What an export wrote, and a later one may therefore replace."""

    share: float | None = None
    """A grade, as a share of the maximum."""
    text: str = ""
    """`EX`, or the digest of a comment."""


class Record:
    def __init__(self, database: Database) -> None:
        self.database, self.history = database, History(database)
        self.enrolment = Enrolment(database, self.history)
        self.attempts = Attempts(database, self.history)
        self.decisions = Decisions(database, self.history)
        self.set_aside = SetAside(database)
        self.regrades = RegradeRequests(database, self.history)
        self.rubric_edits = RubricEdits(database, self.history)
        self.calls = Calls(database, self.history)

    def rules(self, assignment: str) -> Rules | None:
        rows = self.database.rows("SELECT rules FROM assignments WHERE name = ?", assignment)
        return Rules.model_validate_json(rows[0][0]) if rows else None

    def set_rules(self, assignment: str, rules: Rules) -> None:
        with self.database.transaction() as change:
            change.execute(
                "INSERT OR REPLACE INTO assignments VALUES (?, ?)", (assignment, rules.model_dump_json())
            )

    def exported(self, assignment: str) -> dict[str, list[Exported]]:
        found = defaultdict(list)
        for student, *values in self.database.rows(
            "SELECT student, share, text FROM exports WHERE assignment = ?", assignment
        ):
            found[student].append(Exported(*values))
        return found

    def add_exported(self, assignment: str, exported: Iterable[tuple[str, Exported]]) -> None:
        with self.database.transaction() as change:
            rows = [(assignment, student, *values) for student, values in exported]
            change.executemany("INSERT INTO exports VALUES (?, ?, ?, ?)", rows)

    def forget_exported(self, assignment: str) -> None:
        with self.database.transaction() as change:
            change.execute("DELETE FROM exports WHERE assignment = ?", (assignment,))


@contextlib.contextmanager
def open_record(path: Path, *, is_private: bool = False) -> Iterator[Record]:
    """It is created, or brought up to this version's schema, as needed."""
    with contextlib.ExitStack() as stack:
        try:
            database = stack.enter_context(contextlib.closing(Database(path, is_private=is_private)))
            database.prepare(schema.VERSION, schema.upgrade)
        except sqlite3.Error as error:
            advice = (
                ""
                if is_private
                else tr(
                    " Or delete it and grade again, which loses its history and matches.",
                    " O bórralo y vuelve a calificar, con lo que se pierden su historial y sus asignaciones.",
                )
            )
            raise InputError(
                tr(
                    "{path}: cannot be opened: {cause}. Restore it from a backup.{advice}",
                    "{path}: no se puede abrir: {cause}. Restáuralo de una copia de seguridad.{advice}",
                    path=path,
                    cause=reworded(str(error), SQLITE),
                    advice=advice,
                )
            ) from None
        try:
            yield Record(database)
        except sqlite3.DatabaseError as error:
            raise InputError(
                tr(
                    "{path}: cannot be read or written: {cause}.",
                    "{path}: no se puede leer ni escribir: {cause}.",
                    path=path,
                    cause=reworded(str(error), SQLITE),
                )
            ) from None
