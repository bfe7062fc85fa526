"""The Linux host: a warm server keeps one confined child ready, and hands over a socket to it."""

import contextlib
import errno
import os
import select
import signal
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from grader.errors import SandboxError
from grader.sandbox import protections, scratch
from grader.sandbox.host.launch import START_SECONDS, last_line, launch, new_scratch
from grader.text import tr

if TYPE_CHECKING:
    from grader.sandbox.request import Request

_ANSWER_SECONDS = 1.0
_BATCH_SECONDS = 0.01
_CHUNK_BYTES = 1 << 16


class ForkingHost:
    def __init__(self, user: int | None) -> None:
        self._scratch = new_scratch(user)
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        ours, theirs = _control_pair()
        with theirs:
            self._interpreter = launch(
                "fork_server", self._scratch, self._errors, user, stdin=theirs, stdout=subprocess.DEVNULL
            )
        self._light = _Server(ours, self._scratch)
        # SciPy and its like make every fork slower, so they go into a second server.
        self._heavy: _Server | None = None

    @contextlib.contextmanager
    def process(self, preload: frozenset[str]) -> Iterator["_Child"]:
        server = self._server_with(preload)
        # Once each server offers a new child, the last job's process is gone and can write no more.
        self._light.ready_child()
        if self._heavy:
            self._heavy.ready_child()
        scratch.empty(self._scratch)
        yield server.ready_child()
        # The job is done: a server that died meanwhile is the next job's to restart.
        with contextlib.suppress(OSError):
            server.replace_child()

    @property
    def is_confining(self) -> bool:
        return self._light.has_every_protection

    def complaint(self) -> str:
        return last_line(self._errors)

    def close(self) -> None:
        self._interpreter.terminate()
        try:
            self._interpreter.wait(10)
        except subprocess.TimeoutExpired:
            self._interpreter.kill()
            self._interpreter.wait()
        for owned in (self._light, self._heavy, self._errors):
            if owned:
                owned.close()
        scratch.remove(self._scratch)

    def _server_with(self, preload: frozenset[str]) -> "_Server":
        if not preload:
            return self._light
        if self._heavy is None:
            self._heavy = self._light.branch()
        if not preload <= self._heavy.loaded:
            self._heavy.replace_child(preload)
        return self._heavy


class _Server:
    def __init__(self, control: socket.socket, folder: Path) -> None:
        self.loaded: frozenset[str] = frozenset()
        self.has_every_protection = False
        self.last_signal = 0
        """What ended the child before the present one, if it was waited for."""
        self._control = control
        self._control.settimeout(START_SECONDS)
        self._scratch = folder
        self._child: _Child | None = None

    def ready_child(self) -> "_Child":
        if self._child is None:
            offer, descriptors, _, _ = socket.recv_fds(self._control, 256, 1)
            if not descriptors:
                raise ChildProcessError(errno.ECHILD, "its server ended")
            os.set_inheritable(descriptors[0], False)
            pid, last_signal, *missing = offer.decode("ascii").split()
            self.last_signal, self.has_every_protection = int(last_signal), not missing
            self._child = _Child(int(pid), socket.socket(fileno=descriptors[0]), self, self._scratch)
            if missing and not set(missing) <= set(protections.missing_protections()):
                raise SandboxError(
                    tr(
                        "its server cannot load landlockpy or seccompy. Install them with pip.",
                        "su servidor no puede cargar landlockpy o seccompy. Instálalos con pip.",
                    )
                )
        return self._child

    def replace_child(self, preload: frozenset[str] = frozenset(), *, wait: bool = False) -> None:
        self.ready_child().channel.close()
        self._child = None
        self._control.send(" ".join(["wait" if wait else "replace", *sorted(preload)]).encode("ascii"))
        self.loaded |= preload

    def branch(self) -> "_Server":
        ours, theirs = _control_pair()
        with theirs:
            socket.send_fds(self._control, [b"branch"], [theirs.fileno()])
        return _Server(ours, self._scratch)

    def close(self) -> None:
        self._control.close()
        if self._child:
            self._child.channel.close()


class _Child:
    def __init__(self, pid: int, channel: socket.socket, server: _Server, folder: Path) -> None:
        self.channel = channel
        self.scratch = folder
        self._pid = pid
        self._server = server
        self._poll = select.poll()
        self._is_pouring = False
        self._unsent = memoryview(b"")

    def begin(self, request: "Request", *, at_once: bool) -> None:
        self.channel.sendall(request.first + request.rest * at_once)
        self._unsent = memoryview(b"" if at_once else request.rest)

    def send_rest(self) -> None:
        """As much as the child takes without waiting: by now it runs code that may never read."""
        with contextlib.suppress(BlockingIOError, ConnectionError):
            while self._unsent:
                self._unsent = self._unsent[self.channel.send(self._unsent, socket.MSG_DONTWAIT) :]

    def receive(self, seconds: float) -> bytes | None:
        """Being woken for every case costs more than the case, so short replies are read in batches."""
        self._poll.register(
            self.channel, select.POLLIN if self._is_pouring or self._unsent else select.POLLHUP
        )
        self._poll.poll(min(seconds, _BATCH_SECONDS) * 1000)
        self._poll.register(self.channel, select.POLLIN)
        if not self._poll.poll(max(seconds - _BATCH_SECONDS, 0) * 1000):
            return None
        try:
            chunk = self.channel.recv(_CHUNK_BYTES)
        except ConnectionResetError:
            return b""
        self._is_pouring |= len(chunk) > _CHUNK_BYTES // 4
        return chunk

    def interrupt(self) -> float:
        # The number is still the child's: its server reaps it only when told to.
        os.kill(self._pid, signal.SIGUSR1)
        os.kill(self._pid, signal.SIGUSR2)
        return _ANSWER_SECONDS

    def ending_signal(self) -> int:
        self._server.replace_child(wait=True)
        self._server.ready_child()
        return self._server.last_signal


def _control_pair() -> tuple[socket.socket, socket.socket]:
    return socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
