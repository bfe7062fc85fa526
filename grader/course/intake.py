"""Brings the record up to date with an assignment, the sheets beside it and a download."""

import contextlib
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime

from grader.course.gradebook import Gradebook
from grader.course.identity.people import Origin
from grader.course.record.attempts import StoredAttempt
from grader.course.record.decisions import NO_WORK, Decision
from grader.course.record.history import Change, now
from grader.course.record.store import Record, Rules
from grader.course.sheets.inputs import Inputs

_FROM_SHEETS = ("sheet", "roster", "moodle")


def take_in(
    record: Record,
    before: Gradebook | None,
    name: str,
    rules: Rules,
    inputs: Inputs,
    author: str,
    download: Mapping[Origin, str] | None = None,
) -> Gradebook:
    """`before` was opened before the roster was enrolled. `download` has the digest of each hand-in."""
    held = record.attempts.of_class(name)
    by_hand = [decision for decision in record.decisions.of(name) if decision.source not in _FROM_SHEETS]
    coming = Gradebook(
        name, rules, record.enrolment.people(), list(download or ()), inputs.decisions + by_hand
    )
    work = (
        [(a.student, a.digest) for a in held]
        if download is None
        else [(o.student, d) for o, d in download.items()]
    )

    def bound(decision: Decision) -> Decision:
        if decision.kind != "override" or decision.seen is not None:
            return decision
        judged = (before and _as_graded(before, held, decision)) or _as_handed_in(coming, work, decision)
        return decision.model_copy(update={**judged, "maximum": rules.points.get(decision.item)})

    with record.database.transaction():
        stored = [decision for decision in record.decisions.of(name) if decision.source in _FROM_SHEETS]
        record.decisions.amend(bound(d) for d in stored if d.kind == "override" and d.seen is None)
        is_first = not before or before.rules.is_frozen
        rows = [decision.model_copy(update={"is_inherited": is_first}) for decision in inputs.decisions]
        follow(record, coming, stored, rows, author, bound)
        if download is not None:
            record.attempts.take_download(name, download, author)
        if before and not before.rules.is_frozen:
            _log_settings(record, name, before.rules, rules, author)
        record.set_rules(name, rules)
    return coming.refreshed(record)


def follow(
    record: Record,
    book: Gradebook,
    stored: Sequence[Decision],
    rows: Sequence[Decision],
    author: str,
    bound: Callable[[Decision], Decision] = lambda decision: decision,
) -> None:
    """Make the `stored` decisions those of `rows`. An unchanged row keeps its place and its attempt."""
    new, withdrawn = _beyond(rows, stored), _beyond(stored, rows)
    known = [*record.decisions.of(book.name, are_current=False), *stored] if new else []
    stamps = {decision.stamp for decision in known}
    same = {_judgement(decision): decision for decision in known if decision.stamp}
    added = []
    for row in new:
        if earlier := same.get(_judgement(row)) or next((d for d in withdrawn if _is_resaved(row, d)), None):
            # Only its comment, its time or the student's name was edited, or its file is back.
            row = row.model_copy(
                update={"attempt": earlier.attempt, "seen": earlier.seen, "maximum": earlier.maximum}
            )
        if row.stamp in stamps:
            row = row.model_copy(update={"author": ""})
        else:
            row = row.model_copy(update={"time": row.stamp})
        added.append(bound(row))
    record.decisions.change(book.name, withdrawn, added, author, book.key_of)


def _beyond(decisions: Sequence[Decision], others: Sequence[Decision]) -> list[Decision]:
    """Of several that say the same, the last are those that `others` lacks."""
    spare, found = Counter(map(_content, others)), []
    for decision in decisions:
        spare[_content(decision)] -= 1
        if spare[_content(decision)] < 0:
            found.append(decision)
    return found


def _is_resaved(row: Decision, earlier: Decision) -> bool:
    """A spreadsheet may write a row's time in another form, but only a new decision has a later one."""
    is_same = len({(d.student, d.item, d.given, d.scope) for d in (earlier, row)}) == 1
    before, after = _moment(earlier.stamp), _moment(row.stamp)
    return is_same and bool(earlier.stamp) and not (after and (not before or after > before))


def _content(decision: Decision) -> tuple[str, ...]:
    return decision.source, decision.kind, decision.student, decision.comment, *_judgement(decision)


def _judgement(decision: Decision) -> tuple[str, ...]:
    return decision.item, decision.given, decision.scope, decision.stamp


def _as_graded(book: Gradebook, held: Sequence[StoredAttempt], decision: Decision) -> dict[str, object]:
    """The work that the instructor had before them. Empty if the record knew no such student."""
    if not (students := book.concerned(decision)):
        return {}
    attempts = [attempt for attempt in held if attempt.student in students[0].owners]
    if book.rules.is_served and (moment := _moment(decision.time)):
        attempts = [attempt for attempt in attempts if attempt.received <= moment]
    if not all(attempt.digest for attempt in attempts):
        return {}
    counted = book.standing(students[0], attempts).counted or next(reversed(attempts), None)
    unmatched = set() if attempts else book.members.unmatched()
    seen = [*attempts, *(attempt for attempt in held if attempt.student in unmatched)]
    return {"attempt": counted.digest if counted else NO_WORK, "seen": tuple(each.digest for each in seen)}


def _as_handed_in(book: Gradebook, work: Sequence[tuple[str, str]], decision: Decision) -> dict[str, object]:
    if not (students := book.concerned(decision)):
        return {}
    own = tuple(digest for owner, digest in work if owner in students[0].owners)
    unmatched = set() if own else book.members.unmatched()
    seen = own or tuple(digest for owner, digest in work if owner in unmatched)
    return {"attempt": own[-1] if own else NO_WORK, "seen": seen}


def _moment(time: str) -> datetime | None:
    with contextlib.suppress(ValueError):
        return datetime.fromisoformat(time).astimezone()
    return None


def _log_settings(record: Record, name: str, old: Rules, new: Rules, author: str) -> None:
    earlier, settings = _settings(old), _settings(new)
    for subject, value in settings.items():
        if value != earlier.get(subject, value):
            record.history.add(name, Change(now(), author, "", subject, earlier[subject], value))


def _settings(rules: Rules) -> dict[str, str]:
    deadline, late = rules.deadline, vars(rules.deadline.late) if rules.deadline.late else {}
    return {
        "seed": f"marked {rules.seed_mark[:6]}",
        "points": ", ".join(f"{exercise.id} {exercise.max_score:g}" for exercise in rules.blank.exercises),
        "due date": f"{deadline.due or ''} {deadline.timezone or ''}".strip(),
        "late policy": ", ".join(f"{name} {value:g}" for name, value in late.items()),
        "attempt that counts": rules.counts,
        **{
            f"rubric of {question}": ", ".join(f"{item.id} {item.points:g}" for item in rubric)
            for question, rubric in rules.rubrics.items()
        },
    }
