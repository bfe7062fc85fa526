"""Worker processes that fail one by one: the death of one touches only the call that it was running.

The standard library's pool breaks as a whole when a worker dies, and its workers outlive a killed owner.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from itertools import islice
from queue import Empty, SimpleQueue
from typing import BinaryIO, Protocol, Self, TypeVar, TypeVarTuple, cast

from grader.errors import InputError
from grader.text import current_language, tr
from grader.workers.worker import receive, send

T = TypeVar("T")
U = TypeVar("U")
Arguments = TypeVarTuple("Arguments")

SINGLE_THREADED = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")

_BOOT = "import sys; sys.path[:] = sys.argv[1:]; from grader.workers.worker import serve; serve()"
_MOST_BY_DEFAULT = 8
_CLOSING_SECONDS = 10

# Windows delivers Ctrl-C only between waits.
_WAIT_SECONDS = 0.2


class WorkerDied(Exception):
    """The call ended its worker, and then a fresh one."""


class Workers(Protocol):
    @property
    def size(self) -> int: ...

    def run(self, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T: ...

    def close(self) -> None: ...


class WorkerPool:
    """Any number of threads may call `run`. A worker is started when a call finds none idle."""

    def __init__(self, size: int | None = None) -> None:
        self.size = size or min(_cores(), _MOST_BY_DEFAULT)
        self._slots = [_Slot() for _ in range(self.size)]
        self._idle: queue.LifoQueue[_Slot] = queue.LifoQueue()
        for slot in reversed(self._slots):
            self._idle.put(slot)

    def warm_up(self, count: int = 1) -> None:
        """Start so many workers now, without waiting for them."""
        for slot in self._slots[:count]:
            slot.started()

    def run(self, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        """Call a module's function in a worker, where `worker.sandbox()` is ready, and wait for it.

        Raises what the function raises, `WorkerDied`, or `CancelledError` once the pool is closed.
        """
        request = pickle.dumps((function, arguments, current_language()))
        slot = self._idle.get()
        try:
            value, error = pickle.loads(slot.ask(request))
        finally:
            self._idle.put(slot)
        if error:
            raise error
        return cast(T, value)

    def close(self) -> None:
        """Calls that are running are cut short."""
        for process in [slot.retire() for slot in self._slots]:
            if process:
                _reap(process)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class _Slot:
    """A place for one worker, filled again when that worker dies."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._is_ready = self._is_retired = False
        self._changing = threading.Lock()

    def started(self) -> "subprocess.Popen[bytes]":
        with self._changing:
            if self._is_retired:
                raise CancelledError
            if self._process is None:
                self._process, self._is_ready = _launch(), False
            return self._process

    def ask(self, request: bytes) -> bytes:
        was_ever_ready = False
        for _ in range(2):
            process = self.started()
            try:
                if not self._is_ready:
                    receive(cast(BinaryIO, process.stdout))
                self._is_ready = was_ever_ready = True
                send(cast(BinaryIO, process.stdin), request)
                return receive(cast(BinaryIO, process.stdout))
            except BaseException as error:
                self._process = None
                _hang_up(process)
                _reap(process)
                # A `ValueError` comes from a pipe that `retire` has closed.
                if not isinstance(error, EOFError | OSError | ValueError):
                    raise
        if self._is_retired:
            raise CancelledError
        if not was_ever_ready:
            raise InputError(
                tr(
                    f"{sys.executable}: a worker process cannot start. Is there enough memory?",
                    f"{sys.executable}: no puede iniciarse un proceso de trabajo. ¿Hay memoria suficiente?",
                )
            )
        raise WorkerDied(f"its process ended with status {process.returncode}")

    def retire(self) -> "subprocess.Popen[bytes] | None":
        with self._changing:
            self._is_retired = True
            if process := self._process:
                _hang_up(process)
            return process


def _launch() -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _BOOT, *sys.path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=SINGLE_THREADED | dict(os.environ),
        # Ctrl-C is for the owner alone, which then closes the pool.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _hang_up(process: "subprocess.Popen[bytes]") -> None:
    with contextlib.suppress(OSError):
        cast(BinaryIO, process.stdin).close()


def _reap(process: "subprocess.Popen[bytes]") -> None:
    try:
        process.wait(_CLOSING_SECONDS)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
    cast(BinaryIO, process.stdout).close()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextlib.contextmanager
def in_threads(function: Callable[[T], U], items: Sequence[T], workers: Workers) -> Iterator[Iterator[U]]:
    """Results as they come. With two threads to a worker, one reads and writes while the other waits."""
    width, waiting = 2 * workers.size, iter(items)
    done: SimpleQueue[Future[U]] = SimpleQueue()

    def start(count: int) -> None:
        for item in islice(waiting, count):
            threads.submit(function, item).add_done_callback(done.put)

    def results() -> Iterator[U]:
        start(width)
        left = len(items)
        while left:
            with contextlib.suppress(Empty):
                result = done.get(timeout=_WAIT_SECONDS).result()
                start(1)
                left -= 1
                yield result

    with ThreadPoolExecutor(width) as threads:
        try:
            yield results()
        except BaseException:
            workers.close()
            raise
