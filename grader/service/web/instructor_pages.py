"""The class, one student's record, and what the instructor can change and export."""

import base64
import logging
import math
from collections.abc import Callable

from fastapi import APIRouter, Request, Response

from grader.course.adjusting import Override
from grader.course.book import Entry
from grader.course.lms.exporting import Export
from grader.service.counted_attempt import overview, standing, standings
from grader.service.exports import Exports
from grader.service.refusals import Refusal, not_found
from grader.service.served_assignment import ServedAssignment
from grader.service.web import views
from grader.service.web.access import Instructor
from grader.service.web.forms import PageForm
from grader.service.web.rendering import address, download, go_to, language_of, page
from grader.text import Text
from reports.classroom import class_fragment
from reports.student import student_fragment

_EXPORTS: dict[str, tuple[Callable[[Exports, bytes, str], Export], str]] = {
    "canvas": (Exports.canvas, "canvas.csv"),
    "moodle": (Exports.moodle, "moodle.csv"),
    "moodle-feedback": (Exports.moodle_feedback, "moodle-feedback.zip"),
}
_BAD_SCORE = Text(
    "The score should be a number of points, 0 or more, such as 7.5.",
    "La calificación debe ser un número de puntos, 0 o más, como 7.5.",
)
_NO_WORKSHEET = Text(
    "Choose the grading worksheet that you downloaded from Moodle.",
    "Elige la hoja de calificaciones que descargaste de Moodle.",
)

router = APIRouter(prefix="/class/{name}", include_in_schema=False)
_log = logging.getLogger("optgrade.service")


@router.get("")
def classroom(request: Request, name: str, visitor: Instructor) -> Response:
    offering = visitor.offering(name)
    submissions = visitor.course.submissions.of_class(name)
    data = overview(offering, standings(offering, submissions), language_of(request))
    return page(
        request,
        "class.html",
        offering=offering,
        uploads=len(submissions),
        waiting=sum(submission.is_waiting for submission in submissions),
        outdated=sum(map(offering.is_outdated, submissions)),
        report=class_fragment(data, lambda student: address("class", name, "students", student)),
    )


@router.post("/reload")
def reload(name: str, visitor: Instructor, form: PageForm) -> Response:
    course = visitor.course
    course.reload()
    if form["regrade"]:
        course.regrade(course.submissions.of_class(name))
    _log.info("reloaded the assignments%s", f", and regrading {name!r}" if form["regrade"] else "")
    return go_to("class", name)


@router.get("/grades.csv")
def grades(name: str, visitor: Instructor) -> Response:
    return download(
        Exports(visitor.course, visitor.offering(name)).grades(), f"{name}-grades.csv", "text/csv"
    )


@router.post("/export")
def export(request: Request, name: str, visitor: Instructor, form: PageForm) -> Response:
    offering, (content, filename) = visitor.offering(name), form.file()
    if form["format"] not in _EXPORTS:
        raise not_found()
    if not content and form["format"] != "canvas":
        raise Refusal(400, _NO_WORKSHEET)
    make, suffix = _EXPORTS[form["format"]]
    made = make(Exports(visitor.course, offering), content, filename)
    values = {"warnings": made.warnings, "content": base64.b64encode(made.content).decode()}
    return page(request, "export.html", offering=offering, filename=f"{name}-{suffix}", **values)


@router.get("/students/{student}")
def record(request: Request, name: str, student: str, visitor: Instructor) -> Response:
    offering, course = visitor.offering(name), visitor.course
    entry, attempts = _entry(offering, student), views.history(visitor, offering, student)
    counted, result, _ = standing(offering, student, [each.submission for each in attempts])
    result = (counted and course.result_for(visitor.id, counted)) or result
    return page(
        request,
        "record.html",
        offering=offering,
        entry=entry,
        attempts=attempts,
        overrides=[override for override in offering.overrides if override.student == student],
        report=student_fragment(result.model_dump(mode="json")),
    )


@router.post("/students/{student}/override")
def override(name: str, student: str, visitor: Instructor, form: PageForm) -> Response:
    offering, exercise = visitor.offering(name), form["exercise"] or None
    _entry(offering, student)
    if form["remove"]:
        visitor.course.remove_override(offering, student, exercise)
    elif exercise in (None, *(statement.id for statement in offering.statements)):
        visitor.course.set_override(
            offering, Override(student, exercise, _points(form["score"]), form["comment"])
        )
    else:
        raise not_found()
    _log.info("changed the override of %r for %r in %r", exercise or "the total", student, name)
    return go_to("class", name, "students", student)


@router.post("/students/{student}/token")
def token(request: Request, name: str, student: str, visitor: Instructor, _: PageForm) -> Response:
    offering, tokens = visitor.offering(name), visitor.course.tokens
    entry = _entry(offering, student)
    link = tokens.link(tokens.replace(student))
    _log.info("replaced the token of %r", student)
    return page(request, "link.html", offering=offering, entry=entry, link=link)


def _entry(offering: ServedAssignment, student: str) -> Entry:
    if student not in offering.students:
        raise not_found()
    return offering.students[student]


def _points(text: str) -> float:
    try:
        points = float(text.replace(",", "."))
    except ValueError:
        points = math.nan
    if not 0 <= points < 1e9:
        raise Refusal(400, _BAD_SCORE)
    return points
