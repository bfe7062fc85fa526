"""The language of a command. It is settled before the arguments are parsed, since the parser speaks too."""

import contextlib
import os
import re
import sys
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from grader.text import Language

_HEAD_BYTES = 65_536
_DECLARED = re.compile(rb"^[^\w#\n]*language\W*=\W*(en|es)\b", re.MULTILINE | re.IGNORECASE)


def language_for(arguments: Sequence[str]) -> Language:
    """The first that names one: `--language`, OPTGRADE_LANG, the first assignment, the system."""
    for name in filter(None, _preferences(arguments)):
        return "es" if re.match(r"(es|spanish|español)(?![a-z])", name.strip().lower()) else "en"
    return "en"


def _preferences(arguments: Sequence[str]) -> Iterator[str]:
    words = [part for argument in arguments for part in _apart(argument)]
    yield from reversed([value for flag, value in pairwise(words) if flag in ("--language", "-l")])
    yield os.environ.get("OPTGRADE_LANG", "")
    named = (_language_in(Path(word)) for flag, word in pairwise(["", *words]) if flag not in ("--out", "-o"))
    yield next((language for language in named if language is not None), "")
    locale_name = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), "")
    if locale_name.partition(".")[0] not in ("C", "POSIX"):
        yield os.environ.get("LANGUAGE", "")
    yield locale_name
    if sys.platform == "win32":
        import ctypes
        import locale

        yield locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")


def _apart(argument: str) -> Sequence[str]:
    """`--language=es` and `-les` as two words, and likewise a folder and its weight."""
    found = re.fullmatch(r"(--[\w-]+|[^-].*(?==[\d.,%]+$))=(.*)", argument) or re.fullmatch(
        r"(-[la])(.+)", argument
    )
    return found.groups() if found else [argument]


def _language_in(path: Path) -> str | None:
    """Of an assignment, even one too broken to load, or of a folder that `grade` wrote. Else None."""
    if settings := _head(path if path.suffix == ".toml" else path / "assignment.toml"):
        return found[1].decode() if (found := _DECLARED.search(settings)) else ""
    return "es" if b'<html lang="es">' in _head(path / "index.html") and _head(path / "course.db") else None


def _head(path: Path) -> bytes:
    with contextlib.suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                # Without its zeros, UTF-16 reads as ASCII.
                return file.read(_HEAD_BYTES).replace(b"\0", b"")
    return b""
