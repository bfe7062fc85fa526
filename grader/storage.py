"""Writes files so that none is ever half written, and zips that are the same on every system."""

import io
import os
import stat
import uuid
import zipfile
from collections.abc import Mapping
from pathlib import Path


def write_atomically(
    path: Path, content: str | bytes, *, private: bool = False, synced: bool = False
) -> None:
    """Leave the old file or the whole new one, however the process ends, or with `synced` the machine."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    mode = 0o600 if private else 0o666
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(content.encode(errors="replace") if isinstance(content, str) else content)
            if synced:
                file.flush()
                os.fsync(file.fileno())
        draft.replace(path)
    except BaseException:
        draft.unlink(missing_ok=True)
        raise


def zip_of(files: Mapping[str, bytes]) -> bytes:
    """A zip without times or owners. A file that starts with `#!` is executable."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in sorted(files.items()):
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, or the mode would be ignored.
            entry.external_attr = (stat.S_IFREG | (0o755 if data.startswith(b"#!") else 0o644)) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
