"""Whose turn it is to be graded.

A student has one upload in grading at a time, and whoever has used the least time goes first. Work that
runs long gives up its place to a spare worker, so that even several endless loops hold nobody up.
"""

import logging
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor

from grader.course.record.attempts import Waiting
from grader.text import tr

SPARE_WORKERS = 4

_LONG_SECONDS = 2.0
_LOOK_SECONDS = 0.25
_RETRY_SECONDS = 5

_log = logging.getLogger("optgrade.service")


class Scheduler:
    def __init__(
        self, places: int, waiting: Callable[[], Iterable[Waiting]], grade: Callable[[str], None]
    ) -> None:
        self._places, self._waiting, self._grade = places, waiting, grade
        self._running: dict[Waiting, float] = {}
        self._used: dict[str, float] = defaultdict(float)
        self._changing = threading.Lock()
        self._woken, self._stopped = threading.Event(), threading.Event()
        self._threads = ThreadPoolExecutor(1 + places + SPARE_WORKERS)

    def start(self) -> None:
        self._threads.submit(self._dispatch)

    def wake(self) -> None:
        self._woken.set()

    def is_grading(self, submission_id: str) -> bool:
        return any(item.id == submission_id for item in self._running.copy())

    def stop(self, interrupt: Callable[[], None]) -> None:
        """`interrupt` ends the gradings under way, which stay in the queue."""
        self._stopped.set()
        self.wake()
        interrupt()
        self._threads.shutdown()

    def _dispatch(self) -> None:
        while not self._stopped.is_set():
            self._woken.clear()
            try:
                with self._changing:
                    while self._has_room() and (item := self._next()):
                        self._running[item] = time.monotonic()
                        self._threads.submit(self._run, item)
            except Exception:
                self._pause(tr("The queue cannot be read.", "No se puede leer la cola."))
            self._woken.wait(_LOOK_SECONDS if self._running else None)

    def _has_room(self) -> bool:
        recent = sum(time.monotonic() - began < _LONG_SECONDS for began in self._running.values())
        is_free = recent < self._places and len(self._running) < self._places + SPARE_WORKERS
        return is_free and not self._stopped.is_set()

    def _next(self) -> Waiting | None:
        busy = {item.student for item in self._running}
        # Nobody is waiting at a screen for a regrade, so regrades leave the spare workers to uploads.
        may_regrade = sum(item.is_regrade for item in self._running) < self._places
        ready = (w for w in self._waiting() if w.student not in busy and (may_regrade or not w.is_regrade))
        return min(ready, key=lambda item: (item.is_regrade, self._used[item.student]), default=None)

    def _run(self, item: Waiting) -> None:
        try:
            self._grade(item.id)
        except CancelledError:
            pass
        except Exception:
            self._pause(
                tr(
                    f"The result of {item.id} cannot be stored.",
                    f"No se puede guardar el resultado de {item.id}.",
                )
            )
        with self._changing:
            self._used[item.student] += time.monotonic() - self._running.pop(item)
        self.wake()

    def _pause(self, trouble: str) -> None:
        _log.exception(tr("%s It will be tried again.", "%s Se intentará de nuevo."), trouble)
        self._stopped.wait(_RETRY_SECONDS)
        self.wake()
