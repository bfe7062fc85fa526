"""The calls that markers chose: which function of some work is graded, and what its parameters receive."""

import json
from collections.abc import Mapping

from grader.authoring.assignment.settings import CallSettings
from grader.course.record.attempts import StoredAttempt
from grader.course.record.database import Database
from grader.course.record.history import Change, History, now

ChosenCalls = Mapping[str, Mapping[str, CallSettings]]
"""By the digest of the work, and then by exercise. New work may name its functions otherwise."""


class Calls:
    def __init__(self, database: Database, history: History) -> None:
        self._database, self._history = database, history

    def of(self, assignment: str) -> ChosenCalls:
        found: dict[str, dict[str, CallSettings]] = {}
        query = "SELECT work, exercise, call FROM calls WHERE assignment = ?"
        for work, exercise, call in self._database.rows(query, assignment):
            found.setdefault(work, {})[exercise] = CallSettings.model_validate_json(call)
        return found

    def choose(self, attempt: StoredAttempt, exercise: str, call: CallSettings | None, author: str) -> None:
        """Without a call, the choice is the grader's again."""
        place = (attempt.assignment, attempt.digest, exercise)
        with self._database.transaction() as writing:
            earlier = self.of(attempt.assignment).get(attempt.digest, {}).get(exercise)
            writing.execute("DELETE FROM calls WHERE (assignment, work, exercise) = (?, ?, ?)", place)
            if call:
                writing.execute("INSERT INTO calls VALUES (?, ?, ?, ?)", (*place, call.model_dump_json()))
            if call != earlier:
                values = f"call of {exercise}", _written(earlier), _written(call)
                self._history.add(attempt.assignment, Change(now(), author, attempt.student, *values))


def _written(call: CallSettings | None) -> str:
    if not call:
        return ""
    given = call.arguments | {name: json.dumps(value) for name, value in call.fixed.items()}
    return f"{call.function or ''}({', '.join(f'{name}={value}' for name, value in given.items())})"
