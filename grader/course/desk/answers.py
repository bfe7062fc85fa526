"""The work that counts, one piece for each student or team, and its answer to each question."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from operator import attrgetter, is_

from grader.course.gradebook import Standing
from grader.course.identity.people import words_of
from grader.course.identity.students import Student
from grader.course.record.attempts import StoredAttempt
from grader.results import Adjustment, ExerciseResult


@dataclass(frozen=True, eq=False)
class Work:
    ref: str
    """Stands for it in addresses, and tells nothing of whose it is."""
    members: Sequence[Standing]
    _answers: dict[str, "Answer"] = field(default_factory=dict)

    @property
    def student(self) -> Student:
        return self.members[0].student

    @property
    def attempt(self) -> StoredAttempt | None:
        return self.members[0].counted

    @cached_property
    def name(self) -> str:
        names = ", ".join(member.student.name or member.student.id for member in self.members)
        return f"{self.student.team} ({names})" if self.members[1:] else names

    @cached_property
    def order(self) -> tuple[tuple[str, ...], str]:
        return words_of(self.name), self.student.id

    def answer(self, question: str) -> "Answer":
        if not (found := self._answers.get(question)):
            exercise = next(each for each in self.members[0].result.exercises if each.id == question)
            found = self._answers.setdefault(question, Answer(self, exercise))
        return found


class Answer:
    """To one question. `exercise` is in brief, and has the score that counts."""

    def __init__(self, work: Work, exercise: ExerciseResult) -> None:
        self.work, self.exercise = work, exercise
        self.changes = self._changes_of(work.members[0])
        self.undecided = [member for member in work.members if self._is_undecided(member)]
        """The members for whom the grader's word still stands."""
        self.is_open = exercise.status == "review" and bool(self.undecided)
        """It waits for a marker."""

    @property
    def mark(self) -> Adjustment | None:
        return next((change for change in self.changes if change.kind == "override"), None)

    @property
    def items(self) -> list[str]:
        """The ids of the rubric's items that it was given."""
        return [item.id for item in (self.mark and self.mark.rubric) or () if item.applies]

    @property
    def automatic_score(self) -> float:
        return self.changes[0].before if self.changes else self.exercise.score

    @property
    def differs_by_member(self) -> bool:
        return any(self._changes_of(member) != self.changes for member in self.work.members[1:])

    @cached_property
    def version(self) -> str:
        """Changes with the answer, and with what anybody decides about it. A form sends back what it saw."""
        exercise, attempt = self.exercise, self.work.attempt
        work = exercise.written.digest if exercise.written else attempt and attempt.digest
        marks = [[_essence(change) for change in self._changes_of(member)] for member in self.work.members]
        return short_digest(work, exercise.status, self.automatic_score, marks)

    def _changes_of(self, member: Standing) -> list[Adjustment]:
        return [change for change in member.result.adjustments if change.exercise == self.exercise.id]

    def _is_undecided(self, member: Standing) -> bool:
        """Added points settle no review, but they do answer lost points."""
        for change in member.result.adjustments:
            if change.exercise in (None, self.exercise.id) and change.kind in ("override", "excused"):
                return False
            if change.exercise == self.exercise.id and self.exercise.status != "review":
                return False
        return True


class Pile:
    """All the work of a class that can be marked. Given the last pile, it keeps what has not changed."""

    def __init__(self, standings: Sequence[Standing], secret: str, last: "Pile | None" = None) -> None:
        self.standings, shared = standings, dict[str, list[Standing]]()
        for standing in filter(_can_be_marked, standings):
            shared.setdefault(standing.counted.id if standing.counted else standing.student.id, []).append(
                standing
            )
        self.works: dict[str, Work] = {}
        for members in shared.values():
            ref = _ref(secret, members[0].student.key)
            known = last and last.works.get(ref)
            self.works[ref] = known if known and are_the_same(known.members, members) else Work(ref, members)

    @cached_property
    def shuffled(self) -> list[Work]:
        """In an order that tells nothing of the names."""
        return sorted(self.works.values(), key=attrgetter("ref"))

    @cached_property
    def alphabetical(self) -> list[Work]:
        return sorted(self.works.values(), key=attrgetter("order"))

    @cached_property
    def numbers(self) -> dict[str, int]:
        """What each is called while names are hidden."""
        return {work.ref: number for number, work in enumerate(self.shuffled, 1)}

    @cached_property
    def pending(self) -> int:
        """Students whose work has yet to be graded."""
        return sum(standing.is_pending for standing in self.standings)

    def work_of(self, student: str) -> Work | None:
        return next((w for w in self.works.values() for m in w.members if m.student.id == student), None)


def are_the_same(one: Sequence[Standing], other: Sequence[Standing]) -> bool:
    return len(one) == len(other) and all(map(is_, one, other))


def short_digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:12]


@lru_cache(maxsize=20_000)
def _ref(secret: str, student: str) -> str:
    return short_digest(secret, student)


def _can_be_marked(standing: Standing) -> bool:
    """No override counts for work on an old scale of points."""
    if standing.is_pending and any(d.id == "old_scale" for d in standing.result.exercises[0].diagnoses):
        return False
    return bool(standing.counted) or standing.result.exercises[0].status == "review"


def _essence(change: Adjustment) -> tuple[object, ...]:
    """A mark by the rubric is the same when its items' points change."""
    given = [item.id for item in change.rubric if item.applies] if change.rubric else change.after
    return (
        change.kind,
        change.comment,
        given if change.kind == "override" else round(change.after - change.before, 6),
    )
