"""Who is asking, and what they may reach. The API takes a bearer token; the pages, a cookie."""

import contextlib
import hmac
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from grader.course.record.attempts import StoredAttempt
from grader.service import roles
from grader.service.refusals import Refusal, not_found
from grader.service.served_assignment import ServedAssignment
from grader.service.state import Service
from grader.text import Text

TOKEN_COOKIE = "optgrade_token"

_NO_TOKEN = Text(
    "Send your token in the header `Authorization: Bearer TOKEN`. If it was replaced, use the new one.",
    "Envía tu token en la cabecera `Authorization: Bearer TOKEN`. Si te lo cambiaron, usa el nuevo.",
)
_NO_LINK = Text(
    "Open the personal link that your instructor sent you. If it no longer works, ask for a new one.",
    "Abre el enlace personal que te envió tu docente. Si ya no funciona, pide uno nuevo.",
)
_INSTRUCTOR_ONLY = Text("Only the instructor can do this.", "Solo tu docente puede hacer esto.")
_MARKERS_ONLY = Text(
    "Only the instructor and the teaching assistants can do this.",
    "Solo tu docente y sus ayudantes pueden hacer esto.",
)


@dataclass(frozen=True)
class Visitor:
    service: Service
    id: str
    name: str
    csrf: str
    """What a form must send back. Another site cannot know it."""

    @property
    def is_instructor(self) -> bool:
        return self.id == roles.INSTRUCTOR

    @property
    def is_marker(self) -> bool:
        """The instructor, or a teaching assistant."""
        return roles.is_marker(self.id)

    @property
    def author(self) -> str:
        """Their name in the record's history."""
        return roles.author_of(self.id)

    def offering(self, name: str) -> ServedAssignment:
        if name not in self.service.offerings:
            raise not_found()
        return self.service.offerings[name]

    def submission(self, submission_id: str) -> StoredAttempt:
        found = self.service.attempts.find(submission_id)
        offering = found and self.service.offerings.get(found.assignment)
        if found and offering and (self.is_marker or found.student in offering.owners(self.id)):
            return found
        raise not_found()

    def require_instructor(self) -> None:
        if not self.is_instructor:
            raise Refusal(403, _INSTRUCTOR_ONLY)


def identify(request: Request, token: str, advice: Text = _NO_LINK) -> Visitor:
    service: Service = request.app.state.service
    person = service.tokens.owner(token)
    entry = next(iter(service.offerings.values())).students.get(person or "")
    if not person or not (entry or roles.is_marker(person)):
        raise Refusal(401, advice)
    csrf = hmac.new(token.encode(), b"forms", "sha256").hexdigest()
    name = (entry and entry.name) or roles.author_of(person)
    request.state.visitor = visitor = Visitor(service, person, name, csrf)
    return visitor


def recognise(request: Request) -> None:
    """A page that anyone may see still says who is signed in."""
    with contextlib.suppress(Refusal):
        identify(request, request.cookies.get(TOKEN_COOKIE, ""))


async def anyone(request: Request) -> None:
    recognise(request)


async def _by_bearer(
    request: Request,
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))],
) -> Visitor:
    return identify(request, bearer.credentials if bearer else "", _NO_TOKEN)


async def _by_cookie(request: Request) -> Visitor:
    return identify(request, request.cookies.get(TOKEN_COOKIE, ""))


async def _marker(request: Request) -> Visitor:
    visitor = await _by_cookie(request)
    if not visitor.is_marker:
        raise Refusal(403, _MARKERS_ONLY)
    return visitor


async def _instructor(request: Request) -> Visitor:
    visitor = await _by_cookie(request)
    visitor.require_instructor()
    return visitor


async def _instructor_by_bearer(visitor: Annotated[Visitor, Depends(_by_bearer)]) -> Visitor:
    visitor.require_instructor()
    return visitor


# Each route declares its role by taking one of these before its form, or by depending on `anyone`.
Caller = Annotated[Visitor, Depends(_by_bearer)]
InstructorCaller = Annotated[Visitor, Depends(_instructor_by_bearer)]
Reader = Annotated[Visitor, Depends(_by_cookie)]
Marker = Annotated[Visitor, Depends(_marker)]
Instructor = Annotated[Visitor, Depends(_instructor)]
