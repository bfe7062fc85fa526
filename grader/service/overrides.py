"""The scores that the instructor has set from the service's pages."""

from grader.course.adjusting import Override
from grader.service.database import Database


class Overrides:
    def __init__(self, database: Database) -> None:
        self._database = database

    def of(self, assignment: str) -> list[Override]:
        rows = self._database.rows(
            "SELECT student, NULLIF(exercise, ''), score, comment FROM overrides WHERE assignment = ?",
            assignment,
        )
        return [Override(*row) for row in rows]

    def set(self, assignment: str, override: Override) -> None:
        with self._database.transaction() as change:
            change.execute(
                "INSERT OR REPLACE INTO overrides VALUES (?, ?, ?, ?, ?)",
                (assignment, override.student, override.exercise or "", override.score, override.comment),
            )

    def remove(self, assignment: str, student: str, exercise: str | None) -> None:
        with self._database.transaction() as change:
            change.execute(
                "DELETE FROM overrides WHERE assignment = ? AND student = ? AND exercise = ?",
                (assignment, student, exercise or ""),
            )
