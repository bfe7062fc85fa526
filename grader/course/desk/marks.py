"""What a marker decides about answers, as overrides in the record."""

import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from grader.course.deciding import override_of, replaced_by
from grader.course.desk.answers import Answer
from grader.course.gradebook import Gradebook, Standing
from grader.course.policy.adjusting import BY_RUBRIC, Override
from grader.course.record.decisions import Decision
from grader.course.record.store import Record


@dataclass(frozen=True)
class Settlement:
    """One decision for a group, as far as it still stands."""

    id: str
    decisions: Sequence[Decision]

    @property
    def cause(self) -> str:
        return self.id.partition("-")[0]

    @property
    def first(self) -> Decision:
        return self.decisions[0]

    @property
    def values(self) -> list[str]:
        """Points that are given back stop at full marks, so they may differ."""
        return sorted({decision.value for decision in self.decisions}, key=float)


def give_mark(record: Record, book: Gradebook, answer: Answer, mark: Override, author: str) -> None:
    """To every member of a team."""
    added = [(member.student, _decision(book, member, mark)) for member in answer.work.members]
    replaced = [old for student, new in added for old in replaced_by(book, student, new)]
    record.decisions.change(book.name, replaced, [new for _, new in added], author, book.key_of)


def has_mark(answer: Answer, mark: Override) -> bool:
    if (
        not answer.mark
        or answer.changes[1:]
        or answer.differs_by_member
        or answer.mark.comment != mark.comment
    ):
        return False
    if mark.value == BY_RUBRIC:
        return bool(answer.mark.rubric) and answer.items == [i.id for i in mark.rubric or () if i.applies]
    return not answer.mark.rubric and answer.mark.after == float(mark.value)


def adds_nothing(answer: Answer, mark: Override) -> bool:
    """It repeats the grader's score. As an override it would only stand in the way of a regrading."""
    is_bare = not (answer.changes or mark.comment or mark.value == BY_RUBRIC)
    return is_bare and answer.exercise.status != "review" and float(mark.value) == answer.automatic_score


def decisions_on(book: Gradebook, answer: Answer) -> list[Decision]:
    """The oldest first."""
    held = (d for member in answer.work.members for d in book.overrides(member.student, member.counted))
    return [decision for decision in held if decision.item == answer.exercise.id]


def remove_mark(record: Record, book: Gradebook, answer: Answer, author: str) -> None:
    """A row of `overrides.csv` stays until it is deleted there."""
    own = [decision for decision in decisions_on(book, answer) if decision.source == "hand"]
    record.decisions.change(book.name, own, [], author, book.key_of)


def settle(
    record: Record,
    book: Gradebook,
    cause: str,
    answers: Sequence[Answer],
    outcome: Callable[[Answer], Override],
    author: str,
) -> None:
    """It replaces no decision, so undoing it leaves all as it was."""
    group = {"group": f"{cause}-{secrets.token_hex(4)}"}
    added = [
        _decision(book, member, outcome(answer)).model_copy(update=group)
        for answer in answers
        for member in answer.undecided
    ]
    record.decisions.change(book.name, [], added, author, book.key_of)


def settlements(book: Gradebook) -> list[Settlement]:
    """The newest first."""
    groups: dict[str, list[Decision]] = {}
    for decision in reversed(book.decisions):
        if decision.group:
            groups.setdefault(decision.group, []).append(decision)
    return [Settlement(*pair) for pair in groups.items()]


def undo(record: Record, book: Gradebook, settlement: str, author: str) -> None:
    """Whoever was given a mark of their own since keeps it."""
    withdrawn = [decision for decision in book.decisions if settlement and decision.group == settlement]
    record.decisions.change(book.name, withdrawn, [], author, book.key_of)


def _decision(book: Gradebook, member: Standing, override: Override) -> Decision:
    return override_of(book, member.student, override, member.attempts, member.counted)
