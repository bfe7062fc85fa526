"""Checks that it is safe to serve, and serves until told to stop."""

import contextlib
import gc
import logging
import socket
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import uvicorn

from grader.authoring.assignment.loading import SEED_FILE, Assignment, load_assignment
from grader.course.roster import read_roster
from grader.errors import InputError
from grader.service import work
from grader.service.course import Course
from grader.service.database import Database
from grader.service.served_assignment import name_of
from grader.service.tokens import INSTRUCTOR, Tokens
from grader.service.web.application import application
from grader.workers.pool import WorkerPool

_CLOSING_SECONDS = 5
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


def serve(options: Options, announce: Callable[[str, Course], None]) -> None:
    assignments = _distinct([load_assignment(path) for path in options.assignments])
    people = [INSTRUCTOR, *(row.id for row in read_roster(options.roster))]
    if options.replace_token not in (None, *people):
        raise InputError(f"--replace-token: {options.roster} has no id {options.replace_token!r}.")
    with _listening(options.host, options.port) as listener:
        host, port = listener.getsockname()[:2]
        address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        url = _public(options.url) if options.url else address
        with _opened(options, assignments, url) as course:
            app = application(course, options.upload_megabytes, is_https=url.startswith("https:"))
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
            announce(address, course)
            course.scheduler.start()
            uvicorn.Server(config).run([listener])


@contextlib.contextmanager
def _opened(options: Options, assignments: Sequence[Assignment], url: str) -> Iterator[Course]:
    with contextlib.ExitStack() as stack:
        database = stack.enter_context(contextlib.closing(Database(options.data)))
        jobs = options.jobs or WorkerPool().size
        course = Course(database, Tokens(database, url), options.roster, jobs)
        stack.callback(course.close)
        course.pool.warm_up(jobs)
        _require_hidden([database.path, *(a.folder / SEED_FILE for a in assignments)], course.pool)
        course.load(options.assignments)
        if options.replace_token:
            course.tokens.replace(options.replace_token)
        for name in course.submissions.assignments() - course.offerings.keys():
            _log.warning(
                "%s has uploads for %r, which is not being served. They are kept.", database.path, name
            )
        course.warm_up()
        yield course


def _distinct(assignments: list[Assignment]) -> list[Assignment]:
    for name, count in Counter(map(name_of, assignments)).items():
        if count > 1:
            raise InputError(f"{count} assignments are named {name!r}. Give each folder its own name.")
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
    raise InputError(f"--url: {url!r} should be an address with no path, such as https://grader.example.edu.")


def _listening(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (while")[0]
        raise InputError(
            f"{host}:{port}: cannot listen there: {cause}. Choose another --port or --host."
        ) from None
    # asyncio does this only for sockets that it made. Without it, each answer's body waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _require_hidden(secrets: Sequence[Path], pool: WorkerPool) -> None:
    for path in pool.run(work.readable_by_students, [str(path.resolve()) for path in secrets]):
        raise InputError(
            f"{path}: students' code could read it, as it lies among the installed libraries. "
            "Move its folder elsewhere."
        )
