"""Puts the routes together, and turns every failure into one clear answer."""

import contextlib
import logging
import sqlite3
from collections import defaultdict
from collections.abc import AsyncIterator
from importlib import resources

import anyio
from fastapi import APIRouter, Depends, FastAPI, Request, Response
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp

from grader.errors import InputError
from grader.service.refusals import Refusal, not_found
from grader.service.state import Service
from grader.service.web import (
    answer_pages,
    api,
    assistant_pages,
    class_pages,
    instructor_pages,
    regrade_pages,
    report_pages,
    signing_in,
    student_pages,
    term_pages,
)
from grader.service.web.access import anyone, recognise
from grader.service.web.desk import calling, groups, marking, rubrics
from grader.service.web.guard import Guard
from grader.service.web.rendering import compile_templates, in_readers_language, language_of, page
from grader.service.work import HELPERS
from grader.text import Text, tr
from grader.version import __version__
from grader.workers.pool import WorkerPool
from reports.pages.templating import package_text

_STATIC = {path.name: path for path in resources.files("grader.service.web").joinpath("static").iterdir()}
_STATIC["table.js"] = resources.files("reports.pages").joinpath("scripts", "table.js")
_MEDIA_TYPES = {"css": "text/css", "js": "text/javascript"}
_BAD_REQUEST = Text("This address does not take that request.", "Esta dirección no admite esa petición.")
_FAILED = Text(
    "The server could not do this. Try again, and tell your instructor if it goes on.",
    "El servidor no pudo hacerlo. Vuelve a intentarlo y, si sigue igual, avisa a tu docente.",
)

_open = APIRouter(dependencies=[Depends(anyone)])
_log = logging.getLogger("optgrade.service")


def application(service: Service, upload_megabytes: float, *, is_https: bool) -> ASGIApp:
    app = routed()
    app.state.service, app.state.upload_megabytes, app.state.is_https = service, upload_megabytes, is_https
    compile_templates(next(iter(service.offerings.values())))
    class_pages.warm_up(service)
    return Guard(app, upload_megabytes)


def routed() -> FastAPI:
    """With every route, and no service yet."""
    # FastAPI's own pages of documentation load their scripts from the network.
    app = FastAPI(title="optgrade", version=__version__, docs_url=None, redoc_url=None, lifespan=_lifespan)
    app.router.dependencies.append(Depends(in_readers_language))
    for router in (api.router, _open, student_pages.router, instructor_pages.router):
        app.include_router(router)
    for router in (signing_in.router, class_pages.router, assistant_pages.router, term_pages.router):
        app.include_router(router)
    for router in (report_pages.router, answer_pages.router, regrade_pages.router):
        app.include_router(router)
    for router in (groups.router, marking.router, calling.router, rubrics.router):
        app.include_router(router)
    for kind in (Refusal, InputError, HTTPException, ClientDisconnect, sqlite3.Error, OSError, Exception):
        app.add_exception_handler(kind, _answer)
    return app


@contextlib.asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    app.state.disk, app.state.painting = anyio.CapacityLimiter(1), anyio.CapacityLimiter(1)
    app.state.inspecting, app.state.helping = anyio.CapacityLimiter(HELPERS), anyio.CapacityLimiter(HELPERS)
    app.state.turnstile, app.state.sending = anyio.Lock(), defaultdict(anyio.Lock)
    app.state.rooms = {}
    with WorkerPool(1) as app.state.painter:
        yield


@_open.get("/healthz")
def health(request: Request) -> dict[str, str | int]:
    """Needs no token. `waiting` counts the submissions that are to be graded."""
    return {"status": "ok", "waiting": len(request.app.state.service.waiting())}


@_open.get("/docs", include_in_schema=False)
def documentation(request: Request) -> Response:
    return page(request, "api.html", schema=request.app.openapi())


@_open.get("/static/{file}", include_in_schema=False)
def static(file: str) -> Response:
    if file not in _STATIC:
        raise not_found()
    text = _STATIC[file].read_text("utf-8").replace("DARK;", package_text("styles/dark.css"))
    return Response(text, media_type=_MEDIA_TYPES[file.rpartition(".")[2]])


def _answer(request: Request, error: Exception) -> Response:
    refusal = _as_refusal(request, error)
    if request.url.path.startswith("/api/"):
        response: Response = JSONResponse({"detail": refusal.text.into(language_of(request))}, refusal.status)
    else:
        response = page(request, "refusal.html", refusal.status, refusal=refusal)
    if refusal.status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    if refusal.retry_seconds:
        response.headers["Retry-After"] = str(refusal.retry_seconds)
    return response


def _as_refusal(request: Request, error: Exception) -> Refusal:
    visitor = getattr(request.state, "visitor", None)
    match error:
        case Refusal():
            return error
        case InputError() if visitor and visitor.is_marker:
            return Refusal(400, Text.same(str(error)))
        case HTTPException():
            recognise(request)
            return not_found() if error.status_code == 404 else Refusal(error.status_code, _BAD_REQUEST)
        case ClientDisconnect():
            return Refusal(400, _BAD_REQUEST)
    _log.error(tr("A request failed: %s: %s", "Falló una petición: %s: %s"), type(error).__name__, error)
    return Refusal(503 if isinstance(error, sqlite3.Error | OSError) else 500, _FAILED)
