"""Who is asking, and what they may reach. The API takes a bearer token; the pages, a cookie."""

import hmac
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from grader.course.record.attempts import StoredAttempt
from grader.service.refusals import Refusal, not_found
from grader.service.served_assignment import ServedAssignment
from grader.service.state import Service
from grader.service.tokens import INSTRUCTOR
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


@dataclass(frozen=True)
class Visitor:
    service: Service
    id: str
    name: str
    csrf: str
    """What a form must send back. Another site cannot know it."""

    @property
    def is_instructor(self) -> bool:
        return self.id == INSTRUCTOR

    def offering(self, name: str) -> ServedAssignment:
        if name not in self.service.offerings:
            raise not_found()
        return self.service.offerings[name]

    def submission(self, submission_id: str) -> StoredAttempt:
        found = self.service.attempts.find(submission_id)
        offering = found and self.service.offerings.get(found.assignment)
        if found and offering and (self.is_instructor or found.student in offering.owners(self.id)):
            return found
        raise not_found()

    def require_instructor(self) -> None:
        if not self.is_instructor:
            raise Refusal(403, _INSTRUCTOR_ONLY)


def identify(request: Request, token: str, advice: Text = _NO_LINK) -> Visitor:
    service: Service = request.app.state.service
    person = service.tokens.owner(token)
    entry = next(iter(service.offerings.values())).students.get(person or "")
    if not person or not (entry or person == INSTRUCTOR):
        raise Refusal(401, advice)
    csrf = hmac.new(token.encode(), b"forms", "sha256").hexdigest()
    request.state.visitor = visitor = Visitor(service, person, (entry and entry.name) or person, csrf)
    return visitor


async def _by_bearer(
    request: Request,
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))],
) -> Visitor:
    return identify(request, bearer.credentials if bearer else "", _NO_TOKEN)


async def _by_cookie(request: Request) -> Visitor:
    return identify(request, request.cookies.get(TOKEN_COOKIE, ""))


async def _instructor(request: Request) -> Visitor:
    visitor = await _by_cookie(request)
    visitor.require_instructor()
    return visitor


Caller = Annotated[Visitor, Depends(_by_bearer)]
Reader = Annotated[Visitor, Depends(_by_cookie)]
Instructor = Annotated[Visitor, Depends(_instructor)]
