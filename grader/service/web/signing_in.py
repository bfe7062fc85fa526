"""Entering by a personal link and leaving, so that on a shared computer nobody becomes the one before."""

import re
import secrets

from fastapi import APIRouter, Depends, Request, Response

from grader.service.refusals import Refusal
from grader.service.tokens import mark_of
from grader.service.web.access import TOKEN_COOKIE, Reader, anyone, identify
from grader.service.web.forms import OpenForm, PageForm
from grader.service.web.rendering import go_to, page

_VISIT_COOKIE = "optgrade_visit"
"""Changes whenever the person does. `visit.js` reads it, to close the tabs of the one before."""
_LEFT_COOKIE = "optgrade_left"
"""The marks of the links that were signed out of in this browser, whose history still holds them."""
_MOST_LEFT, _YEAR = 250, 365 * 86_400
_TOKEN = re.compile(r"og[0-9a-f]{32}(?![0-9a-z])")

router = APIRouter(include_in_schema=False)


@router.get("/enter", dependencies=[Depends(anyone)])
def entrance(request: Request) -> Response:
    return page(request, "entrance.html", why="")


@router.get("/signed-out/{why}", dependencies=[Depends(anyone)])
def signed_out(request: Request, why: str) -> Response:
    """An old tab lands here too, and is not told who came next."""
    request.state.visitor = None
    return page(request, "entrance.html", why=why)


@router.get("/enter/{token:path}", dependencies=[Depends(anyone)])
async def enter(request: Request, token: str) -> Response:
    """The token moves to a cookie, so that no page has it in its address."""
    is_browser = "text/html" in request.headers.get("accept", "")
    # No page can erase the browser's history. But a link that was clicked in a message did not come from it.
    is_clicked = request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
    if is_browser and not is_clicked and mark_of(token) in _left(request):
        return _sign_out(request, go_to("signed-out", "left"))
    return _sign_in(request, token, is_browser)


@router.post("/enter", dependencies=[Depends(anyone)])
async def paste(request: Request, form: OpenForm) -> Response:
    """A link that is pasted into a form gets into no history."""
    found = _TOKEN.search(form["link"].lower())
    return _sign_in(request, found[0] if found else "", is_browser=True)


@router.post("/leave")
async def leave(request: Request, visitor: Reader, _: PageForm) -> Response:
    response = _sign_out(request, go_to())
    _remember(request, response, [*_left(request), mark_of(request.cookies[TOKEN_COOKIE])])
    return response


def _sign_in(request: Request, token: str, is_browser: bool) -> Response:
    """Whoever opens a link is not the one before, even if the link is wrong."""
    request.state.visitor = None
    try:
        identify(request, token)
    except Refusal as refusal:
        if is_browser:
            # A link with one wrong letter must not stay in the address bar.
            return _sign_out(request, go_to("signed-out", "unknown"))
        answer = page(request, "refusal.html", refusal.status, refusal=refusal)
        answer.headers["WWW-Authenticate"] = "Bearer"
        return _sign_out(request, answer)
    response = go_to()
    _set(request, response, TOKEN_COOKIE, token)
    if request.cookies.get(TOKEN_COOKIE) != token:
        _begin_visit(request, response)
    if mark_of(token) in (left := _left(request)):
        _remember(request, response, [mark for mark in left if mark != mark_of(token)])
    return response


def _sign_out(request: Request, response: Response) -> Response:
    response.delete_cookie(TOKEN_COOKIE)
    _begin_visit(request, response)
    return response


def _begin_visit(request: Request, response: Response) -> None:
    response.set_cookie(_VISIT_COOKIE, secrets.token_hex(8), samesite="lax", secure=_is_secure(request))
    if TOKEN_COOKIE in request.cookies:
        response.headers["Clear-Site-Data"] = '"storage"'


def _left(request: Request) -> list[str]:
    return re.findall(r"[0-9a-f]+", request.cookies.get(_LEFT_COOKIE, ""))


def _remember(request: Request, response: Response, marks: list[str]) -> None:
    _set(request, response, _LEFT_COOKIE, ".".join(marks[-_MOST_LEFT:]), _YEAR)


def _set(request: Request, response: Response, name: str, value: str, seconds: int | None = None) -> None:
    response.set_cookie(name, value, seconds, httponly=True, samesite="lax", secure=_is_secure(request))


def _is_secure(request: Request) -> bool:
    return bool(request.app.state.is_https) or request.url.scheme == "https"
