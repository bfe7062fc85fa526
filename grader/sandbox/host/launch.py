"""Starts a clean interpreter, and says what both ways of hosting student code offer."""

import os
import subprocess
import sys
import tempfile
from contextlib import AbstractContextManager
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from grader.sandbox.request import Request

START_SECONDS = 300.0
"""Only for a sandbox that is broken: a cold import on a loaded machine must fit with room to spare."""

_BOOT = Path(__file__).resolve().parents[1] / "child" / "boot.py"
# On Windows a virtual environment's python.exe only starts the real one, which would end later than it.
_PYTHON = getattr(sys, "_base_executable", sys.executable) if sys.platform == "win32" else sys.executable
_PASSED_ON = (
    *("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE", "NPY_DISABLE_CPU_FEATURES"),
    *("PYTHONHOME", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"),
    *(("SYSTEMROOT", "PATH", "PROCESSOR_ARCHITECTURE") if sys.platform == "win32" else ()),
)
_SET_TO_ONE = (
    *("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
    *("MALLOC_ARENA_MAX", "PYTHONUTF8", "JAX_ENABLE_X64"),
)


class Process(Protocol):
    """A fresh process that waits for its job."""

    scratch: Path

    def begin(self, request: "Request", *, at_once: bool) -> None: ...

    def send_rest(self) -> None: ...

    def receive(self, seconds: float) -> bytes | None:
        """None when nothing came in that time, and no bytes once the process has ended."""

    def interrupt(self) -> float:
        """Ask it to say where it is and end. Returns the seconds that the answer may take."""

    def ending_signal(self) -> int:
        """After an unexpected end, the signal behind it, or 0. Raises `OSError` if the host died."""


class Host(Protocol):
    @property
    def is_confining(self) -> bool:
        """Whether it has reported that it lacks no protection."""

    def process(self, preload: frozenset[str]) -> AbstractContextManager[Process]: ...

    def complaint(self) -> str:
        """The last thing that the interpreter wrote to its standard error."""

    def close(self) -> None: ...


def new_scratch(user: int | None) -> Path:
    folder = Path(tempfile.mkdtemp(prefix="optgrade-")).resolve()
    if user is not None:
        os.chown(folder, user, user)
    return folder


def launch(
    role: str, scratch: Path, errors: IO[bytes], user: int | None, **streams: Any
) -> "subprocess.Popen[bytes]":
    """Without `site`, so that no `.pth` file or start-up script brings the project in."""
    environment = {name: os.environ[name] for name in _PASSED_ON if name in os.environ}
    environment |= dict.fromkeys(_SET_TO_ONE, "1") | {"PYTHONHASHSEED": "0"}
    environment |= dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP"), str(scratch))
    search_path = [str(Path(entry).absolute()) for entry in sys.path]
    if user is not None:
        streams |= {"user": user, "group": user, "extra_groups": []}
    try:
        return subprocess.Popen(
            [_PYTHON, "-S", "-P", str(_BOOT), role, *search_path],
            cwd=scratch,
            env=environment,
            stderr=errors,
            # Ctrl-C is for the owner alone, whose end is then noticed.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            **streams,
        )
    except OSError:
        scratch.rmdir()
        raise


def last_line(errors: IO[bytes]) -> str:
    errors.seek(0)
    return errors.read().decode("utf-8", "replace").strip().rpartition("\n")[2]
