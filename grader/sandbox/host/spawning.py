"""The portable host: a new interpreter for each job, with nothing but pipes and threads."""

import contextlib
import queue
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from io import BufferedReader
from typing import IO, TYPE_CHECKING, cast

from grader.sandbox import scratch
from grader.sandbox.host.launch import last_line, launch, new_scratch

if TYPE_CHECKING:
    from grader.sandbox.request import Request

# Stuck in one long call of compiled code, the process says where only when its own watchdog fires.
_ANSWER_SECONDS = 3.0


class SpawningHost:
    is_confining = False

    def __init__(self, user: int | None) -> None:
        self._user = user
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        self._next = _Interpreter(self._errors, user)

    @contextlib.contextmanager
    def process(self, preload: frozenset[str]) -> Iterator["_Interpreter"]:
        """Nothing outlives a job here, so nothing is preloaded. The next interpreter starts meanwhile."""
        current, self._next = self._next, _Interpreter(self._errors, self._user)
        with contextlib.closing(current):
            yield current

    def complaint(self) -> str:
        return last_line(self._errors)

    def close(self) -> None:
        self._next.close()
        self._errors.close()


class _Interpreter:
    def __init__(self, errors: IO[bytes], user: int | None) -> None:
        self.scratch = new_scratch(user)
        self._process = launch(
            "single_job", self.scratch, errors, user, stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self._input = cast(IO[bytes], self._process.stdin)
        self._chunks: queue.Queue[bytes] = queue.Queue(maxsize=64)
        self._has_ended = False
        self._closed = threading.Event()
        threading.Thread(target=self._read, daemon=True).start()

    def begin(self, request: "Request", *, at_once: bool) -> None:
        """Its one pipe is also what interrupts it, so it cannot be given the rest later."""
        self._send(request.first + request.rest)

    def send_rest(self) -> None:
        """It has it already."""

    def _send(self, data: bytes) -> None:
        self._input.write(data)
        self._input.flush()

    def receive(self, seconds: float) -> bytes | None:
        if self._has_ended:
            return b""
        try:
            chunk = self._chunks.get(timeout=seconds)
        except queue.Empty:
            return None
        self._has_ended = not chunk
        return chunk

    def interrupt(self) -> float:
        with contextlib.suppress(OSError):
            self._send(b"?")
        return _ANSWER_SECONDS

    def ending_signal(self) -> int:
        try:
            return max(-self._process.wait(_ANSWER_SECONDS), 0)
        except subprocess.TimeoutExpired:
            return 0

    def close(self) -> None:
        self._closed.set()
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(OSError):
            self._input.close()
        with contextlib.suppress(queue.Empty):
            # Makes room for a reader that waits on a full queue.
            self._chunks.get_nowait()
        scratch.remove(self.scratch)

    def _read(self) -> None:
        with cast(BufferedReader, self._process.stdout) as output:
            while not self._closed.is_set():
                chunk = output.read1(1 << 16)
                self._chunks.put(chunk)
                if not chunk:
                    return
