"""Decisions that the instructor makes with a command or on a page, and that go straight into the record."""

from collections.abc import Sequence

from grader.course.gradebook import Gradebook
from grader.course.identity.students import Student
from grader.course.policy.adjusting import EXCUSED, Override, is_bonus
from grader.course.record.attempts import StoredAttempt
from grader.course.record.decisions import ALL_ATTEMPTS, LAST_GRADED, NO_WORK, Decision
from grader.course.record.store import Record
from grader.course.sheets.csv_files import plain
from grader.errors import InputError
from grader.text import tr


def set_override(
    record: Record,
    book: Gradebook,
    students: Sequence[Student],
    override: Override,
    attempt: str,
    author: str,
) -> None:
    """`attempt` is an attempt's id, `all`, or empty for the one that counts now."""
    attempts = record.attempts.of_owners(book.name, students[0].owners)
    judged = next((each for each in attempts if each.id == attempt), None)
    if attempt not in ("", ALL_ATTEMPTS) and not judged:
        raise InputError(
            tr(f"{students[0].label} has no such attempt.", f"{students[0].label} no tiene ese intento.")
        )
    judged = judged or book.standing(students[0], attempts).counted or next(reversed(attempts), None)
    for student in students:
        new = override_of(book, student, override, attempts, judged)
        if attempt == ALL_ATTEMPTS or override.value == EXCUSED:
            new = new.model_copy(update={"scope": ALL_ATTEMPTS})
        record.decisions.change(book.name, replaced_by(book, student, new), [new], author, book.key_of)


def override_of(
    book: Gradebook,
    student: Student,
    override: Override,
    seen: Sequence[StoredAttempt],
    judged: StoredAttempt | None,
) -> Decision:
    return Decision(
        kind="override",
        student=student.key,
        item=override.exercise or "",
        value=override.value,
        rubric=tuple(sorted(item.id for item in override.rubric or () if item.applies)),
        comment=override.comment,
        source="hand",
        scope=LAST_GRADED,
        attempt=judged.digest if judged else NO_WORK,
        seen=tuple(each.digest for each in seen),
        maximum=book.rules.points[override.exercise or ""],
    )


def replaced_by(book: Gradebook, student: Student, new: Decision) -> list[Decision]:
    return [old for old in own_overrides(book, student) if _replaces(new, old)]


def own_overrides(book: Gradebook, student: Student) -> list[Decision]:
    """Those that no sheet holds."""
    return [decision for decision in book.decided(student, "override") if decision.source == "hand"]


def set_team(record: Record, book: Gradebook, student: Student, team: str, author: str) -> None:
    """Without a team, the student is back in the one that the sheets give, if any."""
    earlier = [decision for decision in book.decided(student, "team") if decision.source == "hand"]
    new = Decision(kind="team", student=student.key, value=team, source="hand")
    record.decisions.change(book.name, earlier, [new] * bool(team), author, book.key_of)


def match_by_hand(record: Record, book: Gradebook, alias: str, student: Student | None, author: str) -> None:
    """Say whose a hand-in, a row of an LMS's sheet or a former id is. Without a student, undo that."""
    if book.rules.is_served and student and alias not in book.students and record.attempts.has_any(alias):
        record.enrolment.merge(alias, student.key, author)
        return
    alias = _spelt_out(book, alias)
    earlier = [d for d in book.decisions if d.kind == "match" and plain(d.item) == plain(alias)]
    new = [Decision(kind="match", student=student.key, item=alias, source="hand")] if student else []
    # Canvas's ids hold for every assignment.
    is_lasting = book.rules.is_served and alias.startswith("Canvas ")
    record.decisions.change("" if is_lasting else book.name, earlier, new, author)


def _spelt_out(book: Gradebook, alias: str) -> str:
    for origin in book.origins:
        if plain(origin.student) == plain(alias):
            return origin.student
    words = (
        plain(alias).replace("participante", "participant ").replace("participant", "participant ").split()
    )
    if len(words) == 2 and words[0] in ("participant", "canvas"):
        return f"{words[0].title()} {words[1]}"
    other = (
        tr("an id that has uploads and is not on the roster", "un id con entregas que no esté en la lista")
        if book.rules.is_served
        else tr("the id of a hand-in", "el id de una entrega")
    )
    raise InputError(
        tr(
            f"{alias!r} is neither {other} nor a row such as `Participant 12` or `Canvas 4001`.",
            f"{alias!r} no es {other} ni una fila como `Participante 12` o `Canvas 4001`.",
        )
    )


def _replaces(new: Decision, old: Decision) -> bool:
    is_covered = new.scope == ALL_ATTEMPTS or (old.scope, old.attempt) == (new.scope, new.attempt)
    return old.item == new.item and is_covered and (is_bonus(old.value) or not is_bonus(new.value))
