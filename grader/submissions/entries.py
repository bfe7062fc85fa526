"""Files that are listed but not yet read, in a folder or an archive. Nothing is written to disk."""

import io
import os
import stat
import struct
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

from grader.feedback import Feedback, Location, Unreadable
from grader.submissions import limits, messages, tarballs

_CLUTTER = frozenset(
    {"__macosx", "__pycache__", "_optgrade", "_optgrade.zip", "site-packages", "node_modules"}
    | {"venv", "thumbs.db", "desktop.ini"}
)
_LOCAL_HEADER = struct.Struct("<26xHH")
_CHUNK_BYTES = limits.MEGABYTE
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, ValueError, OverflowError, OSError)


@dataclass(frozen=True)
class Entry:
    name: str
    """A relative path with forward slashes. That of a folder ends in one."""
    size: int
    origin: Path | bytes | Feedback
    """The file, the archive that holds `member`, or the reason why it cannot be read."""
    member: zipfile.ZipInfo | None = None

    def read(self) -> bytes:
        return b"".join(self.chunks())

    def chunks(self) -> Iterator[bytes]:
        if isinstance(self.origin, Feedback):
            raise Unreadable(self.origin.about(Location(self.name)))
        if self.member and (
            self.member.flag_bits & _ENCRYPTED
            # The other methods unpack without bound, whatever size the entry declares.
            or self.member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        ):
            raise Unreadable(messages.LOCKED_ARCHIVE.about(Location(self.name)))
        try:
            with _opened(self.origin) as stream:
                content: io.BufferedIOBase = stream
                if self.member:
                    # Going straight to the member spares reading a whole class's index for each student.
                    stream.seek(self.member.header_offset)
                    stream.seek(sum(_LOCAL_HEADER.unpack(stream.read(_LOCAL_HEADER.size))), os.SEEK_CUR)
                    content = zipfile.ZipExtFile(stream, "r", self.member)
                for done in range(0, self.size, _CHUNK_BYTES):
                    yield content.read(min(self.size - done, _CHUNK_BYTES))
        except _DAMAGE:
            raise Unreadable(messages.CANNOT_READ.about(Location(self.name))) from None


def is_clutter(name: str) -> bool:
    """What systems, editors and the handout leave beside the work."""
    return any(part.startswith((".", "~$")) or part.lower() in _CLUTTER for part in name.split("/"))


def clean_name(name: str) -> str:
    """A relative path that cannot leave its folder."""
    name = unicodedata.normalize("NFC", name.encode("utf-8", "replace").decode("utf-8"))
    parts = name.replace("\\", "/").replace(":", "_").split("/")
    kept = "/".join(part for part in parts if part.strip(". "))
    return "".join(c if c.isprintable() else " " if c.isspace() else "_" for c in kept)


def in_archive(archive: Path | bytes, name: str) -> list[Entry]:
    """The entries of a zip or a tar."""
    try:
        with _opened(archive) as stream:
            entries = _in_tar(stream, name) if tarballs.is_tar(stream) else _in_zip(stream, archive)
    except (*_DAMAGE, NotImplementedError):
        raise Unreadable(messages.BROKEN_ARCHIVE.about(Location(name))) from None
    cleaned = (replace(e, name=clean_name(e.name) + "/" * e.name.endswith(("/", "\\"))) for e in entries)
    return [entry for entry in cleaned if entry.name.strip("/")]


def _in_zip(stream: BinaryIO, archive: Path | bytes) -> list[Entry]:
    with zipfile.ZipFile(stream) as opened:
        return [
            Entry(
                _member_name(member),
                member.file_size,
                messages.LINK if stat.S_ISLNK(member.external_attr >> 16) else archive,
                member,
            )
            for member in opened.infolist()
        ]


def _in_tar(stream: BinaryIO, name: str) -> list[Entry]:
    tar = io.BytesIO()
    for chunk in tarballs.decompressed(stream):
        if tar.tell() + tar.write(chunk) > limits.CLASS_TAR_BYTES:
            limit = limits.CLASS_TAR_BYTES // limits.MEGABYTE
            raise Unreadable(messages.FILE_TOO_LARGE.about(Location(name), limit=limit))
    return [
        Entry(path, len(content) if isinstance(content, bytes) else 0, content)
        for path, content in tarballs.members(tar.getvalue())
    ]


def on_disk(path: Path) -> Iterator[Entry]:
    """A file under its own name, or a folder's files relative to it."""
    if os.path.isdir(path):  # noqa: PTH112 - unlike Path.is_dir, it never raises
        yield from _in_folder(path, "", Path(os.path.realpath(path)))
    else:
        yield _file(path, clean_name(path.name))


def _in_folder(folder: Path, prefix: str, root: Path) -> Iterator[Entry]:
    try:
        with os.scandir(folder) as listing:
            children = sorted(listing, key=lambda child: child.name)
    except OSError:
        yield Entry(prefix.rstrip("/") or clean_name(folder.name), 0, messages.CANNOT_READ)
        return
    if prefix and any(child.name in ("pyvenv.cfg", "conda-meta") for child in children):
        return
    for child in children:
        name, path = prefix + clean_name(child.name), Path(child.path)
        if is_clutter(child.name):
            continue
        if child.is_symlink() and not Path(os.path.realpath(path)).is_relative_to(root):
            yield Entry(name, 0, messages.LINK)
        elif child.is_dir(follow_symlinks=False) and name.count("/") <= limits.FOLDER_DEPTH:
            yield from _in_folder(path, name + "/", root)
        else:
            yield _file(path, name)


def _file(path: Path, name: str) -> Entry:
    try:
        status = path.stat()
    except OSError:
        return Entry(name, 0, messages.CANNOT_READ)
    return Entry(name, status.st_size, path if stat.S_ISREG(status.st_mode) else messages.CANNOT_READ)


def _opened(origin: Path | bytes) -> io.BytesIO | io.BufferedReader:
    return io.BytesIO(origin) if isinstance(origin, bytes) else origin.open("rb")


def _member_name(member: zipfile.ZipInfo) -> str:
    """macOS writes UTF-8 names without saying so, and Western Windows writes code page 850."""
    if member.flag_bits & _UTF8_NAME:
        return member.filename
    try:
        raw = member.filename.encode("cp437")
    except UnicodeEncodeError:
        return member.filename
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp850")
