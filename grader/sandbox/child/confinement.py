"""The kernel's means: prepared once in the server, applied in each child."""

import contextlib
import ctypes
import math
import os
import resource
import signal
import time
from pathlib import Path
from typing import TYPE_CHECKING

from grader.sandbox import protections, scratch
from grader.sandbox.child import audit
from grader.sandbox.child.allow_list import AllowList
from grader.sandbox.host.meter import IMPORT_ALLOWANCE_SECONDS
from grader.sandbox.protocol import Limits

if TYPE_CHECKING:
    from landlockpy import Ruleset
    from seccompy import Filter

MAX_OPEN_FILES = 32

# Opened after the server was measured: the pair of sockets for the child.
_SPARE_DESCRIPTORS = 8
_PR_SET_PDEATHSIG = 1
_CAPABILITY_VERSION_3 = 0x20080522
_libc = ctypes.CDLL(None, use_errno=True)
_prctl, _capset = _libc.prctl, _libc.capset


class Confinement:
    def __init__(self, allow_list: AllowList, folder: Path) -> None:
        self._visibility = allow_list
        self._scratch = folder
        self._ruleset = _ruleset(allow_list, folder) if protections.has_landlock() else None
        self._filter = _filter() if protections.has_seccomp() else None
        self._no_capabilities = (ctypes.c_uint32 * 2)(_CAPABILITY_VERSION_3, 0), (ctypes.c_uint32 * 6)()
        self._mapped_bytes = self.resident_bytes = self._last_descriptor = 0
        _lower(resource.RLIMIT_CORE, 0)

    def measure_server(self) -> None:
        """The memory that a child inherits is not charged to it, and the descriptors are closed."""
        self._last_descriptor = max(int(path.name) for path in Path("/proc/self/fd").iterdir())
        mapped, resident, *_ = Path("/proc/self/statm").read_bytes().split()
        self._mapped_bytes = int(mapped) * resource.getpagesize()
        self.resident_bytes = int(resident) * resource.getpagesize()

    def apply(self, channel: int) -> None:
        """Irreversible. `channel` is the only descriptor that stays open, beside the standard three."""
        # Without capabilities, root is an ordinary user who cannot raise a limit again.
        if _capset(*self._no_capabilities) != 0 and os.geteuid() == 0:
            raise OSError(ctypes.get_errno(), "capabilities could not be dropped")
        if self._ruleset:
            self._ruleset.restrict()
        os.closerange(3, channel)
        os.closerange(channel + 1, self._last_descriptor + _SPARE_DESCRIPTORS)
        _lower(resource.RLIMIT_NOFILE, MAX_OPEN_FILES)
        _lower(resource.RLIMIT_FSIZE, scratch.MAX_FILE_BYTES)
        if self._filter:
            self._filter.load()
        if not (self._ruleset and self._filter):
            audit.install(self._visibility, self._scratch)

    def limit(self, limits: Limits) -> None:
        _lower(resource.RLIMIT_AS, self._mapped_bytes + (limits.memory_mb << 20))
        # The grader keeps the time. This is for when it cannot.
        most = time.process_time() + limits.cpu_seconds + IMPORT_ALLOWANCE_SECONDS
        _lower(resource.RLIMIT_CPU, math.ceil(most) + 5)


def end_with_parent(parent: int) -> None:
    _prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)
    if os.getppid() != parent:
        os._exit(0)


def _lower(kind: int, limit: int) -> None:
    _, hard = resource.getrlimit(kind)
    limit = limit if hard == resource.RLIM_INFINITY else min(limit, hard)
    resource.setrlimit(kind, (limit, limit))


def _ruleset(allow_list: AllowList, folder: Path) -> "Ruleset":
    from landlockpy import AccessFS, Ruleset, Scope

    ruleset = Ruleset(scoped=Scope.SIGNAL | Scope.ABSTRACT_UNIX_SOCKET)
    read = AccessFS.READ_FILE | AccessFS.READ_DIR
    for path in allow_list.readable:
        with contextlib.suppress(FileNotFoundError, PermissionError, NotADirectoryError):
            ruleset.allow_path(path, read if path.is_dir() else AccessFS.READ_FILE)
    write = AccessFS.WRITE_FILE | AccessFS.TRUNCATE
    ruleset.allow_path(os.devnull, AccessFS.READ_FILE | write)
    make = AccessFS.MAKE_REG | AccessFS.MAKE_DIR | AccessFS.REMOVE_FILE | AccessFS.REMOVE_DIR | AccessFS.REFER
    ruleset.allow_path(folder, read | write | make)
    return ruleset


def _filter() -> "Filter":
    from grader.sandbox.child.syscalls import build_filter

    rules = build_filter()
    # Compiled on first use, and here so that no child repeats it.
    _ = rules.program
    return rules
