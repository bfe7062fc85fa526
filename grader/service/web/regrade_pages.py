"""Asking for a regrade, and the markers' list of requests."""

from contextlib import suppress

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from grader.course.record.regrade_requests import RegradeRequest
from grader.service import regrades
from grader.service.refusals import Refusal, not_found
from grader.service.web import views
from grader.service.web.access import Marker, Reader
from grader.service.web.forms import PageForm
from grader.service.web.rendering import address, go_to, language_of, page
from grader.text import Text

MOST_LISTED = 40

_STUDENTS_ONLY = Text("Only students ask for a regrade.", "Solo los estudiantes piden recalificaciones.")
_BAD_POINTS = Text(
    "The points should be a number from 0 to {most:g}. Leave them empty to keep the score.",
    "Los puntos deben ser un número de 0 a {most:g}. Déjalos en blanco para mantener la puntuación.",
)

router = APIRouter(include_in_schema=False)


@router.post("/submissions/{submission_id}/regrade")
def ask(submission_id: str, visitor: Reader, form: PageForm) -> Response:
    if visitor.is_marker:
        raise Refusal(403, _STUDENTS_ONLY)
    attempt = visitor.submission(submission_id)
    regrades.ask(visitor.service, visitor.id, attempt, form["question"], form["reason"])
    return RedirectResponse(address("submissions", attempt.id) + "#regrades", 303)


@router.get("/class/{name}/regrades")
def listing(request: Request, name: str, visitor: Marker) -> Response:
    offering, service = visitor.offering(name), visitor.service
    asked, language = service.record.regrades.of(name), language_of(request)
    waiting = [each for each in asked if not each.answered]

    def case(each: RegradeRequest) -> dict[str, object]:
        attempt = visitor.submission(each.attempt)
        attempts = service.attempts.of_owners(name, offering.owners(each.student))
        counted = views.counted(visitor, offering, each.student, attempts)
        question = regrades.graded(service, visitor.id, each, language)
        return {"asked": each, "attempt": attempt, "question": question, "counted": counted}

    return page(
        request,
        "regrades.html",
        offering=offering,
        waiting=len(waiting),
        cases=list(map(case, waiting[:MOST_LISTED])),
        answered=sorted((each for each in asked if each.answered), key=lambda each: -each.number)[
            :MOST_LISTED
        ],
        longest=regrades.LONGEST_TEXT,
    )


@router.post("/class/{name}/regrades/{number}")
def answer(name: str, number: str, visitor: Marker, form: PageForm) -> Response:
    points = visitor.offering(name).book.rules.points
    asked = next(
        (each for each in visitor.service.record.regrades.of(name) if str(each.number) == number), None
    )
    if not asked:
        raise not_found()
    regrades.answer(
        visitor.service,
        visitor.id,
        asked,
        form["answer"],
        _points(form["points"], points.get(asked.question, 0)),
    )
    return go_to("class", name, "regrades")


def _points(text: str, most: float) -> float | None:
    if not text:
        return None
    with suppress(ValueError):
        if 0 <= (points := float(text.replace(",", "."))) <= most:
            return points
    raise Refusal(400, _BAD_POINTS.format(most=most))
