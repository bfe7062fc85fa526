"""Checks that it is safe to serve, and serves until told to stop."""

import contextlib
import gc
import logging
import os
import socket
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import uvicorn
from starlette.types import ASGIApp

from grader.authoring.assignment.loading import SEED_FILE, Assignment, load_assignment
from grader.course.batch.opening import open_graded
from grader.course.record.database import claim
from grader.course.record.store import open_record
from grader.course.sheets.roster import read_roster
from grader.errors import InputError
from grader.library_messages import os_reason
from grader.service import work
from grader.service.reviewing import FolderService
from grader.service.served_assignment import name_of
from grader.service.state import Service
from grader.service.tokens import INSTRUCTOR, Tokens
from grader.service.web.application import application
from grader.text import tr
from grader.workers.pool import WorkerPool

DATABASE_FILE = "service.db"

_CLOSING_SECONDS = 5
_SHEET_MEGABYTES = 16
_TURN_SECONDS = 0.001
"""Threads take short turns, so that a long page does not hold up the quick ones."""
_log = logging.getLogger("optgrade.service")


@dataclass(frozen=True, kw_only=True)
class Options:
    assignments: Sequence[Path]
    roster: Path
    data: Path
    host: str
    port: int
    url: str | None
    jobs: int | None
    upload_megabytes: float
    replace_token: str | None


def serve(options: Options, announce: Callable[[str, Service], None]) -> None:
    assignments = _distinct([load_assignment(path) for path in options.assignments])
    people = [INSTRUCTOR, *(row.id for row in read_roster(options.roster).people)]
    if options.replace_token not in (None, *people):
        raise InputError(
            tr(
                f"--replace-token: {options.roster} has no id {options.replace_token!r}.",
                f"--replace-token: {options.roster} no tiene el id {options.replace_token!r}.",
            )
        )
    with _listening(options.host, options.port) as listener:
        url = _public(options.url) if options.url else _address(listener)
        with _opened(options, assignments, url) as service:
            app = application(service, options.upload_megabytes, is_https=url.startswith("https:"))
            _run(app, service, listener, announce)


def review(
    out: Path,
    port: int,
    assignment: Path | None,
    submissions: Path | None,
    announce: Callable[[str, Service], None],
) -> None:
    """The same pages, on loopback, over the record of a graded folder."""
    if out.is_dir() and not os.access(out, os.W_OK):
        raise InputError(
            tr(
                f"{out}: it cannot be written to, so no mark could be kept.",
                f"{out}: no se puede escribir en ella, así que no se guardaría ninguna calificación.",
            )
        )
    with (
        open_graded(out) as (folder, _),
        contextlib.closing(claim(out / "review", "optgrade review")),
        _listening("127.0.0.1", port) as listener,
    ):
        tokens = Tokens(folder.record.database, _address(listener))
        with contextlib.closing(FolderService(folder, tokens, assignment, submissions)) as service:
            service.pool.warm_up()
            service.open()
            tokens.provide([INSTRUCTOR])
            service.warm_up()
            _run(application(service, _SHEET_MEGABYTES, is_https=False), service, listener, announce)


def _run(
    app: ASGIApp, service: Service, listener: socket.socket, announce: Callable[[str, Service], None]
) -> None:
    # An access log would hold the personal links.
    config = uvicorn.Config(
        app,
        access_log=False,
        log_config=None,
        server_header=False,
        ws="none",
        timeout_graceful_shutdown=_CLOSING_SECONDS,
    )
    gc.freeze()
    sys.setswitchinterval(_TURN_SECONDS)
    listener.listen(config.backlog)
    announce(_address(listener), service)
    service.start()
    uvicorn.Server(config).run([listener])


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


@contextlib.contextmanager
def _opened(options: Options, assignments: Sequence[Assignment], url: str) -> Iterator[Service]:
    with contextlib.ExitStack() as stack:
        if options.data.is_file():
            raise InputError(
                tr(
                    f"{options.data}: it is a file, and --data needs a folder.",
                    f"{options.data}: es un archivo, y --data necesita una carpeta.",
                )
            )
        options.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        stack.enter_context(
            contextlib.closing(claim(options.data / DATABASE_FILE, "optgrade serve", is_private=True))
        )
        record = stack.enter_context(open_record(options.data / DATABASE_FILE, is_private=True))
        database = record.database
        jobs = options.jobs or WorkerPool().size
        service = Service(record, Tokens(database, url), options.roster, jobs)
        stack.callback(service.close)
        service.pool.warm_up(jobs)
        _require_hidden([database.path, *(a.folder / SEED_FILE for a in assignments)], service.pool)
        service.load(options.assignments)
        if options.replace_token:
            service.tokens.replace(options.replace_token)
        for name in service.attempts.assignments() - service.offerings.keys():
            _log.warning(
                tr(
                    "%s has uploads for %r, which is not being served. They are kept.",
                    "%s tiene entregas de %r, que no está en servicio. Se conservan.",
                ),
                database.path,
                name,
            )
        service.warm_up()
        yield service


def _distinct(assignments: list[Assignment]) -> list[Assignment]:
    for name, count in Counter(map(name_of, assignments)).items():
        if count > 1:
            raise InputError(
                tr(
                    f"{count} assignments are named {name!r}. Give each folder its own name.",
                    f"{count} tareas se llaman {name!r}. Dale a cada carpeta su propio nombre.",
                )
            )
    return assignments


def _public(url: str) -> str:
    with contextlib.suppress(ValueError):
        parts = urlsplit(url)
        if (
            parts.scheme in ("http", "https")
            and parts.hostname
            and not any([parts.path.strip("/"), *parts[3:]])
        ):
            return f"{parts.scheme}://{parts.netloc}"
    raise InputError(
        tr(
            f"--url: {url!r} should be an address with no path, such as https://grader.example.edu.",
            f"--url: {url!r} debe ser una dirección sin ruta, como https://grader.example.edu.",
        )
    )


def _listening(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        cause = os_reason(error).partition(" (while")[0]
        raise InputError(
            tr(
                f"{host}:{port}: cannot listen there: {cause}. Choose another --port or --host.",
                f"{host}:{port}: no se puede escuchar ahí: {cause}. Elige otro --port o --host.",
            )
        ) from None
    # asyncio does this only for sockets that it made. Without it, each answer's body waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _require_hidden(secrets: Sequence[Path], pool: WorkerPool) -> None:
    for path in pool.run(work.readable_by_students, [str(path.resolve()) for path in secrets]):
        raise InputError(
            tr(
                f"{path}: students' code could read it, as it lies among the installed libraries. Move its "
                "folder elsewhere.",
                f"{path}: el código de los estudiantes podría leerlo, porque está entre las bibliotecas "
                "instaladas. Mueve su carpeta a otro lugar.",
            )
        )
