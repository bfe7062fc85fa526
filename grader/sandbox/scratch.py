"""The one folder in which student code may write. What it leaves there may be deep, locked or huge."""

import contextlib
import errno
import os
import shutil
import stat
import tempfile
from pathlib import Path

MAX_FILE_BYTES = 64 << 20
MAX_BYTES = 128 << 20
MAX_WRITTEN_BYTES = 512 << 20
MAX_ENTRIES = 2000


def is_overfull(folder: Path) -> bool:
    size = entries = 0
    pending = [str(folder)]
    try:
        while pending:
            with contextlib.suppress(FileNotFoundError), os.scandir(pending.pop()) as listing:
                for entry in listing:
                    status = entry.stat(follow_symlinks=False)
                    size += status.st_size
                    entries += 1
                    if size > MAX_BYTES or entries > MAX_ENTRIES:
                        return True
                    if stat.S_ISDIR(status.st_mode):
                        pending.append(entry.path)
    except OSError:
        # A folder that is locked, or too deep to look into, could hide any amount.
        return True
    return False


def lacks_room(folder: Path, size: int) -> bool:
    """Whether its disk cannot take so many more bytes. Only writing reveals a quota, or a lack of inodes."""
    try:
        with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
            probe.write(b"\0")
    except OSError as error:
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    return shutil.disk_usage(folder).free < size


def empty(folder: Path) -> None:
    """Without recursion or long paths: inner folders move to the top before their turn."""
    pending = list(folder.iterdir())
    while pending:
        path = pending.pop()
        if not _is_folder(path):
            path.unlink()
            continue
        path.chmod(stat.S_IRWXU)
        for inner in list(path.iterdir()):
            if _is_folder(inner):
                inner.chmod(stat.S_IRWXU)
                pending.append(inner.rename(folder / os.urandom(12).hex()))
            else:
                inner.unlink()
        path.rmdir()


def remove(folder: Path) -> None:
    with contextlib.suppress(OSError):
        empty(folder)
        folder.rmdir()


def _is_folder(path: Path) -> bool:
    status = path.lstat()
    is_junction = getattr(status, "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_REPARSE_POINT
    return stat.S_ISDIR(status.st_mode) and not is_junction
