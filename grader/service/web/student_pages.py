"""The assignments: their statements and handouts, and handing in."""

import anyio.to_thread
from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from grader.course.record.parts import Parts
from grader.handout.worksheets import RULES
from grader.service.admission import outlook
from grader.service.handing_in import late_caution
from grader.service.refusals import too_large
from grader.service.web import sending, views
from grader.service.web.access import Reader
from grader.service.web.forms import PageForm
from grader.service.web.rendering import address, download, go_to, language_of, page

_REPEATED = ("typed.", "was.", "drop", "keep_typed")
"""The fields that a confirmation sends again."""

router = APIRouter(include_in_schema=False)


@router.get("/")
def home(request: Request, visitor: Reader) -> Response:
    offerings, section = visitor.service.offerings, "class" if visitor.is_marker else "assignments"
    if len(offerings) == 1:
        is_served = all(offering.book.rules.is_served for offering in offerings.values())
        return go_to(section if is_served else "desk", *offerings)
    listed = [(offering, views.history(visitor, offering, visitor.id)) for offering in offerings.values()]
    return page(request, "home.html", listed=listed, section=section)


@router.get("/assignments/{name}")
def assignment(request: Request, name: str, visitor: Reader) -> Response:
    offering, record = visitor.offering(name), visitor.service.record
    terms, statements = (
        outlook(record, offering, visitor.id),
        offering.statements_for(visitor.id, visitor.service.pool),
    )
    parts = record.attempts.parts(terms.attempts[-1]) if terms.attempts else Parts()
    # What a teammate typed for their own numbers is no answer to these.
    own = {
        q.variable: t.entries
        for q in statements
        if (t := parts.typed.get(q.variable)) and t.version == q.version
    }
    is_withheld = offering.withholds_from(visitor.id, terms.now)
    return page(
        request,
        "assignment.html",
        offering=offering,
        attempts=views.history(visitor, offering, visitor.id),
        statements=statements,
        terms=terms,
        late=late_caution(terms),
        parts=parts,
        typed=own,
        stamp=sending.stamp,
        requests=[] if is_withheld else record.regrades.of(name, [each.id for each in terms.attempts]),
        is_withheld=is_withheld,
        rules=RULES,
        megabytes=request.app.state.upload_megabytes,
        too_large=too_large(request.app.state.upload_megabytes).text,
    )


@router.post("/assignments/{name}")
async def upload(request: Request, name: str, visitor: Reader, form: PageForm) -> Response:
    def confirmation() -> Response:
        repeated = [pair for pair in form.fields.multi_items() if pair[0].startswith(_REPEATED)]
        terms = outlook(visitor.service.record, offering, visitor.id, form.received)
        return page(
            request, "confirm.html", offering=offering, receipt=receipt, terms=terms, repeated=repeated
        )

    offering = visitor.offering(name)
    receipt = await sending.from_page(request, visitor, offering, form)
    if receipt.cautions:
        return await anyio.to_thread.run_sync(confirmation)
    stored = receipt.attempt or receipt.aside
    assert stored
    return RedirectResponse(address("submissions", stored.id) + "?again" * receipt.is_repeat, 303)


@router.get("/assignments/{name}/handout")
async def handout(request: Request, name: str, visitor: Reader) -> Response:
    offering, language, pool = visitor.offering(name), language_of(request), visitor.service.pool
    content = await sending.with_a_helper(request, lambda: offering.handout_for(visitor.id, language, pool))
    return download(content, f"{name}.zip", "application/zip")
