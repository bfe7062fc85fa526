"""The assignments, and a submission with its report. The instructor opens submissions here too."""

from datetime import UTC, datetime

import anyio.to_thread
from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

from grader.handout.worksheets import RULES
from grader.service import work
from grader.service.admission import obstacle
from grader.service.refusals import not_found, too_large
from grader.service.web import views
from grader.service.web.access import Reader
from grader.service.web.forms import PageForm, hand_in
from grader.service.web.rendering import download, go_to, page
from grader.workers.pool import WorkerPool
from reports.student import student_fragment

router = APIRouter(include_in_schema=False)


@router.get("/")
def home(request: Request, visitor: Reader) -> Response:
    offerings, section = visitor.service.offerings, "class" if visitor.is_marker else "assignments"
    if len(offerings) == 1:
        return go_to(section, *offerings)
    listed = [(offering, views.history(visitor, offering, visitor.id)) for offering in offerings.values()]
    return page(request, "home.html", listed=listed, section=section)


@router.get("/assignments/{name}")
def assignment(request: Request, name: str, visitor: Reader) -> Response:
    offering, now = visitor.offering(name), datetime.now(UTC)
    attempts = views.history(visitor, offering, visitor.id)
    return page(
        request,
        "assignment.html",
        offering=offering,
        attempts=attempts,
        statements=offering.statements_for(visitor.id, visitor.service.pool),
        obstacle=obstacle(offering, visitor.id, [each.submission for each in attempts], now),
        is_late=offering.is_past_due(visitor.id, now),
        is_withheld=offering.withholds_from(visitor.id, now),
        rules=RULES,
        megabytes=request.app.state.upload_megabytes,
        too_large=too_large(request.app.state.upload_megabytes).text,
    )


@router.post("/assignments/{name}")
async def upload(request: Request, name: str, visitor: Reader, form: PageForm) -> Response:
    return go_to("submissions", (await hand_in(request, visitor, visitor.offering(name), form)).id)


@router.get("/submissions/{submission_id}")
def submission(request: Request, submission_id: str, visitor: Reader) -> Response:
    attempt = views.attempt(visitor, visitor.submission(submission_id))
    offering, result = visitor.offering(attempt.submission.assignment), attempt.result
    return page(
        request,
        "submission.html",
        offering=offering,
        attempt=attempt,
        report=result and student_fragment(result.model_dump(mode="json")),
        has_notebook=result and any(file.lower().endswith(".ipynb") for file in result.files),
    )


@router.get("/submissions/{submission_id}/file")
def file(submission_id: str, visitor: Reader) -> Response:
    return download(*visitor.service.file(visitor.submission(submission_id)))


@router.get("/submissions/{submission_id}/notebook")
async def notebook(request: Request, submission_id: str, visitor: Reader) -> Response:
    def annotated() -> str | None:
        found, service = visitor.submission(submission_id), visitor.service
        result = service.result_for(visitor.id, found)
        painter: WorkerPool = request.app.state.painter
        return painter.run(work.annotated_notebook, service.upload(found), result) if result else None

    # Slow, and seldom asked for: made on request, one at a time, apart from the grading.
    if not (markup := await anyio.to_thread.run_sync(annotated, limiter=request.app.state.painting)):
        raise not_found()
    return HTMLResponse(markup)
