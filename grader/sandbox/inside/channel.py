"""The sandboxed process's end of the reply."""

import contextlib
import os
import threading
from collections.abc import Iterator
from typing import Any

from grader.sandbox import wire
from grader.sandbox.plain import TooLargeError

# Left for the failures of the cases that no longer fit.
_RESERVE_BYTES = 8 << 20


class Channel:
    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor
        self.lock = threading.RLock()
        self._room = wire.MAX_REPLY_BYTES - _RESERVE_BYTES

    def send(self, **message: Any) -> None:
        self._write(wire.pack(message))

    def send_if_it_fits(self, **message: Any) -> None:
        line = wire.pack(message)
        if len(line) > self._room or line.index(b"\t") > wire.MAX_JSON_BYTES:
            raise TooLargeError("the value is too large to send")
        self._write(line)

    @contextlib.contextmanager
    def reporting_faults(self) -> Iterator[None]:
        """For the work before any student code, where an error is the sandbox's own."""
        try:
            yield
        except Exception as error:
            self.send(fault=f"{type(error).__name__}: {error}")
            raise

    def _write(self, line: bytes) -> None:
        with self.lock:
            self._room -= len(line)
            unsent = memoryview(line)
            while unsent:
                unsent = unsent[os.write(self.descriptor, unsent) :]
