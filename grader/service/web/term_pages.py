"""The term gradebook over all the assignments that are served, its weights and its files."""

from fastapi import APIRouter, Request, Response

from grader.course.record.weights import set_weights
from grader.course.term.totals import read_weight
from grader.course.term.views import term_csv, term_data
from grader.service import exports
from grader.service.state import Service
from grader.service.web.access import Instructor
from grader.service.web.forms import PageForm
from grader.service.web.rendering import address, download, go_to, language_of, page
from reports.term import term_fragment

router = APIRouter(prefix="/term", include_in_schema=False)


@router.get("")
def gradebook(request: Request, visitor: Instructor) -> Response:
    term = exports.term_of(visitor.service)
    homes = [address("class", part.name, "students") for part in term.parts]
    warnings = [*term.warnings(), *_behind(visitor.service)]
    data = term_data(
        term, language_of(request), lambda n, each: homes[n] + address(each.student.id), warnings
    )
    return page(request, "term.html", term=term, report=term_fragment(data))


@router.post("/weights")
def weigh(visitor: Instructor, form: PageForm) -> Response:
    """Those that the form lacks stay as they are."""
    given = {name: form[f"of-{name}"] for name in visitor.service.offerings if f"of-{name}" in form.fields}
    weights = {name: read_weight(text, name) if text else None for name, text in given.items()}
    set_weights(visitor.service.record, weights, visitor.author)
    return go_to("term")


@router.get("/grades.csv")
def grades(visitor: Instructor) -> Response:
    return download(term_csv(exports.term_of(visitor.service)), "term.csv", "text/csv")


@router.post("/export")
def export(request: Request, visitor: Instructor, form: PageForm) -> Response:
    service = visitor.service
    made = exports.export_term(service, *form.file(), overwrite=bool(form["overwrite"]))
    made = made._replace(warnings=[*_behind(service), *made.warnings])
    return page(request, "export.html", made=made, filename="term-canvas.csv")


def _behind(service: Service) -> list[str]:
    return [f"{name}: {warning}" for name in service.offerings for warning in exports.behind(service, name)]
