"""What a running job has used, as the operating system sees it."""

import contextlib
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from grader.sandbox import scratch
from grader.sandbox.protocol import Failure, Limits

if TYPE_CHECKING:
    import psutil

TICK_SECONDS = 0.05
IMPORT_ALLOWANCE_SECONDS = 20.0
"""The process itself reports its time in imports, so there is a most that it is believed."""
MAX_THREADS = 64

_MIN_ASLEEP_SECONDS = 1.0
_LAST_RESORT_FACTOR = 50
_STALL_SECONDS = 0.5
# Not zero: the watchdog of the portable process works while the job sleeps.
_IDLE_SHARE = 0.02
_TOO_MUCH_WRITTEN = Failure("output", message="too much written to files")


@dataclass(frozen=True)
class Start:
    """Reported before any student code runs, and therefore true."""

    pid: int
    cpu_seconds: float
    resident_bytes: int


@dataclass
class _Step:
    number: int
    limit: float
    imported: float
    """The seconds that imports took before it."""
    began: float | None = None


class Meter:
    def __init__(self, limits: Limits, folder: Path) -> None:
        self.timeout = Failure("timeout", message=f"more than {limits.cpu_seconds:g} s")
        self._limits = limits
        self._scratch = folder
        self._excess: Failure | None = None
        self._cpu = self._stalled = self._asleep = self._watched = 0.0
        self._step: _Step | None = None

    def time_step(self, number: int, seconds: float, imported: float) -> None:
        """Gives the step under way a limit of its own, counted from the first look at it."""
        if self._step is None or self._step.number != number:
            self._step = _Step(number, seconds, imported)

    def look(self, start: Start, import_seconds: float, elapsed: float) -> Failure | None:
        # A long gap means that the grader was starved or suspended, which says nothing about the job.
        elapsed = min(elapsed, 2 * TICK_SECONDS)
        self._watched += elapsed
        self._excess = self._measure(start, elapsed)
        if scratch.is_overfull(self._scratch):
            self._excess = _TOO_MUCH_WRITTEN
        return self.verdict(start, import_seconds)

    def verdict(self, start: Start, import_seconds: float) -> Failure | None:
        """On what the last look found."""
        is_late = self._is_late(start, min(import_seconds, IMPORT_ALLOWANCE_SECONDS))
        if step := self._step:
            used = self._cpu + self._asleep
            step.began = used if step.began is None else step.began
            credit = min(import_seconds - step.imported, IMPORT_ALLOWANCE_SECONDS)
            is_late |= used - step.began > step.limit + credit
        return self._excess or (self.timeout if is_late else None)

    def _measure(self, start: Start, elapsed: float) -> Failure | None:
        # Nearly every job is over before the first look, and never pays for this import.
        import psutil

        with contextlib.suppress(psutil.Error):
            process = psutil.Process(start.pid)
            cpu = sum(process.cpu_times()[:2])
            self._stalled = self._stalled + elapsed if cpu - self._cpu < _IDLE_SHARE * elapsed else 0.0
            self._cpu = cpu
            if process.num_threads() > MAX_THREADS:
                return Failure("crash", message=f"more than {MAX_THREADS} threads")
            if process.memory_info().rss - start.resident_bytes > self._limits.memory_mb << 20:
                return Failure("memory", "MemoryError", f"more than {self._limits.memory_mb} MB")
            if _written_bytes(process) > scratch.MAX_WRITTEN_BYTES:
                return _TOO_MUCH_WRITTEN
            self._asleep += elapsed if self._is_asleep(process) else 0.0
        return None

    def _is_late(self, start: Start, credit: float) -> bool:
        limit = self._limits.cpu_seconds
        return (
            self._cpu - start.cpu_seconds > limit + credit
            or self._asleep > max(limit, _MIN_ASLEEP_SECONDS) + credit
            or self._watched > _LAST_RESORT_FACTOR * (limit + IMPORT_ALLOWANCE_SECONDS)
        )

    def _is_asleep(self, process: "psutil.Process") -> bool:
        """Waiting by its own choice, as opposed to waiting for a processor or a disk."""
        import psutil

        if sys.platform != "linux":
            # Elsewhere every live process counts as running, but a starved one still advances.
            return self._stalled > _STALL_SECONDS
        busy = (psutil.STATUS_RUNNING, psutil.STATUS_DISK_SLEEP)
        return not any(psutil.Process(thread.id).status() in busy for thread in process.threads())


def _written_bytes(process: "psutil.Process") -> int:
    """A file that is deleted while open takes up room without showing in its folder."""
    import psutil

    try:
        counters = process.io_counters()
    except (AttributeError, OSError, ValueError, RuntimeError, psutil.AccessDenied):
        # macOS and some containers keep no such count.
        return 0
    return max(counters.write_bytes, getattr(counters, "write_chars", 0))
