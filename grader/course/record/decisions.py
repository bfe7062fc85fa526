"""What the instructor has decided about students: overrides and marks, extensions, teams and matches."""

from collections.abc import Callable, Iterable, Sequence
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from grader.course.policy.adjusting import BY_RUBRIC, is_bonus
from grader.course.record.database import Database
from grader.course.record.history import Change, History, now

Source = Literal["sheet", "roster", "moodle", "export", "hand"]
"""A sheet beside the assignment; a roster's own column; Moodle's worksheet as the roster, or as the sheet
that an export filled in; a command or a page."""
Scope = Literal["all", "judged"]

ALL_ATTEMPTS: Scope = "all"
LAST_GRADED: Scope = "judged"
NO_WORK = "none"
"""In place of the digest of an attempt."""

_SELECT = """
SELECT number, decision,
    (SELECT IFNULL(group_concat(item, ' '), '') FROM marks WHERE marks.decision = number),
    IFNULL(digest, '')
FROM decisions LEFT JOIN answers ON (answers.assignment, work, question)
    = (decisions.assignment, json_extract(decision, '$.attempt'), json_extract(decision, '$.item'))
WHERE decisions.assignment IN (?, '') AND is_current = ?
"""


class Decision(BaseModel):
    model_config = ConfigDict(frozen=True)

    kind: Literal["override", "extension", "team", "match"]
    student: str
    """As the instructor wrote it."""
    item: str = ""
    """An override's exercise, empty for the total; or the alias that a match explains."""
    value: str = ""
    rubric: tuple[str, ...] = Field(default=(), exclude=True)
    """The ids of the items that a mark `BY_RUBRIC` gives, sorted. The rubric says what they are worth."""
    comment: str = ""
    source: Source = "sheet"
    scope: Scope = ALL_ATTEMPTS
    attempt: str = ""
    """The digest of the work that an override judged."""
    answer: str = Field(default="", exclude=True)
    """The digest of the written answer that it judged, once that work is graded."""
    seen: tuple[str, ...] | None = None
    """The digests of all the work that may then have been theirs. None until it is known who they are."""
    maximum: float | None = None
    """The points that an override was out of."""
    author: str = ""
    time: str = ""
    stamp: str = ""
    """The time that its row gives."""
    is_inherited: bool = False
    """Its row is older than the record, so it yields to whatever else the record has."""
    group: str = ""
    """Shared by the decisions that settled one cause at once."""
    number: int = 0
    """Later ones have higher numbers."""

    @property
    def topic(self) -> tuple[str, str, bool]:
        """A later decision on the same topic and student takes this one's place."""
        return self.kind, self.item, self.kind == "override" and is_bonus(self.value)

    def holds_for(self, digest: str) -> bool:
        """Whether an override applies to this work. Work that was only matched later is not new."""
        was_unmatched = self.attempt == NO_WORK and digest in (self.seen or ())
        return self.scope == ALL_ATTEMPTS or self.attempt == digest or was_unmatched

    @property
    def given(self) -> str:
        """Its value, with the items of a mark."""
        return f"{BY_RUBRIC}: {' '.join(self.rubric) or 'no item'}" if self.value == BY_RUBRIC else self.value

    @property
    def subject(self) -> str:
        if self.kind == "override":
            return (
                f"{'points added to' if is_bonus(self.value) else 'override of'} {self.item or 'the total'}"
            )
        if self.kind == "match":
            return f"match of {self.item!r}"
        return f"{self.item} in Moodle" if self.item else self.kind

    @property
    def shown(self) -> str:
        return (self.given or self.student * (self.kind == "match")) + f" ({self.comment})" * bool(
            self.comment
        )


class Decisions:
    """Those that no longer hold are kept too."""

    def __init__(self, database: Database, history: History) -> None:
        self._database, self._history = database, history
        self._read: dict[tuple[int, str, str, str], Decision] = {}

    def of(self, assignment: str, *, are_current: bool = True) -> list[Decision]:
        """The oldest first, with those that hold for the whole course."""
        rows = map(tuple, self._database.rows(_SELECT, assignment, are_current))
        found = [self._read.get(row) or self._read.setdefault(row, _decision(*row)) for row in rows]
        return sorted(found, key=lambda decision: (not decision.is_inherited, decision.number))

    def change(
        self,
        assignment: str,
        withdrawn: Sequence[Decision],
        added: Sequence[Decision],
        author: str,
        who: Callable[[Decision], str] = lambda decision: decision.student,
    ) -> None:
        """`who` gives one id for all the names of a student, so that the history shows what it replaced."""

        def topic(decision: Decision) -> tuple[object, ...]:
            return decision.topic if decision.kind == "match" else (who(decision), *decision.topic)

        def log(decision: Decision, by: str, time: str, value: str) -> None:
            earlier = shown.get(topic(decision), "")
            change = Change(time, by, who(decision), decision.subject, earlier, value)
            self._history.add(assignment, change)
            shown[topic(decision)] = value

        if not (withdrawn or added):
            return
        with self._database.transaction() as writing:
            time = now()
            gone, items = {d.number for d in withdrawn}, {d.item for d in (*withdrawn, *added)}
            topics = set(map(topic, (*withdrawn, *added)))
            current = [d for d in self.of(assignment) if d.item in items and topic(d) in topics]
            shown = {topic(decision): decision.shown for decision in current}
            remaining = {topic(d): d.shown for d in (*(d for d in current if d.number not in gone), *added)}
            writing.executemany("UPDATE decisions SET is_current = 0 WHERE number = ?", zip(gone))
            for decision in added:
                signed = decision.model_copy(
                    update={"author": decision.author or author, "time": decision.time or time}
                )
                number = writing.execute(
                    "INSERT INTO decisions (assignment, decision) VALUES (?, ?)",
                    (assignment, signed.model_dump_json()),
                ).lastrowid
                writing.executemany("INSERT INTO marks VALUES (?, ?)", ((number, i) for i in signed.rubric))
                log(signed, signed.author, signed.time, signed.shown)
            for decision in withdrawn:
                if shown.get(topic(decision), "") != (value := remaining.get(topic(decision), "")):
                    log(decision, author, time, value)

    def amend(self, decisions: Iterable[Decision]) -> None:
        """Store what has been learnt about decisions that themselves stay as they are."""
        with self._database.transaction() as writing:
            amended = [(decision.model_dump_json(), decision.number) for decision in decisions]
            writing.executemany("UPDATE decisions SET decision = ? WHERE number = ?", amended)


def _decision(number: int, text: str, items: str, answer: str) -> Decision:
    update = {"number": number, "rubric": tuple(sorted(items.split())), "answer": answer}
    return Decision.model_validate_json(text).model_copy(update=update)
