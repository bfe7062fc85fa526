"""A class's standings for a process that shows them often: only what has changed is worked out again."""

import threading
from collections.abc import Sequence

from grader.course.gradebook import Gradebook, Standing
from grader.course.record.attempts import Attempts, StoredAttempt


class Standings:
    """Of one assignment. A standing that has not changed stays the same object."""

    def __init__(self, stored: Attempts, name: str) -> None:
        self._stored, self._name = stored, name
        self._attempts: Sequence[StoredAttempt] = ()
        self._book: Gradebook | None = None
        self._known: dict[str, Standing] = {}
        self._working = threading.RLock()

    def attempts(self) -> Sequence[StoredAttempt]:
        with self._working:
            self._attempts = self._stored.of_class_again(self._name, self._attempts)
            return self._attempts

    def of(self, book: Gradebook) -> list[Standing]:
        with self._working:
            before, own = self._book, book.by_student(self.attempts())
            is_alike = before and before.rules is book.rules and before.members is book.members
            known, self._book = self._known if is_alike else {}, book
            edited = {q for q, items in book.rubrics.items() if before and before.rubrics.get(q) != items}

            def holds(old: Standing) -> bool:
                assert before
                overrides = book.decided(old.student, "override")
                return (
                    old.attempts == own[old.student.id]
                    and not old.has_time_left
                    and before.decided(old.student, "override") == overrides
                    and before.decided(old.student, "extension") == book.decided(old.student, "extension")
                    and not (edited and any(decision.item in edited for decision in overrides))
                )

            self._known = {
                key: old if (old := known.get(key)) and holds(old) else book.standing(student, own[key])
                for key, student in book.students.items()
            }
            return list(self._known.values())
