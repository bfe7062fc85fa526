"""Trying a typed answer at no cost: how it is read, and practice on other numbers.

Neither has the student's answer at hand, so neither can tell of it.
"""

import random

from fastapi import APIRouter, Request, Response

from grader.course.batch.marking import with_key
from grader.handout.twins import TWINS
from grader.service import work
from grader.service.refusals import not_found
from grader.service.web.access import Reader
from grader.service.web.forms import PageForm
from grader.service.web.rendering import go_to, language_of, page
from grader.service.web.sending import typed_in, with_a_helper

router = APIRouter(prefix="/assignments/{name}", include_in_schema=False)


@router.post("/preview")
async def preview(request: Request, name: str, visitor: Reader, form: PageForm) -> Response:
    def read() -> Response:
        offering, language = visitor.offering(name), language_of(request)
        boxes = {q.variable: typed_in(form.fields, q, language) for q in offering.statements if q.blanks}
        typed = {variable: answer for variable, answer in boxes.items() if answer.entries}
        previews = with_key(visitor.service.pool, work.readings, offering.key, typed)
        return page(request, "preview.html", offering=offering, previews=previews)

    return await with_a_helper(request, read)


@router.get("/practice/{question}")
def any_twin(name: str, question: str, _: Reader) -> Response:
    return go_to("assignments", name, "practice", question, str(random.randint(1, TWINS)))


@router.get("/practice/{question}/{number:int}")
async def practice(request: Request, name: str, question: str, number: int, visitor: Reader) -> Response:
    def worked() -> Response:
        offering = visitor.offering(name)
        shown = next((each for each in offering.statements if each.id == question and each.has_numbers), None)
        if not (shown and 1 <= number <= TWINS):
            raise not_found()
        typed = typed_in(request.query_params, shown, language_of(request))
        twin = with_key(
            visitor.service.pool, work.practice, offering.key, offering.settings, question, number, typed
        )
        return page(
            request, "practice.html", offering=offering, question=shown, number=number, twin=twin, typed=typed
        )

    return await with_a_helper(request, worked)
