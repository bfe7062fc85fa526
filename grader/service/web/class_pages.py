"""The class of one assignment, and a group of similar work."""

from collections.abc import Sequence
from urllib.parse import quote

from fastapi import APIRouter, Request, Response

from grader.course import notices
from grader.course.overview import Code
from grader.course.record.attempts import StoredAttempt
from grader.service.overviews import overviews_of
from grader.service.refusals import not_found
from grader.service.state import Service
from grader.service.web.access import Marker
from grader.service.web.rendering import address, language_of, page
from grader.text import Language, tr
from reports.classroom import class_fragment, comparison_fragment
from reports.data import Data

_MOST_COMPARED = 60

router = APIRouter(prefix="/class/{name}", include_in_schema=False)


@router.get("")
def classroom(request: Request, name: str, visitor: Marker) -> Response:
    offering, attempts = visitor.offering(name), visitor.service.attempts_of(name)
    return page(
        request,
        "class.html",
        offering=offering,
        uploads=len(attempts),
        waiting=sum(attempt.is_waiting for attempt in attempts),
        outdated=overviews_of(visitor.service, name).outdated(attempts),
        report=_report(visitor.service, name, attempts, language_of(request)),
    )


@router.get("/similar/{exercise}/{student}")
def similar(request: Request, name: str, exercise: str, student: str, visitor: Marker) -> Response:
    """The group that the student is in, for that exercise."""
    offering, service = visitor.offering(name), visitor.service
    standings = service.standings(name)
    groups = overviews_of(service, name).similar(standings, waits=True)["groups"]
    group = next((g for g in groups if exercise in g["exercises"] and student in g["students"]), None)
    if not group:
        raise not_found()
    sources = Code(service.attempts, standings).of(group["students"][:_MOST_COMPARED], group["exercises"])
    report = comparison_fragment(
        group | {"sources": sources},
        {key: offering.book.student(key).label for key in group["students"]},
        language_of(request),
        lambda key: address("class", name, "students", key),
    )
    return page(request, "similar.html", offering=offering, report=report)


def warm_up(service: Service) -> None:
    """Work out each class's page now, and not while its first reader waits."""
    for name, offering in service.offerings.items():
        kept, attempts = overviews_of(service, name), service.attempts_of(name)
        kept.similar(service.standings(name), waits=True)
        kept.outdated(attempts)
        _report(service, name, attempts, offering.settings.language)


def _report(service: Service, name: str, attempts: Sequence[StoredAttempt], language: Language) -> str:
    offering, standings, kept = service.offerings[name], service.standings(name), overviews_of(service, name)
    warnings = [*service.troubles(), *map(tr, offering.warnings), *service.unowned(offering, attempts)]
    warnings += service.only_set_aside(offering, attempts)
    warnings += notices.about_work(offering.book, standings)
    heading = {"title": offering.title, "language": language, "warnings": warnings}
    data = {**heading, "results": kept.results(standings, language), **kept.similar(standings)}
    students = address("class", name, "students", "")

    def compare(group: Data) -> str:
        return address("class", name, "similar", group["exercises"][0], group["students"][0])

    return class_fragment(data, lambda student: students + quote(student, safe=""), compare)
