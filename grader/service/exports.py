"""The LMS exports, from the attempts that count."""

from functools import partial

from grader.course.batch.tasks import REPORT_FILE
from grader.course.gradebook import Gradebook
from grader.course.lms import canvas, moodle
from grader.course.lms.canvas_term import term_gradebook
from grader.course.lms.exporting import Export, Exporting, Reports
from grader.course.notices import listing
from grader.course.record.weights import weights_in
from grader.course.term.totals import Part, Term
from grader.service.reviewing import FolderService
from grader.service.state import Service
from grader.service.tokens import INSTRUCTOR
from grader.text import Text, tr
from reports.student import student_page

FILES = {"canvas": "canvas.csv", "moodle": "moodle.csv", "moodle-feedback": "moodle-feedback.zip"}

_MATCH = Text(
    "Say whose a row is on that student's page, under `Team and other ids`.",
    "Indica de quién es una fila en la página de ese estudiante, en `Equipo y otros identificadores`.",
)
_OVERWRITE = Text(
    "To replace them, tick `Replace grades and comments that were entered by hand`.",
    "Para reemplazar lo que hay, marca `Reemplazar las calificaciones y los comentarios puestos a mano`.",
)


def export(service: Service, name: str, kind: str, sheet: bytes, filename: str, *, overwrite: bool) -> Export:
    started = partial(_started, service, overwrite)
    if kind == "moodle-feedback":
        # Writing the reports takes a while, and the grading must not wait for it.
        exporting = started(service.offerings[name].book)
        made = moodle.feedback_zip(exporting, _reports(service, exporting), sheet, filename)
        service.change(name, lambda book: None)
    elif sheet:
        fill = moodle.fill_worksheet if kind == "moodle" else canvas.fill_gradebook
        made = service.change(name, lambda book: fill(started(book), sheet, filename))
    else:
        made = service.change(name, lambda book: canvas.gradebook_csv(started(book)))
    return made._replace(warnings=behind(service, name) + made.warnings)


def export_term(service: Service, sheet: bytes, filename: str, *, overwrite: bool) -> Export:
    def made(_: Gradebook) -> Export:
        term = term_of(service)
        return term_gradebook(
            term, [_started(service, overwrite, p.book) for p in term.parts], sheet, filename
        )

    return service.change(next(iter(service.offerings)), made)


def term_of(service: Service) -> Term:
    weights, offerings = weights_in(service.record), service.offerings.items()
    return Term(
        [Part(name, each.book, service.standings(name), weights.get(name)) for name, each in offerings]
    )


def behind(service: Service, name: str) -> list[str]:
    """Warnings of grades that may yet change."""
    offering, attempts = service.offerings[name], service.attempts_of(name)
    waiting = {attempt.student for attempt in attempts if attempt.is_waiting}
    stale = {attempt.student for attempt in attempts if offering.is_outdated(attempt)}
    warnings = listing(
        tr(
            "Still being graded, so their grades may change",
            "Aún se están calificando, así que sus calificaciones pueden cambiar",
        ),
        sorted(waiting),
    )
    warnings += listing(
        tr(
            "Graded before the assignment or the grader changed",
            "Se calificaron antes de que cambiara la tarea o el calificador",
        ),
        sorted(stale),
    )
    return warnings + service.unowned(offering, attempts)


def _started(service: Service, overwrite: bool, book: Gradebook) -> Exporting:
    return Exporting(service.record, book, INSTRUCTOR, overwrite, tr(_MATCH), tr(_OVERWRITE))


def _reports(service: Service, exporting: Exporting) -> Reports:
    if isinstance(service, FolderService):
        return service.reports()

    def reports(student: str) -> dict[str, bytes]:
        counted = exporting.standings[student].counted
        result = counted and service.attempts.result(counted)
        if not result:
            return {}
        own = exporting.book.terms(exporting.book.students[student], counted).apply(result)
        return {REPORT_FILE: student_page(own.model_dump(mode="json")).encode()}

    return reports
