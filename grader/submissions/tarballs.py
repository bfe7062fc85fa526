"""Tar archives, plain or compressed, and single compressed files. They are unpacked in memory."""

import importlib
import io
import re
import tarfile
from collections.abc import Iterator
from typing import BinaryIO

from grader.feedback import Feedback
from grader.submissions import messages
from grader.submissions.limits import MEGABYTE

_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\0": "lzma"}
_MAGIC = slice(257, 262)
# `tarfile` searches an extended header in time that is quadratic in a run of digits.
_LONG_NUMBER = re.compile(rb"\d{100}")


def decompressed(stream: BinaryIO, chunk_bytes: int = MEGABYTE) -> Iterator[bytes]:
    """The content, or the stream itself if it is not compressed. Raises `ValueError` on damage."""
    stream.seek(0)
    head = stream.read(8)
    stream.seek(0)
    codec = next((name for mark, name in _COMPRESSIONS.items() if head.startswith(mark)), None)
    try:
        source = importlib.import_module(codec).open(stream) if codec else stream
        while chunk := source.read(chunk_bytes):
            yield chunk
    except Exception as error:  # Each codec has errors of its own, and a Python may be built without one.
        raise ValueError(error) from error


def is_compressed(data: bytes) -> bool:
    return data.startswith(tuple(_COMPRESSIONS))


def is_tar(stream: BinaryIO) -> bool:
    try:
        return next(decompressed(stream, _MAGIC.stop), b"")[_MAGIC] == b"ustar"
    except ValueError:
        return False


def members(tar: bytes) -> Iterator[tuple[str, bytes | Feedback]]:
    """Each name, with the content or the reason why there is none. Raises `ValueError` on damage."""
    try:
        with tarfile.open(fileobj=_Headers(tar), mode="r:", encoding="utf-8") as opened:
            end = 0
            for member in opened:
                # A negative size would lead back to an earlier header, without end.
                if member.offset < end or member.size < 0:
                    raise ValueError("members overlap")
                end = member.offset_data
                if member.isdir():
                    yield f"{member.name}/", b""
                elif member.issym() or member.islnk():
                    yield member.name, messages.LINK
                elif member.isreg() and not member.issparse():
                    yield member.name, tar[end : end + member.size]
                else:
                    yield member.name, messages.CANNOT_READ
    except (tarfile.TarError, RecursionError, IndexError) as error:
        raise ValueError(error) from error


class _Headers(io.BytesIO):
    """The archive as `tarfile` sees it, which reads nothing but headers."""

    def read(self, size: int | None = -1, /) -> bytes:
        header = super().read(size)
        if _LONG_NUMBER.search(header):
            raise ValueError("not a header")
        return header
