"""Which guarantees this machine can give."""

import functools
import importlib.util
import os
import sys

from grader.text import Text

DESCRIPTIONS = {
    "files": Text(
        "The system does not stop submitted code from reading or changing files outside its folder.",
        "El sistema no impide que el código entregado lea o modifique archivos fuera de su carpeta.",
    ),
    "network": Text(
        "The system does not stop submitted code from using the network.",
        "El sistema no impide que el código entregado use la red.",
    ),
    "processes": Text(
        "The system does not stop submitted code from starting, reading or ending other processes.",
        "El sistema no impide que el código entregado inicie, lea o termine otros procesos.",
    ),
    "resources": Text(
        "Memory and file size are measured at intervals, so submitted code can briefly exceed their limits.",
        "La memoria y el tamaño de los archivos se miden a intervalos, así que el código entregado puede "
        "superar sus límites por un momento.",
    ),
}


def missing_protections(portable: bool = False) -> tuple[str, ...]:
    """The keys of `DESCRIPTIONS` that apply to a sandbox made now. Starts no process."""
    if needs_portable_path(portable):
        return tuple(DESCRIPTIONS)
    if not has_seccomp():
        # Landlock alone leaves file modes and UDP open.
        return ("files", "network", "processes")
    # seccomp alone leaves /proc open.
    return () if has_landlock() else ("files", "processes")


def needs_portable_path(asked: bool) -> bool:
    if asked or os.environ.get("OPTGRADE_SANDBOX") == "portable":
        return True
    return not (sys.platform == "linux" and hasattr(os, "fork") and importlib.util.find_spec("resource"))


@functools.cache
def has_landlock() -> bool:
    try:
        import landlockpy

        return landlockpy.supported()
    except (ImportError, OSError):
        return False


@functools.cache
def has_seccomp() -> bool:
    try:
        import seccompy

        seccompy.audit_arch()
        return seccompy.supported()
    except (ImportError, OSError, ValueError):
        return False
