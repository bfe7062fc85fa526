"""The handed-in files that a result keeps, so that a marker needs nothing but the result."""

import base64
from collections.abc import Iterable, Iterator, Mapping

from grader.results import Document, ExerciseResult
from grader.submissions.limits import MEGABYTE

_MOST_BYTES = 16 * MEGABYTE
"""Of all of one student's."""
_MEDIA_TYPES = {
    b"%PDF-": "application/pdf",
    b"\x89PNG": "image/png",
    b"\xff\xd8\xff": "image/jpeg",
    b"GIF8": "image/gif",
}


def documents_of(questions: Iterable[ExerciseResult], files: Mapping[str, bytes]) -> Iterator[Document]:
    """Those in which a written answer may be, each once."""
    room = _MOST_BYTES
    for name in sorted({name for each in questions if each.written for name in each.written.documents}):
        data = files[name] if len(files[name]) <= room else b""
        room -= len(data)
        yield Document(name=name, media_type=_media_type(files[name]), data=base64.b64encode(data).decode())


def _media_type(data: bytes) -> str:
    """By its content. What a browser could run, such as a web page, is only ever offered for download."""
    if data[:4] + data[8:12] == b"RIFFWEBP":
        return "image/webp"
    return next(
        (kind for mark, kind in _MEDIA_TYPES.items() if data.startswith(mark)), "application/octet-stream"
    )
