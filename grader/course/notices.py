"""What the instructor should know about a gradebook: what had no effect, is in doubt or looks like a slip."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from grader.course.gradebook import Gradebook, Standing, has_answer_of
from grader.course.identity.students import Student
from grader.course.policy.adjusting import BY_RUBRIC, EXCUSED, is_bonus
from grader.course.policy.lateness import is_no_extension
from grader.course.record.decisions import ALL_ATTEMPTS, NO_WORK, Decision, Source
from grader.course.record.wording import subject_in_words, value_in_words
from grader.text import Text, one_of, tr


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
    advice = tr(
        "Say whose each is with `optgrade match`.", "Indica de quién es cada una con `optgrade match`."
    )
    warnings = listing(
        tr(
            "Graded, but matched to no row of the roster",
            "Entregas calificadas que no coinciden con ninguna fila de la lista del grupo",
        ),
        (s.id for s in strangers if not s.doubt),
        advice,
    )
    warnings += [
        tr(
            f"{s.id!r} was graded, but matched to no row of the roster: {tr(s.doubt)}. {advice}",
            f"{s.id!r} se calificó, pero no coincide con ninguna fila de la lista del grupo: {tr(s.doubt)}. "
            f"{advice}",
        )
        for s in strangers
        if s.doubt
    ]
    doubts = defaultdict(list)
    for student in students:
        if student.is_enrolled and student.doubt:
            doubts[Text.same(student.doubt)].append(student.label)
    for doubt, labels in doubts.items():
        warnings += listing(
            tr(f"Given no 0, since {tr(doubt)}", f"No se les puso 0, porque {tr(doubt)}"),
            labels,
            tr("List the teams in teams.csv.", "Indica los equipos en teams.csv.") * ("group" in doubt.en),
        )
    groups = {s.person.group for s in students if not s.team} - {""}
    if groups and not book.members.team_handins and not any(s.team for s in students):
        warnings.append(
            tr(
                "The roster's groups were not taken for teams. If they are teams, head that column `team`.",
                "Los grupos de la lista no se tomaron como equipos. Si lo son, ponle a esa columna el "
                "encabezado `team`.",
            )
        )
    return warnings


def about_work(book: Gradebook, standings: Sequence[Standing]) -> list[str]:
    """These bear on the grades, so an export repeats them."""
    drafts = (s.student.label for s in standings if s.student.person.is_draft and s.attempts)
    warnings = listing(
        tr(
            "Graded, although Moodle has the work as a draft that was not submitted",
            "Se calificaron, aunque en Moodle el trabajo figura como borrador sin enviar",
        ),
        drafts,
    )
    if not book.rules.is_served:
        several = {s.student.team or s.student.label: s.attempts for s in standings if len(s.attempts) > 1}
        for owner, attempts in several.items():
            warnings += listing(
                tr(
                    f"{owner} has several hand-ins, and the best counts",
                    f"{owner} tiene varias entregas, y cuenta la mejor",
                ),
                (a.student for a in attempts),
            )
    return warnings + [text for standing in standings for text in new_work(book, standing)]


def new_work(book: Gradebook, standing: Standing) -> Iterator[str]:
    """Of each override that was set before some of the student's work."""
    newest = {decision.topic: decision for decision in book.decided(standing.student, "override")}
    counted = standing.counted.digest if standing.counted else NO_WORK
    for decision in newest.values():
        if has_answer_of(standing.counted, decision):
            continue
        holds, override = (
            decision.holds_for(counted),
            f"{subject_in_words(decision.subject)} ({value_in_words(decision.given)})",
        )
        if decision.seen is not None and any(a.digest not in decision.seen for a in standing.attempts):
            cause = tr(
                f"handed in new work after the {override}",
                f"entregó trabajo nuevo después de este cambio: {override}",
            )
        elif not holds:
            cause = tr(
                f"has another attempt that counts than the one with the {override}",
                f"tiene un intento que cuenta distinto del que recibió este cambio: {override}",
            )
        elif decision.attempt == NO_WORK != counted and decision.scope != ALL_ATTEMPTS:
            cause = tr(
                f"was matched to a hand-in after the {override}",
                f"quedó asociado a una entrega después de este cambio: {override}",
            )
        else:
            continue
        effect = (
            tr(", which still counts", ". Sigue contando")
            if holds
            else tr(", which no longer counts", ". Ya no cuenta")
        )
        advice = tr(
            "Look at the work, and set that again or remove it.",
            "Mira el trabajo, y repite el cambio o quítalo.",
        )
        yield f"{standing.student.label} {cause}{effect}. {advice}"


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
        tr(
            "The extensions in {roster} count for every assignment that has this roster, and so move the "
            "due date of {title!r} for",
            "Las prórrogas de {roster} valen para todas las tareas que usan esta lista, así que mueven la "
            "fecha límite de {title!r} para",
            roster=roster,
            title=book.rules.title or book.name,
        ),
        moved,
        tr(
            "One that is meant for a single assignment belongs in its extensions.csv.",
            "La que sea para una sola tarea va en su extensions.csv.",
        ),
    )


