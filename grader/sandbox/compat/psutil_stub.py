"""Stands in for psutil, which reads `/proc`. It describes the same idle machine in every run."""

import time
from typing import Any, NamedTuple

from grader.sandbox.compat.stubs import Inert

_MEGABYTE = 2**20


class _Reading(Inert):
    """A figure that is not listed is 1, so that it can be compared and divided by."""

    def __init__(self, **figures: float) -> None:
        vars(self).update(figures)

    def __getattr__(self, name: str) -> Any:
        return super().__getattr__(name) if name.startswith("_") else 1.0

    def __getitem__(self, *index: Any) -> Any:
        return [*vars(self).values(), 1.0, 1.0, 1.0][index[0]]


class _Times(NamedTuple):
    user: float
    system: float = 0.0


class _Usage(Inert):
    """What the module and a process both tell."""

    def cpu_percent(self, interval: float | None = None, percpu: bool = False) -> Any:
        return [1.0] if percpu else 1.0

    def cpu_times(self) -> _Times:
        return _Times(time.process_time())


class _Process(_Usage):
    def memory_info(self) -> _Reading:
        return _Reading(rss=100 * _MEGABYTE, vms=200 * _MEGABYTE)

    def memory_percent(self, memtype: str = "rss") -> float:
        return 1.0

    def num_threads(self) -> int:
        return 1

    memory_full_info = memory_info


class Psutil(_Usage):
    __all__ = ("Process", "cpu_count", "cpu_percent", "cpu_times", "swap_memory", "virtual_memory")

    Process = _Process
    Error = AccessDenied = NoSuchProcess = OSError

    def cpu_count(self, logical: bool = True) -> int:
        return 2

    def virtual_memory(self) -> _Reading:
        total, used = 16384 * _MEGABYTE, 1024 * _MEGABYTE
        return _Reading(total=total, available=total - used, percent=6.25, used=used, free=total - used)

    swap_memory = virtual_memory
