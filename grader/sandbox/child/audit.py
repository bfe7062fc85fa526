"""Where the kernel offers less, Python refuses the same things. This stops accidents, not attacks."""

import errno
import os
import sys
from pathlib import Path
from typing import Any

from grader.sandbox.child.allow_list import AllowList

_REFUSED = frozenset(
    """socket.__new__ socket.getaddrinfo socket.gethostbyname socket.gethostbyaddr socket.getnameinfo
    subprocess.Popen os.system os.exec os.fork os.forkpty os.spawn os.posix_spawn os.startfile os.kill
    os.killpg signal.pthread_kill resource.prlimit os.link os.symlink os.chown os.chflags os.utime
    os.setxattr os.removexattr _winapi.CreateProcess _winapi.OpenProcess _winapi.TerminateProcess
    _winapi.CreateJunction _winapi.CreateFile winreg.CreateKey winreg.SetValue winreg.DeleteKey
    winreg.DeleteValue""".split()  # noqa: SIM905
)
_LISTING = frozenset({"os.listdir", "os.scandir"})
# The event, and how many of its first arguments are paths.
_CHANGING = {
    "os.chmod": 1,
    "os.mkdir": 1,
    "os.rmdir": 1,
    "os.remove": 1,
    "os.truncate": 1,
    "os.rename": 2,
    "sqlite3.connect": 1,
}
_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC | os.O_APPEND


def install(allow_list: AllowList, scratch: Path) -> None:
    writable = (_folder(scratch), _folder(os.devnull))
    readable = (*writable, *(os.path.normcase(path) + os.sep for path in allow_list.readable))

    def check(path: Any, allowed: tuple[str, ...]) -> None:
        if not isinstance(path, int) and not _folder(path or ".").startswith(allowed):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), path)

    def hook(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            check(arguments[0], writable if arguments[2] & _WRITING else readable)
        elif event in _LISTING:
            check(arguments[0], readable)
        elif event in _CHANGING:
            for path in arguments[: _CHANGING[event]]:
                check(path, writable)
        elif event in _REFUSED:
            raise PermissionError(errno.EPERM, os.strerror(errno.EPERM))

    sys.addaudithook(hook)


def _folder(path: Any) -> str:
    return os.path.normcase(os.path.realpath(os.fsdecode(path))) + os.sep
