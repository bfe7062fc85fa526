"""Runs jobs in a contained process.

This module imports neither NumPy nor the protocol, so that the sandbox warms up while its caller imports.
"""

from __future__ import annotations

import contextlib
import functools
import pickle
import threading
from typing import TYPE_CHECKING, Self

from grader.errors import SandboxError
from grader.sandbox import protections
from grader.sandbox.disruptions import Disrupted
from grader.sandbox.host.forking import ForkingHost
from grader.sandbox.host.spawning import SpawningHost

if TYPE_CHECKING:
    from grader.sandbox.host.launch import Host
    from grader.sandbox.protocol import Job, Observations
    from grader.sandbox.request import JobWriter, Request

__all__ = ["Sandbox", "SandboxError"]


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
        return protections.missing_protections(self._portable)

    def run(self, job: Job) -> Observations:
        """Raises `Disrupted` if the machine cut the job short."""
        with self._turn:
            return self._run(job)

    def _run(self, job: Job) -> Observations:
        try:
            request = self._writer.write(job)
        except (TypeError, AttributeError, pickle.PicklingError) as error:
            raise SandboxError(f"the job cannot be sent to the sandbox: {error}") from error
        try:
            return self._attempt(job, request)
        except Disrupted:
            raise
        except SandboxError:
            # Something outside, such as a lack of memory, may have ended the server. This starts another.
            return self._attempt(job, request)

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

    def _attempt(self, job: Job, request: Request) -> Observations:
        from grader.sandbox.host.supervision import supervise
        from grader.sandbox.libraries import worth_preloading

        try:
            with self._started_host().process(worth_preloading(job)) as process:
                return supervise(process, job, request)
        except Disrupted:
            self.close()
            raise
        except (OSError, SandboxError) as error:
            complaint = self._host.complaint() if self._host else ""
            self.close()
            raise SandboxError(f"the sandbox failed: {error} {complaint}".strip()) from error
        except BaseException:
            self.close()
            raise
