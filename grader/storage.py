import os
import uuid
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