def unapplied(book: Gradebook) -> list[str]:
    messages = []
    for decision in book.decisions:
        if decision.source == "sheet" and not book.concerned(decision):
            meant = ", ".join(map(repr, sorted(book.members.directory.named(decision.student))))
            cause = (
                tr(f"it may mean {meant}", f"puede referirse a {meant}")
                if meant
                else tr("no student has that id", "ningún estudiante tiene ese id")
            )
            file = book.rules.paths.get(f"{decision.kind}s", "").rpartition("/")[2]
            what, who = subject_in_words(decision.kind), decision.student
            messages.append(
                tr(
                    f"{file}: the {what} for {who!r} was not applied: {cause}.",
                    f"{file}: no se aplicó la fila de {what} para {who!r}: {cause}.",
                )
            )
    return list(dict.fromkeys(messages))


def _rivals(book: Gradebook) -> Iterator[str]:
    for student in book.students.values():
        rows: dict[tuple[str, str, bool], list[Decision]] = defaultdict(list)
        for decision in (*book.decided(student, "override"), *book.decided(student, "extension")):
            if decision.source == "sheet":
                rows[decision.topic].append(decision)
        for *older, newest in rows.values():
            if others := [
                tr(f"{d.given} for {d.student!r}", f"{d.given} para {d.student!r}")
                for d in older
                if d.given != newest.given
            ]:
                yield tr(
                    "Several rows set the {what} of {who}. The newest counts, {given} for {named!r}, and "
                    "not {others}.",
                    "Varias filas fijan lo mismo para {who}: {what}. Cuenta la más reciente, {given} para "
                    "{named!r}, y no {others}.",
                    what=subject_in_words(newest.subject),
                    who=student.label,
                    given=newest.given,
                    named=newest.student,
                    others=one_of(others),
                )


def _odd_extensions(book: Gradebook) -> Iterator[str]:
    for student in (each for each in book.students.values() if book.decided(each, "extension")):
        if is_no_extension(book.rules.deadline, extension := book.extension(student)):
            yield tr(
                f"The extension for {student.id!r}, {extension}, is before the due date and was not applied.",
                f"La prórroga de {student.id!r}, {extension}, es anterior a la fecha límite y no se aplicó.",
            )


def _odd_overrides(book: Gradebook) -> Iterator[str]:
    points = book.rules.points
    for decision in book.decisions:
        if decision.kind != "override" or decision.value == EXCUSED or decision.item not in points:
            continue
        most, part = points[decision.item], decision.item or "total"
        if decision.value == BY_RUBRIC:
            if lost := book.lost_items(decision):
                yield (
                    tr(
                        "The mark of {student!r} in {part} does not count: the rubric has no {items}. Mark "
                        "it again, or if the item was only reworded, give it that `id`.",
                        "La calificación de {student!r} en {part} no cuenta: la rúbrica no tiene {items}. "
                        "Vuelve a calificar o, si solo cambió la redacción del criterio, ponle ese `id`.",
                        student=decision.student,
                        part=part,
                        items=", ".join(map(repr, lost)),
                    )
                )
        elif decision.maximum not in (None, most):
            yield (
                tr(
                    f"{decision.student!r} was given {decision.value} points out of {decision.maximum:g} in "
                    f"{part}, which is now out of {most:g}. The override counts as it is: set it again.",
                    f"{decision.student!r} recibió {decision.value} puntos de {decision.maximum:g} en "
                    f"{part}, que ahora vale {most:g}. El ajuste cuenta tal como está: vuelve a hacerlo.",
                )
            )
        elif not is_bonus(decision.value) and float(decision.value) > most:
            yield tr(
                f"{decision.student!r} gets {decision.value} points out of {most:g} in {part}.",
                f"{decision.student!r} obtiene {decision.value} puntos de {most:g} en {part}.",
            )


def _lateness(book: Gradebook) -> Iterator[str]:
    deadline = book.rules.deadline
    if deadline.late and not book.rules.is_served:
        students: Iterable[Student] = book.students.values()
        has_due = deadline.due or any(map(book.due, students))
        if not (has_due and any(person.submitted_at for person in book.people)):
            lack = (
                tr("no roster gives submission times", "ninguna lista da las horas de entrega")
                if has_due
                else tr("no `due` date", "no hay fecha límite (`due`)")
            )
            yield tr(
                f"There is a late policy but {lack}, so only work that Canvas marks LATE is penalized.",
                f"Hay penalización por retraso, pero {lack}, así que solo se aplica a lo que Canvas marque "
                "como LATE.",
            )
