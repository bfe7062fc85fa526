"""The jobs of one process: usually one, or else several of one submission, to save a process for each."""

import gc
from collections.abc import Callable, Sequence
from dataclasses import replace
from types import FrameType
from typing import NoReturn

from grader.problems.case import Case
from grader.sandbox.child.channel import Channel
from grader.sandbox.child.runtime import Runtime
from grader.sandbox.child.session import Session
from grader.sandbox.protocol import Job


class Series:
    def __init__(self, jobs: Sequence[Job], channel: Channel, runtime: Runtime) -> None:
        self._jobs, self._channel, self._runtime = jobs, channel, runtime
        self._session = Session(jobs[0], channel, runtime)

    def run(self, resident_bytes: int, read_rest: Callable[[], list[list[Case]]]) -> None:
        """Every job's public cases are answered before any hidden case is read."""
        gc.enable()
        if len(self._jobs) == 1:
            self._session.run(resident_bytes, lambda: read_rest()[0])
            return
        self._channel.holds_cases = True
        self._session.run(resident_bytes, list)
        for job in self._jobs[1:]:
            self._run_next(job)
        self._channel.flush()
        for job, hidden in zip(self._jobs, read_rest(), strict=True):
            if hidden:
                self._run_next(replace(job, cases=hidden))
        self._channel.flush()

    def interrupt(self, frame: FrameType | None) -> NoReturn:
        self._session.interrupt(frame)

    def _run_next(self, job: Job) -> None:
        self._runtime.optimisers.relax()
        self._session = Session(job, self._channel, self._runtime)
        self._session.run(0, list)
