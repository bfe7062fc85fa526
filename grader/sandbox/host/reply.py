"""Builds observations from a stream of untrusted messages."""

import dataclasses
import math
from typing import Any, get_args

import numpy as np

from grader.problems.case import Array
from grader.problems.oracles import MAX_TRACE
from grader.sandbox import missing_packages, places, wire
from grader.sandbox.host.meter import Start
from grader.sandbox.libraries import is_forbidden
from grader.sandbox.protocol import CaseRun, Failure, FailureKind, Job, Observations, Parameter
from grader.sandbox.wire import count, require, typed

_MAX_MESSAGES = 20_000
_MAX_NAME = 200
_MAX_MESSAGE = 1000


class Reply:
    def __init__(self, job: Job) -> None:
        self.start: Start | None = None
        self.fault = ""
        self.complete = False
        self.watchdog_fired = False
        self.import_seconds = 0.0
        """Infinite while an import is under way."""
        self.imported_seconds = 0.0
        """Of the imports that have ended."""
        self._job = job
        self._seen = Observations()
        self._runs: list[CaseRun] = []
        self._loaded = self._used_absent = False
        self._absent: list[str] = []
        self._unfinished = CaseRun()
        self._dumped: places.Position | None = None
        self._partial_line: list[bytes] = []
        self._bytes = self._lines = 0

    @property
    def answers(self) -> int:
        return len(self._runs)

    def feed(self, chunk: bytes) -> bool:
        """False once the stream is longer than any honest one."""
        *ends, rest = chunk.split(b"\n")
        self._bytes += len(chunk)
        self._lines += len(ends)
        if self._bytes > wire.MAX_REPLY_BYTES or self._lines > _MAX_MESSAGES + 2 * len(self._job.cases):
            return False
        for end in ends:
            line = b"".join([*self._partial_line, end])
            self._partial_line.clear()
            if line and not self.complete:
                self._read_line(line)
        self._partial_line.append(rest)
        return True

    def observations(self, failure: Failure | None) -> Observations:
        """`failure` is what cut the job short. It goes to the case under way, or else to the loading."""
        seen = self._ended_by(failure)
        missing = missing_packages.to_blame(self._absent, seen, was_used=self._used_absent)
        return dataclasses.replace(seen, missing_packages=missing)

    def _ended_by(self, failure: Failure | None) -> Observations:
        if failure is None:
            return dataclasses.replace(self._seen, runs=tuple(self._runs))
        if self._unfinished.failure:
            failure = dataclasses.replace(failure, location=self._unfinished.failure.location)
        elif self._dumped:
            failure = dataclasses.replace(
                failure, location=places.location_of(self._dumped, self._job.program)
            )
        if not self._loaded:
            return dataclasses.replace(self._seen, failure=failure)
        runs = (*self._runs, dataclasses.replace(self._unfinished, failure=failure))
        return dataclasses.replace(self._seen, runs=runs[: len(self._job.cases)])

    def _read_line(self, line: bytes) -> None:
        if not line.startswith(b"{"):
            self.watchdog_fired |= line.startswith(b"Timeout (")
            self._dumped = self._dumped or places.dumped_position(line[:_MAX_MESSAGE])
            return
        message = wire.unpack(line)
        if self.start is None:
            self._read_first(message)
        else:
            self._read_message(message)

    def _read_first(self, message: dict[str, Any]) -> None:
        if "fault" in message:
            self.fault = message["fault"]
        else:
            self.start = Start(
                count(message.get("pid")), typed(message.get("cpu"), float), count(message.get("resident"))
            )
            self._absent = list(map(_name, typed(message.get("absent", []), list)))

    def _read_message(self, message: dict[str, Any]) -> None:
        match message.get("type") if type(message.get("type")) is str else None:
            case "case" if self._loaded:
                self._runs.append(self._case_run(message))
                self.complete = len(self._runs) == len(self._job.cases)
            case "loaded" if not self._loaded:
                self._read_loaded(message)
            case "skipped" if len(self._seen.skipped) < wire.MAX_NOTES:
                self._note(skipped=(*self._seen.skipped, self._failure(message.get("failure"))))
            case "forbidden" if len(self._seen.forbidden) < wire.MAX_NOTES:
                name = _name(message.get("name"))
                require(is_forbidden(name, self._job.allow))
                self._note(forbidden=(*self._seen.forbidden, name))
            case "missing":
                self._used_absent = True
            case "importing":
                self.import_seconds = math.inf
            case "imported":
                require(typed(message.get("seconds"), float) >= 0)
                self.import_seconds = self.imported_seconds = message["seconds"]
            case "interrupted":
                self._unfinished = self._case_run(message)
            case _:
                raise wire.InvalidReplyError

    def _note(self, **found: Any) -> None:
        self._seen = dataclasses.replace(self._seen, **found)

    def _read_loaded(self, message: dict[str, Any]) -> None:
        rows = [_row(row, 3) for row in _items(message.get("parameters"), wire.MAX_NOTES)]
        failure = message.get("failure")
        self._note(
            parameters=tuple(Parameter(_name(name), typed(flag, bool), value) for name, flag, value in rows),
            mismatch=typed(message.get("mismatch"), bool),
            failure=None if failure is None else self._failure(failure),
        )
        self._loaded = True
        self.complete = self._seen.mismatch or failure is not None or not self._job.cases

    def _case_run(self, message: dict[str, Any]) -> CaseRun:
        failure, calls = message.get("failure"), typed(message.get("calls"), dict)
        require(len(calls) <= wire.MAX_NOTES)
        return CaseRun(
            value=message.get("value") if failure is None else None,
            failure=None if failure is None else self._failure(failure),
            printed=typed(message.get("printed"), str),
            calls={_name(name): count(number) for name, number in calls.items()},
            trace=() if message.get("trace") is None else read_trace(message["trace"], list(calls)),
            overwritten=tuple(map(_name, _items(message.get("overwritten"), wire.MAX_NOTES))),
        )

    def _failure(self, described: Any) -> Failure:
        kind, exception, message, position = _row(described, 4)
        require(typed(kind, str) in get_args(FailureKind))
        location = None
        if position is not None:
            number, line = map(count, _row(position, 2))
            location = places.location_of((number, line), self._job.program)
        return Failure(kind, _name(exception), typed(message, str)[:_MAX_MESSAGE], location)


def read_trace(described: Any, oracles: list[str]) -> list[tuple[str, Array]]:
    """What `wire.pack_trace` wrote."""
    which, lengths, numbers = (typed(part, np.ndarray) for part in _row(described, 3))
    require(which.ndim == numbers.ndim == 1 and which.shape == lengths.shape and which.size <= MAX_TRACE)
    require(((which >= 0) & (which < len(oracles)) & (lengths >= 1) & (lengths <= numbers.size)).all())
    ends = lengths.astype(int).cumsum().tolist()
    require(ends[-1:] == [numbers.size])
    names = [_name(name) for name in oracles]
    spans = zip(which.astype(int).tolist(), [0, *ends], ends, strict=False)
    return [(names[index], numbers[start:end]) for index, start, end in spans]


def _items(value: Any, most: int) -> list[Any]:
    require(type(value) is list and len(value) <= most)
    return list(value)


def _row(value: Any, length: int) -> list[Any]:
    require(type(value) is list and len(value) == length)
    return list(value)


def _name(value: Any) -> str:
    return " ".join(typed(value, str)[:_MAX_NAME].split())
