"""The text of an instructor's file, whichever editor or spreadsheet saved it."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from grader.errors import InputError
from grader.library_messages import os_reason
from grader.text import tr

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
        raise InputError(
            tr(
                f"{path}: this is a folder, and a file is needed.",
                f"{path}: es una carpeta, y se necesita un archivo.",
            )
        )
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(tr(f"{path}: there is no such file.", f"{path}: no existe ese archivo.")) from None
    except OSError as error:
        raise InputError(
            tr(
                f"{path}: cannot be read: {os_reason(error)}.",
                f"{path}: no se puede leer: {os_reason(error)}.",
            )
        ) from None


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
        raise InputError(
            tr(
                f"{filename}: this is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.",
                f"{filename}: no es texto en UTF-8, UTF-16 ni Windows-1252. Guárdalo como UTF-8.",
            )
        )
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
                tr(
                    "{filename}, line {number}: the letters in {shown!r} cannot be read, because the file "
                    "mixes encodings or uses an old code page. Save it as UTF-8.",
                    "{filename}, línea {number}: no se pueden leer las letras de {shown!r}, porque el "
                    "archivo mezcla codificaciones o usa una antigua. Guárdalo como UTF-8.",
                    filename=filename,
                    number=number,
                    shown=line.strip()[:60],
                )
            )
