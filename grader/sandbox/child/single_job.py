"""The portable process: serves one job, with threads in place of signals."""

import faulthandler
import os
import sys
import threading
from pathlib import Path
from typing import BinaryIO, NoReturn

import psutil

from grader.sandbox import scratch
from grader.sandbox.child import audit
from grader.sandbox.child.allow_list import AllowList
from grader.sandbox.child.channel import Channel
from grader.sandbox.child.runtime import Runtime
from grader.sandbox.child.series import Series
from grader.sandbox.request import read_jobs, read_rest

_HEARTBEAT_SECONDS = 0.2
_WATCHDOG_MARGIN_SECONDS = 2.0
_IMPORT_PATIENCE_SECONDS = 120.0


def main(allow_list: AllowList) -> NoReturn:
    folder = Path.cwd()
    requests, channel = os.fdopen(os.dup(0), "rb"), Channel(os.dup(1))
    runtime = Runtime(allow_list.hidden_packages)
    nowhere = os.open(os.devnull, os.O_RDWR)
    for standard in (0, 1, 2):
        os.dup2(nowhere, standard)
    if not requests.peek(1):
        _abandon(folder)
    with channel.reporting_faults():
        jobs, rest = read_jobs(requests), read_rest(requests)
        series = Series(jobs, channel, runtime)
        resident_bytes = psutil.Process().memory_info().rss
        patience = jobs[0].limits.cpu_seconds + _WATCHDOG_MARGIN_SECONDS
        threading.Thread(target=_listen, args=(requests, series, folder), daemon=True).start()
        threading.Thread(target=_beat, args=(channel, runtime, patience), daemon=True).start()
        audit.install(allow_list, folder)
    try:
        series.run(resident_bytes, lambda: rest)
    finally:
        os._exit(0)


def _listen(requests: BinaryIO, series: Series, folder: Path) -> None:
    if requests.read(1):
        series.interrupt(sys._current_frames().get(threading.main_thread().ident or 0))
    _abandon(folder)


def _abandon(folder: Path) -> NoReturn:
    """The owner is gone."""
    try:
        # Windows does not remove a folder that a process is in.
        os.chdir(folder.parent)
        scratch.remove(folder)
    finally:
        os._exit(0)


def _beat(channel: Channel, runtime: Runtime, patience: float) -> None:
    """The watchdog fires only when one call of compiled code keeps this thread from running for that long."""
    never = threading.Event()
    while True:
        seconds = _IMPORT_PATIENCE_SECONDS if runtime.library_imports.under_way else patience
        faulthandler.dump_traceback_later(seconds, file=channel.descriptor, exit=True)
        never.wait(_HEARTBEAT_SECONDS)
