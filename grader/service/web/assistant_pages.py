"""The instructor adds and removes teaching assistants."""

import logging
import unicodedata

from fastapi import APIRouter, Request, Response

from grader.course.sheets.csv_files import plain
from grader.service import roles
from grader.service.refusals import Refusal, not_found
from grader.service.web.access import Instructor
from grader.service.web.forms import PageForm
from grader.service.web.rendering import go_to, page
from grader.text import Text, tr

_LONGEST_NAME = 80
_RESERVED = (roles.INSTRUCTOR, "docente", "optgrade")
_NO_NAME = Text(
    "Give the assistant's name, in at most {n} characters.",
    "Escribe el nombre de tu ayudante, con {n} caracteres como máximo.",
)
_TAKEN = Text(
    "The history could not tell `{name}` from `{other}`. Choose another name, or add a surname.",
    "El historial no distinguiría a `{name}` de `{other}`. Elige otro nombre o añade un apellido.",
)

router = APIRouter(prefix="/assistants", include_in_schema=False)
_log = logging.getLogger("optgrade.service")


@router.get("")
def assistants(request: Request, visitor: Instructor) -> Response:
    tokens = visitor.service.tokens
    listed = [
        (roles.author_of(key), tokens.listed_link(key), tokens.mark(key)) for key in tokens.assistants()
    ]
    return page(request, "assistants.html", assistants=sorted(listed), longest=_LONGEST_NAME)


@router.post("")
def add(visitor: Instructor, form: PageForm) -> Response:
    tokens, name = visitor.service.tokens, " ".join(unicodedata.normalize("NFC", form["name"]).split())
    if not (plain(name) and name.isprintable() and len(name) <= _LONGEST_NAME):
        raise Refusal(400, _NO_NAME.format(n=_LONGEST_NAME))
    others = {*map(roles.author_of, tokens.assistants())} - {name} | {*_RESERVED}
    if other := next((other for other in others if plain(other) == plain(name)), None):
        raise Refusal(400, _TAKEN.format(name=name, other=other))
    tokens.add_assistant(name, visitor.author)
    _log.info(tr("added the assistant %r", "se agregó como ayudante a %r"), name)
    return go_to("assistants")


@router.post("/remove")
def remove(visitor: Instructor, form: PageForm) -> Response:
    visitor.service.tokens.remove_assistant(form["name"], visitor.author)
    _log.info(tr("removed the assistant %r", "se quitó como ayudante a %r"), form["name"])
    return go_to("assistants")


@router.post("/token")
def token(visitor: Instructor, form: PageForm) -> Response:
    tokens, person = visitor.service.tokens, roles.assistant_id(form["name"])
    if person not in tokens.assistants():
        raise not_found()
    tokens.replace_once(person, form["replaces"], visitor.author)
    return go_to("assistants")
