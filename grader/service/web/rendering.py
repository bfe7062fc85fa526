"""Pages in the reader's language. A template gives each text in both: `t("Upload", "Entregar")`."""

import base64
import functools
from collections.abc import AsyncIterator
from datetime import datetime
from typing import Any
from urllib.parse import quote

from fastapi import Request
from fastapi.responses import HTMLResponse, RedirectResponse, Response
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from grader.course.record.wording import subject_in_words, value_in_words
from grader.results import AnswerCell, Result
from grader.service.admission import duration
from grader.service.served_assignment import ServedAssignment
from grader.service.web.sending import LONGEST_ENTRY, field_of
from grader.submissions.formats import TYPED_FILE
from grader.text import Language, Text, speaking
from reports.pages.answers import answer_html
from reports.pages.templating import prose
from reports.student import student_fragment
from reports.wording import figures
from reports.wording.characters import one_line
from reports.wording.phrases import phrases_in

LANGUAGE_COOKIE = "optgrade_language"


def language_of(request: Request, offering: ServedAssignment | None = None) -> Language:
    """The reader's choice, or else the language of the assignment at hand, or else of the first."""
    offerings = request.app.state.service.offerings
    offering = offering or offerings.get(request.path_params.get("name")) or next(iter(offerings.values()))
    chosen = request.query_params.get("lang") or request.cookies.get(LANGUAGE_COOKIE)
    return "es" if (chosen or offering.settings.language) == "es" else "en"


async def in_readers_language(request: Request) -> AsyncIterator[None]:
    """A dependency of every route, so that `tr` speaks to whoever sent the request."""
    with speaking(language_of(request)):
        yield


def page(request: Request, template: str, status: int = 200, /, **values: Any) -> Response:
    language = language_of(request, values.get("offering"))

    def translated(text: Text | str, spanish: str = "", /, **blanks: object) -> str:
        whole = text if isinstance(text, Text) else Text(text, spanish)
        return (whole.format(**blanks) if blanks else whole).into(language)

    visitor = getattr(request.state, "visitor", None)
    frame = {"t": translated, "words": phrases_in(language), "visitor": visitor, "request": request}
    markup = _environment().get_template(template).render(frame | values)
    return remembering_language(request, HTMLResponse(markup.encode(errors="replace"), status), language)


def remembering_language(request: Request, response: Response, language: Language) -> Response:
    if "lang" in request.query_params:
        response.set_cookie(LANGUAGE_COOKIE, language, max_age=365 * 86_400)
    return response


def compile_templates(offering: ServedAssignment) -> None:
    """Now, and not while the first visitor waits."""
    for name in _environment().list_templates():
        _environment().get_template(name)
    student_fragment(offering.book.rules.blank.model_dump(mode="json"))
    if offering.book.rules.rubrics:
        answer_html({"cells": [AnswerCell(cell_type="markdown", source="$x^2$").model_dump()]})


def address(*parts: str) -> str:
    return "/" + "/".join(quote(part, safe="") for part in parts)


def go_to(*parts: str) -> Response:
    return RedirectResponse(address(*parts), 303)


def download(content: bytes, filename: str, media_type: str = "application/octet-stream") -> Response:
    disposition = f"attachment; filename*=UTF-8''{quote(filename, safe='')}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})


def _moment(moment: datetime) -> Markup:
    return Markup('<time datetime="{0}">{1}</time>').format(moment.isoformat(), figures.moment(moment))


def _score(result: Result) -> str:
    return figures.score_out_of(vars(result))


@functools.cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("grader.service.web"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        undefined=StrictUndefined,
    )
    environment.filters.update(
        moment=_moment, score=_score, number=figures.number, duration=duration, prose=prose, one_line=one_line
    )
    environment.filters.update(subject_in_words=subject_in_words, value_in_words=value_in_words)
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    environment.globals.update(
        address=address, typed_file=TYPED_FILE, field_of=field_of, longest_entry=LONGEST_ENTRY
    )
    return environment
