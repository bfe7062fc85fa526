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
        self._basis: tuple[Gradebook, Sequence[StoredAttempt]] | None = None
        self._own: dict[str, list[StoredAttempt]] = {}
        self._known: dict[str, Standing] = {}
        self._working = threading.RLock()

    def attempts(self) -> Sequence[StoredAttempt]:
        with self._working:
            self._attempts = self._stored.of_class_again(self._name, self._attempts)
            return self._attempts

    def of(self, book: Gradebook) -> list[Standing]:
        with self._working:
            attempts, (before, earlier) = self.attempts(), self._basis or (None, ())
            self._basis = None
            if not (before and before.rules is book.rules and before.members is book.members):
                self._known, self._own, changed = {}, book.by_student(attempts), list(book.students)
            else:
                changed = [
                    *_redecided(before, book),
                    *(k for k, old in self._known.items() if old.has_time_left),
                ]
                if attempts != earlier:
                    self._own = book.by_student(attempts)
                    changed += (key for key, old in self._known.items() if old.attempts != self._own[key])
            for key in dict.fromkeys(changed):
                old, new = self._known.get(key), book.standing(book.students[key], self._own[key])
                self._known[key] = old if old and old.has_time_left and old == new else new
            self._basis = book, attempts
            return list(self._known.values())


def _redecided(before: Gradebook, book: Gradebook) -> list[str]:
    """The students who gained or lost a decision, or have a mark by a rubric that changed."""
    if before is book:
        return []
    old, new = ({id(decision): decision for decision in each.decisions} for each in (before, book))
    edited = {question for question, items in book.rubrics.items() if before.rubrics[question] != items}
    changed = [old.get(key) or new[key] for key in old.keys() ^ new.keys()]
    changed += (decision for decision in book.decisions if edited and decision.item in edited)
    return [student.id for decision in changed for student in book.concerned(decision)]
