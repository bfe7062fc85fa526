"""One student's record, and what the instructor can change and export."""

import logging

from fastapi import APIRouter, Request, Response

from grader.course import deciding, notices
from grader.course.gradebook import Gradebook
from grader.course.identity.students import Student
from grader.course.policy.adjusting import Override
from grader.course.sheets.grades import grades_csv
from grader.course.sheets.overrides import typed_value
from grader.course.translation import translated
from grader.errors import InputError
from grader.service import exports
from grader.service.refusals import Refusal, not_found
from grader.service.served_assignment import ServedAssignment
from grader.service.web import views
from grader.service.web.access import Instructor, Marker
from grader.service.web.desk.visit import Visit
from grader.service.web.forms import PageForm
from grader.service.web.rendering import download, go_to, language_of, page
from grader.text import Text, tr
from reports.student import student_fragment

_BAD_SCORE = Text(
    "The score should be a number of points, 0 or more, such as 7.5; `+1` to add a point; "
    "or, for the total, `EX` to excuse the student.",
    "La calificación debe ser un número de puntos, 0 o más, como 7.5; `+1` para sumar un punto; "
    "o, en el total, `EX` para eximir al estudiante.",
)
_OVERTAKEN = Text(
    "Nothing was saved: this score was set after you opened the page. Go back, and reload to see by whom.",
    "No se guardó nada: esta puntuación se fijó después de que abrieras la página. Vuelve y recárgala para "
    "ver quién lo hizo.",
)
_NO_WORKSHEET = Text(
    "Choose the grading worksheet that you downloaded from Moodle.",
    "Elige la hoja de calificaciones que descargaste de Moodle.",
)

router = APIRouter(prefix="/class/{name}", include_in_schema=False)
_log = logging.getLogger("optgrade.service")


@router.post("/reload")
def reload(name: str, visitor: Instructor, form: PageForm) -> Response:
    service = visitor.service
    service.reload()
    if form["regrade"]:
        service.regrade(service.attempts.of_class(name))
    _log.info(
        tr("reloaded the assignments%s", "se recargaron las tareas%s"),
        tr(f", and regrading {name!r}", f", y se recalifica {name!r}") if form["regrade"] else "",
    )
    return go_to("class", name)


@router.get("/grades.csv")
def grades(name: str, visitor: Instructor) -> Response:
    standings = visitor.offering(name).book.standings(visitor.service.attempts.of_class(name))
    return download(grades_csv(standings), f"{name}-grades.csv", "text/csv")


@router.get("/history")
def history(request: Request, name: str, visitor: Marker) -> Response:
    offering = visitor.offering(name)
    return page(
        request, "changes_page.html", offering=offering, changes=visitor.service.record.history.of(name)
    )


@router.post("/export")
def export(request: Request, name: str, visitor: Instructor, form: PageForm) -> Response:
    offering, kind, (content, filename) = visitor.offering(name), form["format"], form.file()
    if kind not in exports.FILES:
        raise not_found()
    if not content and kind != "canvas":
        raise Refusal(400, _NO_WORKSHEET)
    made = exports.export(visitor.service, name, kind, content, filename, overwrite=bool(form["overwrite"]))
    return page(
        request, "export.html", offering=offering, filename=f"{name}-{exports.FILES[kind]}", made=made
    )


@router.get("/students/{student}")
def record(request: Request, name: str, student: str, visitor: Marker) -> Response:
    offering, service = visitor.offering(name), visitor.service
    book, person, attempts = (
        offering.book,
        _student(offering, student),
        views.history(visitor, offering, student),
    )
    standing = book.standing(person, [each.submission for each in attempts])
    language, counted = language_of(request), standing.counted
    whole = counted and service.result_for(visitor.id, counted, student=student, language=language)
    result = whole or translated(standing.result.model_copy(update={"language": language}), offering.glossary)
    return page(
        request,
        "record.html",
        offering=offering,
        student=person,
        stepping=Visit(request, name, visitor).neighbours(person),
        teammates=[member for member in book.members.team_of(person) if member is not person],
        attempts=attempts,
        set_aside=service.record.set_aside.of_owners(name, person.owners),
        numbers={each.submission.digest: each.submission.number for each in attempts},
        overrides=book.decided(person, "override"),
        matches=book.decided(person, "match"),
        warnings=list(notices.new_work(book, standing)),
        changes=service.record.history.of(name, student),
        report=student_fragment(result.model_dump(mode="json")),
    )


