"""Fits student code into Gradescope's container, which runs the autograder as root and in little memory."""

import contextlib
import os
import stat
from collections.abc import Iterator
from pathlib import Path

import psutil

from grader.errors import SandboxError
from grader.sandbox.protocol import Job, Program
from grader.sandbox.runner import Sandbox
from grader.submissions.limits import MEGABYTE
from grader.text import tr

NOBODY = 65534

_DEFAULT_MB = 768
_GRADERS_OWN_MB = 320
_LEAST_MB = 64
_MEMORY_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_OF_OTHERS = stat.S_IRWXG | stat.S_IRWXO


def student_memory_mb(wanted: int) -> int:
    """Past the container's limit the kernel would end the whole autograder, and leave no result."""
    granted = min(wanted, max(_container_mb() - _GRADERS_OWN_MB, _LEAST_MB))
    if granted < wanted:
        print(
            tr(
                f"Student code gets {granted} MB rather than {wanted}. For more, give the container more.",
                f"El código de los estudiantes recibe {granted} MB y no {wanted}. Para darle más, dale más "
                "al contenedor.",
            )
        )
    return granted


def _container_mb() -> int:
    """Where no limit shows, that of Gradescope's default container."""
    machine = psutil.virtual_memory().total
    for path in _MEMORY_LIMITS:
        with contextlib.suppress(OSError, ValueError):
            if (limit := int(Path(path).read_bytes())) <= machine:
                return limit // MEGABYTE
    return min(machine // MEGABYTE, _DEFAULT_MB)


@contextlib.contextmanager
def unprivileged_sandbox(root: Path) -> Iterator[Sandbox]:
    """Its user cannot read the seed, the key or the solutions, even where the kernel lacks Landlock."""
    with contextlib.ExitStack() as stack:
        try:
            if os.geteuid() != 0:
                raise SandboxError(
                    tr("the autograder does not run as root.", "el calificador no se ejecuta como root.")
                )
            _close_secrets(root)
            sandbox = stack.enter_context(Sandbox(user=NOBODY))
            sandbox.run(Job(Program(()), "nothing", (), []))
        except (SandboxError, OSError) as error:
            print(
                tr(
                    f"Student code runs as the autograder's own user, since `nobody` cannot run it: {error}",
                    "El código de los estudiantes se ejecuta con el usuario del calificador, porque "
                    f"`nobody` no puede ejecutarlo: {error}",
                )
            )
            sandbox = stack.enter_context(Sandbox())
        yield sandbox


def _close_secrets(root: Path) -> None:
    """Of all that Gradescope and the zip put there, only the `grader` package stays open to others."""
    packages = root / "source" / "packages"
    (root / "results").mkdir(exist_ok=True)
    (root / "cache").mkdir(exist_ok=True)
    closed = [root / name for name in ("submission", "submission_metadata.json", "results", "cache")]
    for path in (*closed, *packages.parent.iterdir(), *packages.iterdir()):
        if path.exists():
            path.chmod(path.stat().st_mode & ~_OF_OTHERS)
    for path in (root, packages.parent):
        path.chmod(path.stat().st_mode & ~stat.S_IWOTH | stat.S_IXOTH)
    for path in (packages, packages / "grader", *(packages / "grader").rglob("*")):
        path.chmod(0o755 if path.is_dir() else 0o644)
