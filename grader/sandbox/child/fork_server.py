"""The warm server. It forks one child ahead of time, and never sees what that child is sent."""

import contextlib
import faulthandler
import importlib
import os
import select
import signal
import socket
import sys
from pathlib import Path
from typing import NoReturn

from grader.sandbox import protections, scratch
from grader.sandbox.child import cheap_fork
from grader.sandbox.child.allow_list import AllowList
from grader.sandbox.child.channel import Channel
from grader.sandbox.child.confinement import Confinement, end_with_parent
from grader.sandbox.child.runtime import Runtime
from grader.sandbox.child.series import Series
from grader.sandbox.request import read_jobs, read_rest

_OWNER_CHECK_SECONDS = 1.0
_DYING_LOOKS, _DYING_SECONDS = 200, 0.01


def main(allow_list: AllowList) -> NoReturn:
    folder = Path.cwd()
    control = socket.socket(fileno=os.dup(0))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    server = _Server(Runtime(allow_list.hidden_packages), Confinement(allow_list, folder))
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    server.serve(control)
    scratch.remove(folder)
    os._exit(0)


class _Server:
    def __init__(self, runtime: Runtime, confinement: Confinement) -> None:
        self._runtime = runtime
        self._confinement = confinement
        self._child = self._branch = self._last_signal = 0
        self._missing = " ".join(protections.missing_protections()).encode("ascii")

    def serve(self, control: socket.socket) -> None:
        """Until the owner is gone or asks for the end."""
        owner = os.getppid()
        try:
            self._preload([])
            self._offer_child(control)
            # A process forked from the owner may keep the socket open, so its end is not the only sign.
            while os.getppid() == owner:
                if select.select([control], [], [], _OWNER_CHECK_SECONDS)[0] and not self._obey(control):
                    break
        except (SystemExit, ConnectionError):
            pass
        finally:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            _end(self._child, signal.SIGKILL)
            _end(self._branch, signal.SIGTERM)

    def _obey(self, control: socket.socket) -> bool:
        command, descriptors, _, _ = socket.recv_fds(control, 4096, 1)
        if command == b"branch":
            self._start_branch(control, descriptors[0])
        elif command:
            child, self._child = self._child, 0
            self._last_signal = _ending_signal(child) if command == b"wait" else 0
            _end(child, signal.SIGKILL)
            if modules := command.decode("ascii").split()[1:]:
                self._preload(modules)
            self._offer_child(control)
        return bool(command)

    def _preload(self, modules: list[str]) -> None:
        for name in modules:
            # The student's own import will meet the same error, and report it.
            with contextlib.suppress(Exception):
                importlib.import_module(name)
        cheap_fork.settle()
        self._confinement.measure_server()

    def _start_branch(self, control: socket.socket, descriptor: int) -> None:
        server = os.getpid()
        self._branch = os.fork()
        if self._branch == 0:
            try:
                end_with_parent(server)
                control.close()
                _Server(self._runtime, self._confinement).serve(socket.socket(fileno=descriptor))
            finally:
                os._exit(0)
        os.close(descriptor)

    def _offer_child(self, control: socket.socket) -> None:
        server = os.getpid()
        owners, childs = socket.socketpair()
        self._child = cheap_fork.fork()
        if self._child == 0:
            try:
                end_with_parent(server)
                self._be_child(childs.fileno())
            finally:
                os._exit(0)
        with owners, childs:
            offer = b"%d %d %b" % (self._child, self._last_signal, self._missing)
            socket.send_fds(control, [offer], [owners.fileno()])

    def _be_child(self, descriptor: int) -> None:
        channel = Channel(descriptor)
        with channel.reporting_faults():
            os.dup2(1, 2)
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            self._confinement.apply(descriptor)
            stream = open(descriptor, "rb", closefd=False)  # noqa: SIM115 - the process ends with the job
            jobs = read_jobs(stream)
            series = Series(jobs, channel, self._runtime)
            self._confinement.limit(jobs[0].limits)
            signal.signal(signal.SIGUSR2, lambda _, frame: series.interrupt(frame))
            # Inside one long call of compiled code no Python handler runs, but this dump does.
            faulthandler.register(signal.SIGUSR1, descriptor, all_threads=False)
        series.run(self._confinement.resident_bytes, lambda: read_rest(stream))
        # Wakes the owner, sooner than the end of the process would.
        os.close(descriptor)


def _ending_signal(pid: int) -> int:
    """Of a child that has hung up, which it does just before it dies. It is left to be reaped."""
    for _ in range(_DYING_LOOKS):
        if ended := os.waitid(os.P_PID, pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
            return 0 if ended.si_code == os.CLD_EXITED else ended.si_status
        # `time.sleep` is the students' here, and returns at once.
        select.select([], [], [], _DYING_SECONDS)
    return 0


def _end(pid: int, how: signal.Signals) -> None:
    if pid:
        os.kill(pid, how)
        os.waitpid(pid, 0)
