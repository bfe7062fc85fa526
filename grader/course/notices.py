"""What the instructor should know about a gradebook: what had no effect, is in doubt or looks like a slip."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from grader.course.gradebook import Gradebook, Standing, has_answer_of
from grader.course.identity.students import Student
from grader.course.policy.adjusting import BY_RUBRIC, EXCUSED, is_bonus
from grader.course.policy.lateness import is_no_extension
from grader.course.record.decisions import ALL_ATTEMPTS, NO_WORK, Decision, Source


def listing(subject: str, people: Iterable[str], advice: str = "") -> list[str]:
    """One warning, or none if it concerns nobody."""
    listed = ", ".join(map(repr, people))
    return [f"{subject}: {listed}. {advice}".strip()] if listed else []


def about_decisions(book: Gradebook) -> list[str]:
    return [
        *unapplied(book),
        *_rivals(book),
        *_odd_extensions(book),
        *_odd_overrides(book),
        *_lateness(book),
    ]


def about_people(book: Gradebook) -> list[str]:
    students = book.students.values()
    strangers = book.members.strangers if book.people else []
    advice = "Say whose each is with `optgrade match`."
    warnings = listing(
        "Graded, but matched to no row of the roster", (s.id for s in strangers if not s.doubt), advice
    )
    warnings += [
        f"{s.id!r} was graded, but matched to no row of the roster: {s.doubt}. {advice}"
        for s in strangers
        if s.doubt
    ]
    doubts = defaultdict(list)
    for student in students:
        if student.is_enrolled and student.doubt:
            doubts[student.doubt].append(student.label)
    for doubt, labels in doubts.items():
        warnings += listing(
            f"Given no 0, since {doubt}", labels, "List the teams in teams.csv." * ("group" in doubt)
        )
    groups = {s.person.group for s in students if not s.team} - {""}
    if groups and not book.members.team_handins and not any(s.team for s in students):
        warnings.append(
            "The roster's groups were not taken for teams. If they are teams, head that column `team`."
        )
    return warnings


def about_work(book: Gradebook, standings: Sequence[Standing]) -> list[str]:
    """These bear on the grades, so an export repeats them."""
    drafts = (s.student.label for s in standings if s.student.person.is_draft and s.attempts)
    warnings = listing("Graded, although Moodle has the work as a draft that was not submitted", drafts)
    if not book.rules.is_served:
        several = {s.student.team or s.student.label: s.attempts for s in standings if len(s.attempts) > 1}
        for owner, attempts in several.items():
            warnings += listing(
                f"{owner} has several hand-ins, and the best counts", (a.student for a in attempts)
            )
    return warnings + [text for standing in standings for text in new_work(book, standing)]


def new_work(book: Gradebook, standing: Standing) -> Iterator[str]:
    """Of each override that was set before some of the student's work."""
    newest = {decision.topic: decision for decision in book.decided(standing.student, "override")}
    counted = standing.counted.digest if standing.counted else NO_WORK
    for decision in newest.values():
        if has_answer_of(standing.counted, decision):
            continue
        holds, override = decision.holds_for(counted), f"the {decision.subject} ({decision.given})"
        if decision.seen is not None and any(a.digest not in decision.seen for a in standing.attempts):
            cause = f"handed in new work after {override}"
        elif not holds:
            cause = f"has another attempt that counts than the one with {override}"
        elif decision.attempt == NO_WORK != counted and decision.scope != ALL_ATTEMPTS:
            cause = f"was matched to a hand-in after {override}"
        else:
            continue
        effect = "still counts" if holds else "no longer counts"
        advice = "Look at the work, and set that again or remove it."
        yield f"{standing.student.label} {cause}, which {effect}. {advice}"


def shared_extensions(book: Gradebook, roster: str, sources: Sequence[Source]) -> list[str]:
    """For a roster that serves more than one assignment."""
    moved = (
        student.label
        for student in book.students.values()
        if (decisions := book.decided(student, "extension"))
        and book.extension(student)
        and all(decision.source in sources for decision in decisions)
        and not is_no_extension(book.rules.deadline, book.extension(student))
    )
    return listing(
        f"The extensions in {roster} count for every assignment that has this roster, "
        f"and so move the due date of {book.rules.title or book.name!r} for",
        moved,
        "One that is meant for a single assignment belongs in its extensions.csv.",
    )


def unapplied(book: Gradebook) -> list[str]:
    messages = []
    for decision in book.decisions:
        if decision.source == "sheet" and not book.concerned(decision):
            meant = ", ".join(map(repr, sorted(book.members.directory.named(decision.student))))
            cause = f"it may mean {meant}" if meant else "no student has that id"
            file = book.rules.paths.get(f"{decision.kind}s", "").rpartition("/")[2]
            messages.append(f"{file}: the {decision.kind} for {decision.student!r} was not applied: {cause}.")
    return list(dict.fromkeys(messages))


def _rivals(book: Gradebook) -> Iterator[str]:
    for student in book.students.values():
        rows: dict[tuple[str, str, bool], list[Decision]] = defaultdict(list)
        for decision in (*book.decided(student, "override"), *book.decided(student, "extension")):
            if decision.source == "sheet":
                rows[decision.topic].append(decision)
        for *older, newest in rows.values():
            if others := [f"{d.given} for {d.student!r}" for d in older if d.given != newest.given]:
                yield (
                    f"Several rows set the {newest.subject} of {student.label}. The newest counts, "
                    f"{newest.given} for {newest.student!r}, and not {' or '.join(others)}."
                )


def _odd_extensions(book: Gradebook) -> Iterator[str]:
    for student in book.students.values():
        if is_no_extension(book.rules.deadline, extension := book.extension(student)):
            subject = f"The extension for {student.id!r}, {extension},"
            yield f"{subject} is before the due date and was not applied."


def _odd_overrides(book: Gradebook) -> Iterator[str]:
    points = book.rules.points
    for decision in book.decisions:
        if decision.kind != "override" or decision.value == EXCUSED or decision.item not in points:
            continue
        most, part = points[decision.item], decision.item or "total"
        if decision.value == BY_RUBRIC:
            if lost := book.lost_items(decision):
                yield (
                    f"The mark of {decision.student!r} in {part} does not count: the rubric has no "
                    f"{', '.join(map(repr, lost))}. Mark it again, or if the item was only reworded, give "
                    "it that `id`."
                )
        elif decision.maximum not in (None, most):
            yield (
                f"{decision.student!r} was given {decision.value} points out of {decision.maximum:g} "
                f"in {part}, which is now out of {most:g}. The override counts as it is: set it again."
            )
        elif not is_bonus(decision.value) and float(decision.value) > most:
            yield f"{decision.student!r} gets {decision.value} points out of {most:g} in {part}."


def _lateness(book: Gradebook) -> Iterator[str]:
    deadline = book.rules.deadline
    if deadline.late and not book.rules.is_served:
        students: Iterable[Student] = book.students.values()
        has_due = deadline.due or any(map(book.due, students))
        if not (has_due and any(person.submitted_at for person in book.people)):
            lack = "no roster gives submission times" if has_due else "no `due` date"
            yield f"There is a late policy but {lack}, so only work that Canvas marks LATE is penalized."
