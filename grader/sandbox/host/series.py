"""Follows several jobs that share a process, and keeps what is known of those that it finished."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

from grader.errors import SandboxError
from grader.sandbox.host.launch import Process
from grader.sandbox.host.reply import Reply
from grader.sandbox.host.supervision import follow
from grader.sandbox.protocol import Job, Observations
from grader.sandbox.request import Request, public_cases
from grader.sandbox.wire import InvalidReplyError, require
from grader.text import tr


def supervise_series(process: Process, jobs: Sequence[Job], request: Request) -> list[Observations | None]:
    """The first job's limits hold for them all together."""
    public = [replace(job, cases=job.cases[: public_cases(job)]) for job in jobs]
    hidden = {
        i: replace(job, cases=rest) for i, job in enumerate(jobs) if (rest := job.cases[public_cases(job) :])
    }
    reply = _SeriesReply([*public, *hidden.values()])
    process.begin(request, at_once=not hidden)
    with contextlib.suppress(InvalidReplyError):
        follow(process, reply, jobs[0], len(jobs))
    if reply.start is None:
        raise SandboxError(
            reply.fault
            or tr(
                "its process ended before any student code ran.",
                "su proceso terminó antes de ejecutar código del estudiante.",
            )
        )
    later = dict(zip(hidden, reply.parts[len(jobs) :], strict=True))
    return [_joined(part, later.get(index)) for index, part in enumerate(reply.parts[: len(jobs)])]


class _SeriesReply(Reply):
    """Its answers are whole replies. Only the first's start is true, since no student code preceded it."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        super().__init__(replace(jobs[0], cases=[case for job in jobs for case in job.cases]))
        self.parts = [Reply(job) for job in jobs]
        self._finished = 0

    @property
    def answers(self) -> int:
        return self._finished

    def _read_line(self, line: bytes) -> None:
        part = self.parts[self._finished]
        require(part.feed(line + b"\n"))
        self.start, self.fault = self.parts[0].start, self.parts[0].fault
        self.import_seconds = part.import_seconds or self.import_seconds
        self._finished += part.complete
        self.complete = self._finished == len(self.parts)


def _joined(public: Reply, hidden: Reply | None) -> Observations | None:
    if not (public.complete and (hidden is None or hidden.complete)):
        return None
    seen, rest = public.observations(None), hidden.observations(None) if hidden else Observations()
    if seen.failures or rest.failures or seen.mismatch or rest.mismatch or seen.forbidden or rest.forbidden:
        return None
    return replace(seen, runs=(*seen.runs, *rest.runs))