@router.post("/students/{student}/override")
def override(name: str, student: str, visitor: Marker, form: PageForm) -> Response:
    offering, exercise, record = visitor.offering(name), form["exercise"], visitor.service.record
    person = _student(offering, student)
    if not exercise:
        # The total sets aside the late penalty, or excuses: that is policy, and no mark.
        visitor.require_instructor()

    def remove(book: Gradebook) -> None:
        own = (d for d in deciding.own_overrides(book, person) if d.item == exercise)
        chosen = [decision for decision in own if form["number"] in ("", str(decision.number))]
        record.decisions.change(name, chosen, [], visitor.author, book.key_of)

    def add(book: Gradebook) -> None:
        if exercise not in book.rules.points:
            raise not_found()
        try:
            new = Override(exercise or None, typed_value(form["score"], exercise), form["comment"])
        except InputError:
            raise Refusal(400, _BAD_SCORE) from None
        students = book.members.team_of(person) if form["team"] else [person]
        others = (d for each in students for d in book.decided(each, "override") if d.item == exercise)
        if form["newest"].isdecimal() and any(d.number > int(form["newest"][:18]) for d in others):
            raise Refusal(409, _OVERTAKEN)
        deciding.set_override(record, book, students, new, form["attempt"], visitor.author)

    visitor.service.change(name, remove if form["remove"] else add)
    _log.info(
        tr("changed the override of %r for %r in %r", "se cambió el ajuste de %r para %r en %r"),
        exercise or tr("the total", "el total"),
        student,
        name,
    )
    return go_to("class", name, "students", student)


@router.post("/students/{student}/team")
def team(name: str, student: str, visitor: Instructor, form: PageForm) -> Response:
    service, person = visitor.service, _student(visitor.offering(name), student)
    service.change(
        name, lambda book: deciding.set_team(service.record, book, person, form["team"], visitor.id)
    )
    return go_to("class", name, "students", student)


@router.post("/students/{student}/match")
def match(name: str, student: str, visitor: Instructor, form: PageForm) -> Response:
    service, person = visitor.service, _student(visitor.offering(name), student)
    owner = None if form["remove"] else person
    service.change(
        name, lambda book: deciding.match_by_hand(service.record, book, form["alias"], owner, visitor.id)
    )
    return go_to("class", name, "students", student)


@router.post("/students/{student}/token")
def token(request: Request, name: str, student: str, visitor: Instructor, form: PageForm) -> Response:
    _holder(visitor.offering(name), student)
    visitor.service.tokens.replace_once(student, form["replaces"], visitor.author)
    _log.info(tr("replaced the token of %r", "se reemplazó el token de %r"), student)
    if form["replaces"]:
        return go_to("class", name, "students", student, "token")
    # The first release's form gets the link in its answer.
    return link(request, name, student, visitor)


@router.get("/students/{student}/token")
def link(request: Request, name: str, student: str, visitor: Instructor) -> Response:
    offering = visitor.offering(name)
    person, found = _holder(offering, student), visitor.service.tokens.listed_link(student)
    return page(request, "link.html", offering=offering, student=person, link=found)


def _holder(offering: ServedAssignment, student: str) -> Student:
    """In a graded folder, students have no links."""
    if not offering.book.rules.is_served:
        raise not_found()
    return _student(offering, student)


def _student(offering: ServedAssignment, student: str) -> Student:
    if student not in offering.students:
        raise not_found()
    return offering.students[student]
