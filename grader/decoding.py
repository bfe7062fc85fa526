"""The text of an instructor's file, whichever editor or spreadsheet saved it."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from grader.errors import InputError

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# What other encodings look like when read as Windows-1252.
_MISREAD = re.compile(
    r"[A-Za-z][‡‚„†ˆ‰‹Ž¢£¤¥¡][a-z]|ci—n\b"  # Mac and DOS accents
    r"|[ÂÃ][\xa0-\xbf]|â€"  # UTF-8 among other bytes
    r"|[\xa2-\xbe\xc0-\xff]{4}"  # another alphabet
)


@dataclass(frozen=True)
class Encoding:
    codec: str = "utf-8"
    mark: bytes = b""

    def encode(self, text: str) -> bytes:
        return self.mark + text.encode(self.codec, errors="replace")


def read_bytes(path: Path) -> bytes:
    if path.is_dir():
        raise InputError(f"{path}: this is a folder, and a file is needed.")
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None


def read_text(path: Path) -> str:
    """A file's text, with `\\n` for every kind of line ending."""
    text, _ = decode(read_bytes(path), str(path))
    return re.sub(r"\r+\n|\r", "\n", text)


def decode(content: bytes, filename: str) -> tuple[str, Encoding]:
    encoding = _detect(content)
    try:
        text = content.removeprefix(encoding.mark).decode(encoding.codec)
    except UnicodeDecodeError:
        text = None
    if text is None or "\0" in text:
        raise InputError(f"{filename}: this is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")
    if encoding.codec == "cp1252":
        _refuse_other_code_pages(text, filename)
    return text.lstrip("\ufeff").removesuffix("\x1a"), encoding


def _detect(content: bytes) -> Encoding:
    for mark, codec in _MARKS:
        if content.startswith(mark):
            return Encoding(codec, mark)
    if content[1::2].count(0) > len(content) / 4:
        return Encoding("utf-16-le")
    if content[0::2].count(0) > len(content) / 4:
        return Encoding("utf-16-be")
    return Encoding("utf-8" if _is_utf8(content) else "cp1252")


def _is_utf8(content: bytes) -> bool:
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _refuse_other_code_pages(text: str, filename: str) -> None:
    for number, line in enumerate(text.splitlines(), 1):
        if _MISREAD.search(line):
            raise InputError(
                f"{filename}, line {number}: the letters in {line.strip()[:60]!r} cannot be read, because "
                "the file mixes encodings or uses an old code page. Save it as UTF-8."
            )
