"""The user's private cache folder. When it is unwritable or damaged, only time is lost."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from grader.key.fingerprint import installation_fingerprint
from grader.storage import write_atomically

CACHE_VARIABLE = "OPTGRADE_CACHE"
MOST_BYTES = 256 << 20

_SUFFIX = ".optgrade-1"
_CHECKSUM_BYTES = 32


def remembered(subject: str, make: Callable[[], bytes]) -> bytes:
    """What `make` gave when this same installation was last asked about `subject`."""
    name = hashlib.sha256(f"{installation_fingerprint()}{subject!a}".encode()).hexdigest()
    path = _folder() / f"{name}{_SUFFIX}"
    with suppress(OSError):
        if (content := _read(path)) is not None:
            return content
    content = make()
    with suppress(OSError):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_atomically(path, _checksum(path, content) + content, private=True)
        _drop_oldest(path.parent)
    return content


def _folder() -> Path:
    if chosen := os.environ.get(CACHE_VARIABLE):
        return Path(chosen)
    import platformdirs

    return platformdirs.user_cache_path("optgrade", appauthor=False)


def _read(path: Path) -> bytes | None:
    with path.open("rb") as file:
        # Loading a key can run code, so a file that another user put there is never believed.
        if hasattr(os, "geteuid") and os.fstat(file.fileno()).st_uid != os.geteuid():
            return None
        checksum, content = file.read(_CHECKSUM_BYTES), file.read()
    with suppress(OSError):
        path.touch()
    return content if checksum == _checksum(path, content) else None


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


def _drop_oldest(folder: Path) -> None:
    room = MOST_BYTES
    entries = [(path.stat(), path) for path in folder.glob(f"*{_SUFFIX}")]
    for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
        room -= status.st_size
        if room < 0:
            path.unlink()
