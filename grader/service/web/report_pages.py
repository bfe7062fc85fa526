"""A submission: its report, its files and its notebook. Markers open submissions here too."""

import anyio.to_thread
from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

from grader.course.record.set_aside import AsideUpload
from grader.service import regrades, work
from grader.service.admission import outlook
from grader.service.assembling import script_of
from grader.service.refusals import not_found
from grader.service.web import views
from grader.service.web.access import Reader, Visitor
from grader.service.web.rendering import address, download, language_of, page, remembering_language
from grader.submissions.formats import TYPED_FILE
from grader.submissions.messages import UNREADABLE
from grader.text import Text
from grader.workers.pool import WorkerPool
from reports.student import student_fragment

_BACK = Text("← Back to the report", "← Volver al informe")
_MOST_REASONS = 5
_UNTOUCHED = "not_attempted"

router = APIRouter(prefix="/submissions/{submission_id}", include_in_schema=False)


@router.get("")
def submission(request: Request, submission_id: str, visitor: Reader) -> Response:
    if upload := views.set_aside(visitor, submission_id):
        return _not_an_attempt(request, visitor, upload)
    found, record = visitor.submission(submission_id), visitor.service.record
    offering = visitor.offering(found.assignment)
    attempt = views.attempt(visitor, found, language=language_of(request, offering))
    result, is_served = attempt.result, offering.book.rules.is_served
    terms = outlook(record, offering, found.student if visitor.is_marker else visitor.id)
    asked = regrades.about(record, found) if result else []
    return page(
        request,
        "submission.html",
        offering=offering,
        attempt=attempt,
        report=result and student_fragment(result.model_dump(mode="json")),
        has_notebook=result and any(file.lower().endswith(".ipynb") for file in result.files),
        is_served=is_served,
        terms=terms,
        counted=views.counted(visitor, offering, terms.student, terms.attempts),
        is_secret=views.is_best_secret(visitor, offering),
        parts=record.attempts.parts(found),
        numbers={each.id: each.number for each in terms.attempts},
        requests=[] if result and result.public_only else asked,
        askable=regrades.askable(result, asked) if result and is_served and not visitor.is_marker else [],
        longest=regrades.LONGEST_TEXT,
    )


@router.get("/file")
def file(submission_id: str, visitor: Reader) -> Response:
    if upload := views.set_aside(visitor, submission_id):
        return download(visitor.service.record.set_aside.content(upload), upload.filename)
    return download(*visitor.service.file(visitor.submission(submission_id)))


@router.get("/typed")
def typed(submission_id: str, visitor: Reader) -> Response:
    if not (answers := visitor.service.attempts.parts(visitor.submission(submission_id)).typed):
        raise not_found()
    return download(script_of(answers), TYPED_FILE)


@router.get("/notebook")
async def notebook(request: Request, submission_id: str, visitor: Reader) -> Response:
    def annotated() -> Response:
        found, service = visitor.submission(submission_id), visitor.service
        language = language_of(request, visitor.offering(found.assignment))
        other = ("?lang=en", "English") if language == "es" else ("?lang=es", "Español")
        links = [(address("submissions", found.id), _BACK.into(language)), other]
        result = service.result_for(visitor.id, found, language=language)
        painter: WorkerPool = request.app.state.painter
        if not (
            markup := result and painter.run(work.annotated_notebook, service.upload(found), result, links)
        ):
            raise not_found()
        return remembering_language(request, HTMLResponse(markup), language)

    # Slow, and seldom asked for: made on request, one at a time, apart from the grading.
    return await anyio.to_thread.run_sync(annotated, limiter=request.app.state.painting)


def _not_an_attempt(request: Request, visitor: Visitor, upload: AsideUpload) -> Response:
    offering = visitor.offering(upload.assignment)
    result = views.why_set_aside(visitor, upload, language_of(request, offering))
    faults = [found for exercise in result.exercises for found in exercise.diagnoses]
    unread = {note.message: "" for note in result.notes if note.id in UNREADABLE}
    unread |= {found.message: found.hint for found in faults if found.id in UNREADABLE}
    # A name that is nearly right has a place to point at, and is the likeliest cause.
    absent = sorted((found for found in faults if found.id != _UNTOUCHED), key=lambda f: f.location is None)
    reasons = unread or {found.message: found.hint for found in absent}
    terms = outlook(visitor.service.record, offering, upload.student if visitor.is_marker else visitor.id)
    return page(
        request,
        "set_aside.html",
        offering=offering,
        upload=upload,
        is_unreadable=bool(unread),
        is_untouched=not unread and any(found.id == _UNTOUCHED and found.location for found in faults),
        reasons=list(reasons.items())[:_MOST_REASONS],
        terms=terms,
    )
