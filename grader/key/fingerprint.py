"""Digests of the grader's own code, so that nothing stored outlives the code that made it."""

import functools
import hashlib
import importlib.util
import os
import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from grader.version import __version__

GROUP = "optgrade.exercises"
_PACKAGES = ("grader", "reports", "reference")
_LIBRARIES = ("numpy", "scipy")


def exercise_packages() -> list[str]:
    """The installed packages that offer exercises. None of them is imported."""
    return sorted({entry.module.partition(".")[0] for entry in metadata.entry_points(group=GROUP)})


@functools.cache
def code_fingerprint() -> str:
    """The same on every machine that has the same optgrade and the same packages of exercises."""
    digest = hashlib.sha256(__version__.encode())
    for package in (*_PACKAGES, *exercise_packages()):
        for name, path in sorted(_files(package)):
            # Git may have changed the line ends on Windows.
            content = path.read_bytes().replace(b"\r\n", b"\n")
            digest.update(f"{package}/{name!a}{len(content)}:".encode() + content)
    return digest.hexdigest()


@functools.cache
def installation_fingerprint() -> str:
    """The code, and the versions of Python and of the libraries that do its arithmetic."""
    versions = [found.version for name in _LIBRARIES for found in metadata.distributions(name=name)]
    return hashlib.sha256(repr((code_fingerprint(), sys.version_info[:2], versions)).encode()).hexdigest()


def _files(package: str) -> Iterator[tuple[str, Path]]:
    spec = importlib.util.find_spec(package)
    if spec and spec.origin and spec.submodule_search_locations is None:
        yield "", Path(spec.origin)
    for root in (spec and spec.submodule_search_locations) or ():
        for folder, folders, names in os.walk(root):
            folders[:] = [name for name in folders if not name.startswith((".", "__pycache__"))]
            prefix = folder[len(root) :].replace(os.sep, "/")
            yield from ((f"{prefix}/{name}", Path(folder, name)) for name in names if name[0] != ".")
