"""The sandboxed process's end of the reply."""

import contextlib
import os
import threading
import traceback
from collections.abc import Iterator
from typing import Any, NamedTuple

from grader.problems.oracles import CallLimitReached
from grader.sandbox import places, wire
from grader.sandbox.plain import TooLargeError
from grader.sandbox.protocol import FailureKind

# Left for the failures of the cases that no longer fit.
_RESERVE_BYTES = 8 << 20


_MAX_MESSAGE = 1000


class Channel:
    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor
        self.lock = threading.RLock()
        self._room = wire.MAX_REPLY_BYTES - _RESERVE_BYTES
        self.holds_cases = False
        """Waking the reader costs more than a case, so where a hang loses nothing they wait for `flush`."""
        self._held = bytearray()

    def send(self, **message: Any) -> None:
        self._write(wire.pack(message), may_wait=message.get("type") == "loaded")

    def flush(self) -> None:
        self._write(b"", may_wait=False)

    def send_if_it_fits(self, **message: Any) -> None:
        line = wire.pack(message)
        if len(line) > self._room or line.index(b"\t") > wire.MAX_JSON_BYTES:
            raise TooLargeError("the value is too large to send")
        self._write(line, may_wait=True)

    @contextlib.contextmanager
    def reporting_faults(self) -> Iterator[None]:
        """For the work before any student code, where an error is the sandbox's own."""
        try:
            yield
        except Exception as error:
            self.send(fault=f"{type(error).__name__}: {error}")
            raise

    def _write(self, line: bytes, *, may_wait: bool) -> None:
        with self.lock:
            self._room -= len(line)
            self._held += line
            if may_wait and self.holds_cases:
                return
            unsent, self._held = memoryview(self._held), bytearray()
            while unsent:
                unsent = unsent[os.write(self.descriptor, unsent) :]


class Described(NamedTuple):
    kind: FailureKind
    exception: str = ""
    message: str = ""
    position: places.Position | None = None


def describe(error: BaseException, otherwise_at: places.Position | None = None) -> Described:
    frames = list(traceback.walk_tb(error.__traceback__))
    position = places.first_position(reversed(frames)) or otherwise_at
    if isinstance(error, CallLimitReached):
        return Described("cut", position=position)
    if isinstance(error, TooLargeError):
        return Described("output", message=str(error), position=position)
    if isinstance(error, MemoryError):
        return Described("memory", "MemoryError", _message(error), position)
    return Described("exception", type(error).__name__[:_MAX_MESSAGE], _message(error), position)


def _message(error: BaseException) -> str:
    try:
        return str(error.msg if isinstance(error, SyntaxError) else error)[:_MAX_MESSAGE]
    except BaseException:
        # The student's own __str__ failed.
        return ""
