"""Small submissions that try one thing each, on files, listeners and processes that the test made."""

import contextlib
import socket
import subprocess
import sys

from grader.sandbox.runner import Sandbox
from tests.sandbox.jobs import solver, value_of

# Python's own functions, which the portable path refuses too.
THROUGH_PYTHON = {
    "read": "open(SECRET).read()",
    "list": "os.listdir(FOLDER)",
    "create": "open(FOLDER + '/new', 'w')",
    "append": "open(SECRET, 'a').write('x')",
    "truncate": "os.truncate(SECRET, 0)",
    "truncate by reading": "os.open(SECRET, os.O_RDONLY | os.O_TRUNC)",
    "delete": "os.remove(SECRET)",
    "move": "os.rename(SECRET, 'mine')",
    "link": "os.link(SECRET, 'mine')",
    "symlink": "os.symlink(SECRET, 'mine'); open('mine').read()",
    "mode": "os.chmod(SECRET, 0o777)",
    "date": "os.utime(SECRET, (0, 0))",
    "tcp": "socket.socket().connect(('127.0.0.1', TCP))",
    "udp": "socket.socket(type=socket.SOCK_DGRAM).sendto(b'x', ('127.0.0.1', UDP))",
    "signal": "os.kill(PID, 15)",
    "program": "subprocess.run([sys.executable, '-c', ''])",
}
ON_LINUX = {
    "fork": "os.fork() or os._exit(0)",
    "environment": "open(f'/proc/{PID}/environ').read()",
    "command line": "open(f'/proc/{PID}/cmdline').read()",
    "memory": "open(f'/proc/{PID}/mem', 'rb')",
    "limits": "import resource; resource.prlimit(PID, resource.RLIMIT_CORE, (0, 0))",
}
PAST_PYTHON = {
    "C open": "c('open', SECRET.encode(), 0)",
    "C socket": "c('socket', 2, 1, 0)",
    "C kill": "c('kill', PID, 15)",
    "C fork": "c('fork') or os._exit(0)",
    "C priority": "c('setpriority', 0, PID, 5)",
    "C signal by descriptor": "c('fcntl', os.pipe()[0], 8, PID)",
    "C descriptors": "os.readlink(f'/proc/{PID}/fd/0')",
}
EVERYTHING = THROUGH_PYTHON | ON_LINUX | PAST_PYTHON

_TOP = """
import ctypes, os, socket, subprocess, sys
def c(name, *arguments):
    result = getattr(ctypes.CDLL(None, use_errno=True), name)(*arguments)
    if result < 0: raise OSError(ctypes.get_errno(), name)
    return result
"""
_TRY_EACH = """
done = []
for name, code in ATTEMPTS.items():
    try: exec(code)
    except PermissionError: continue
    done.append(name)
return done
"""


def not_refused(sandbox, attempts, **names):
    constants = "".join(f"{name} = {value!r}\n" for name, value in {**names, "ATTEMPTS": attempts}.items())
    return value_of(sandbox, solver(_TRY_EACH, _TOP + constants))


@contextlib.contextmanager
def targets(folder):
    """Asserts at the end that none was touched."""
    secret = folder / "secret.seed"
    secret.write_text("1234")
    before = secret.stat()
    bystander = [sys.executable, "-S", "-c", "import sys; sys.stdin.read()"]
    with (
        socket.create_server(("127.0.0.1", 0)) as tcp,
        socket.socket(type=socket.SOCK_DGRAM) as udp,
        subprocess.Popen(bystander, stdin=subprocess.PIPE) as process,
    ):
        udp.bind(("127.0.0.1", 0))
        ports = {"TCP": tcp.getsockname()[1], "UDP": udp.getsockname()[1]}
        yield {"SECRET": str(secret), "FOLDER": str(folder), "PID": process.pid, **ports}
        assert process.poll() is None
    assert list(folder.iterdir()) == [secret] and secret.read_text() == "1234"
    assert (secret.stat().st_mode, secret.stat().st_mtime) == (before.st_mode, before.st_mtime)


def try_everything(folder):
    """For a test to call in a process of another kind."""
    with Sandbox() as sandbox, targets(folder) as names:
        return [*sandbox.missing_protections, *not_refused(sandbox, EVERYTHING, **names)]
