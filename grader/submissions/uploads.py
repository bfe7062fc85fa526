"""One student's files, in memory and within the limits."""

import hashlib
import io
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from pathlib import Path, PurePosixPath

from grader.errors import InputError
from grader.feedback import Feedback, Location, Unreadable
from grader.submissions import formats, limits, messages, tarballs
from grader.submissions.entries import Entry, clean_name, in_archive, is_clutter, on_disk
from grader.submissions.saved_output import without_saved_output
from grader.text import tr

_ZIP_SIGNATURE = b"PK\x03\x04"


@dataclass(frozen=True)
class Upload:
    student: str
    name: str
    files: Mapping[str, bytes]
    """By relative path, with forward slashes. Archives are replaced by what they hold."""
    refusal: Feedback | None
    """Why no file could be taken."""
    submitted_at: datetime | None = None
    skipped: tuple[Feedback, ...] = ()
    """Why some files were left out."""

    def digest(self) -> str:
        """Changes with the files' names and contents, and with nothing about the student."""
        digest = hashlib.sha256()
        for name, data in sorted(self.files.items()):
            digest.update(f"{name!a}{len(data)}:".encode("ascii"))
            digest.update(data)
        digest.update(ascii((self.refusal, self.skipped)).encode("ascii"))
        return digest.hexdigest()


def read_upload(path: Path, student: str | None = None) -> Upload:
    """One file, folder or archive."""
    if not os.path.exists(path):  # noqa: PTH110 - unlike Path.exists, it never raises
        raise InputError(tr(f"{path}: no such file or folder.", f"{path}: no existe ese archivo o carpeta."))
    student = student or clean_name(path.resolve().name if path.is_dir() else path.stem.removesuffix(".tar"))
    return upload_from_entries(student, student, on_disk(path))


def upload_from_bytes(student: str, filename: str, data: bytes) -> Upload:
    name = clean_name(filename).rpartition("/")[2].lstrip(".") or "submission"
    return upload_from_entries(student, student, [Entry(name, len(data), data)])


def upload_from_entries(student: str, name: str, entries: Iterable[Entry]) -> Upload:
    collector = _Collector()
    try:
        collector.add(entries, folder="", depth=0)
    except Unreadable as error:
        return Upload(student, name, {}, error.feedback)
    if collector.skipped and not collector.files:
        return Upload(student, name, {}, collector.skipped[0])
    return Upload(student, name, dict(sorted(collector.files.items())), None, None, tuple(collector.skipped))


class _Collector:
    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        self.skipped: list[Feedback] = []
        self._bytes_left = limits.UPLOAD_BYTES
        self._notebook_bytes_left = limits.NOTEBOOK_BYTES
        self._entries_left = limits.ENTRIES

    def add(self, entries: Iterable[Entry], folder: str, depth: int) -> None:
        wanted = (e for e in entries if not e.name.endswith("/") and not is_clutter(e.name))
        listed = list(islice(wanted, self._entries_left + 1))
        self._entries_left -= len(listed)
        if self._entries_left < 0:
            raise Unreadable(messages.TOO_MANY_FILES.about(limit=limits.ENTRIES))
        # Code goes first, so that bulky data cannot crowd it out.
        for entry in sorted(listed, key=lambda e: (not e.name.lower().endswith((".py", ".ipynb")), e.size)):
            path = PurePosixPath(folder, entry.name)
            try:
                data = self._read(entry, path, depth)
                if tarballs.is_compressed(data) and (_is_archive(path, data) or _is_packed_code(path)):
                    data, path = self._decompressed(data, path), path.with_suffix("")
                # What is compressed twice stays whole: only the first layer was counted.
                if tarballs.is_compressed(data) or not _is_archive(path, data):
                    self._keep(path, data)
                    continue
                members = in_archive(data, str(PurePosixPath(folder, entry.name)))
            except Unreadable as error:
                self.skipped.append(error.feedback)
            else:
                alone = len(listed) == 1
                self.add(members, str(path.parent if alone else path.parent / path.stem), depth + 1)

    def _read(self, entry: Entry, path: PurePosixPath, depth: int) -> bytes:
        location = Location(str(path))
        limit = limits.UPLOAD_BYTES if formats.is_named_as_archive(path.name) else limits.FILE_BYTES
        if depth > limits.ARCHIVE_DEPTH or len(path.parts) > limits.FOLDER_DEPTH + 1:
            raise Unreadable(
                messages.TOO_DEEP.about(location, archives=limits.ARCHIVE_DEPTH, folders=limits.FOLDER_DEPTH)
            )
        room = min(limit, self._bytes_left)
        if entry.size <= room:
            self._bytes_left -= entry.size
            return entry.read()
        if formats.may_be_notebook(path.name) and entry.size <= self._notebook_bytes_left:
            self._notebook_bytes_left -= entry.size
            if data := without_saved_output(entry.chunks(), room):
                self._bytes_left -= len(data)
                return data
        raise _too_large(path, entry.size, limit)

    def _decompressed(self, data: bytes, path: PurePosixPath) -> bytes:
        limit = limits.FILE_BYTES if _is_packed_code(path) else limits.UPLOAD_BYTES
        content = io.BytesIO()
        try:
            for chunk in tarballs.decompressed(io.BytesIO(data)):
                if content.tell() + len(chunk) > limit or len(chunk) > self._bytes_left:
                    raise _too_large(path, content.tell() + len(chunk), limit)
                self._bytes_left -= content.write(chunk)
        except ValueError:
            raise Unreadable(messages.BROKEN_ARCHIVE.about(Location(str(path)))) from None
        return content.getvalue()

    def _keep(self, path: PurePosixPath, data: bytes) -> None:
        name = str(path)
        while self.files.setdefault(name, data) != data:
            name = str(path.parent / f"{path.stem}-{len(self.files) + name.count('-')}{path.suffix}")
            path = PurePosixPath(name)


def _too_large(path: PurePosixPath, size: int, limit: int) -> Unreadable:
    """Past the file's own limit, or else past that of the whole upload."""
    fault, most = (
        (messages.FILE_TOO_LARGE, limit) if size > limit else (messages.UPLOAD_TOO_LARGE, limits.UPLOAD_BYTES)
    )
    return Unreadable(fault.about(Location(str(path)), limit=most // limits.MEGABYTE))


def _is_packed_code(path: PurePosixPath) -> bool:
    """As `tarea.ipynb.gz`. Compressed data stays as it is, since NumPy reads it so."""
    return formats.is_named_as_archive(path.name) and formats.is_named_as_code(path.stem)


def _is_archive(path: PurePosixPath, data: bytes) -> bool:
    """Office documents and NumPy's `.npz` are zips as well, and stay whole."""
    suffix = path.suffix.lower()
    if data.startswith(_ZIP_SIGNATURE):
        is_named_so = suffix in ("", ".py", ".ipynb") or formats.is_named_as_archive(path.name)
        return is_named_so and b"[Content_Types].xml" not in data[:2000]
    return tarballs.is_tar(io.BytesIO(data)) or (suffix == ".zip" and bool(data))
