"""Runs jobs in a contained process.

This module imports neither NumPy nor the protocol, so that the sandbox warms up while its caller imports.
"""

from __future__ import annotations

import contextlib
import functools
import pickle
import threading
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Self, TypeVar

from grader.errors import SandboxError
from grader.sandbox import protections
from grader.sandbox.disruptions import Disrupted
from grader.sandbox.host.forking import ForkingHost
from grader.sandbox.host.spawning import SpawningHost
from grader.text import tr

if TYPE_CHECKING:
    from grader.sandbox.host.launch import Host, Process
    from grader.sandbox.protocol import Job, Observations
    from grader.sandbox.request import JobWriter, Request

__all__ = ["Sandbox", "SandboxError"]

T = TypeVar("T")


class Sandbox:
    """Serves one job at a time, each in a fresh process. Threads that share one take turns."""

    def __init__(self, portable: bool = False, user: int | None = None) -> None:
        """Root may name the `user` and group, by number, that student code runs as."""
        self._user = user
        self._portable = protections.needs_portable_path(portable)
        self._host: Host | None = None
        self._turn = threading.Lock()
        # The first job will meet the same error, and report it in its result.
        with contextlib.suppress(OSError):
            self._started_host()

    @property
    def missing_protections(self) -> tuple[str, ...]:
        """Keys of `protections.DESCRIPTIONS`."""
        if self._host and self._host.is_confining:
            return ()
        return protections.missing_protections(self._portable)

    def run(self, job: Job) -> Observations:
        """Raises `Disrupted` if the machine cut the job short."""
        from grader.sandbox.host.supervision import supervise

        return self._run([job], lambda process, request: supervise(process, job, request))

    def run_together(self, jobs: Sequence[Job]) -> list[Observations | None]:
        """Runs jobs of one submission in one process. None stands for each that did not end cleanly."""
        from grader.sandbox.host.series import supervise_series

        if len(jobs) < 2:
            return [None] * len(jobs)
        return self._run(jobs, lambda process, request: supervise_series(process, jobs, request))

    def _run(self, jobs: Sequence[Job], supervise: Callable[[Process, Request], T]) -> T:
        with self._turn:
            try:
                request = self._writer.write(*jobs)
            except (TypeError, AttributeError, pickle.PicklingError) as error:
                raise SandboxError(
                    tr(
                        f"the job cannot be sent to the sandbox: {error}",
                        f"no se puede enviar el trabajo al entorno aislado: {error}",
                    )
                ) from error
            try:
                return self._attempt(jobs, request, supervise)
            except Disrupted:
                raise
            except SandboxError:
                # Something outside, such as a lack of memory, may have ended the server. This starts another.
                return self._attempt(jobs, request, supervise)

    def close(self) -> None:
        host, self._host = self._host, None
        if host is not None:
            host.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @functools.cached_property
    def _writer(self) -> JobWriter:
        from grader.sandbox.request import JobWriter

        return JobWriter()

    def _started_host(self) -> Host:
        if self._host is None:
            self._host = (SpawningHost if self._portable else ForkingHost)(self._user)
        return self._host

    def _attempt(
        self, jobs: Sequence[Job], request: Request, supervise: Callable[[Process, Request], T]
    ) -> T:
        from grader.sandbox.libraries import worth_preloading

        try:
            with self._started_host().process(frozenset().union(*map(worth_preloading, jobs))) as process:
                return supervise(process, request)
        except Disrupted:
            self.close()
            raise
        except (OSError, SandboxError) as error:
            complaint = self._host.complaint() if self._host else ""
            self.close()
            raise SandboxError(
                tr(
                    f"the sandbox failed: {error} {complaint}",
                    f"el entorno aislado falló: {error} {complaint}",
                ).strip()
            ) from error
        except BaseException:
            self.close()
            raise
