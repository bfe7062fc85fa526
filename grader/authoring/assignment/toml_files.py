"""TOML as people type it."""

import re
import tomllib
from pathlib import Path
from typing import Any

from grader.decoding import read_text
from grader.errors import InputError

FORMAT = 1

_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("“”„«»", '"')
    | dict.fromkeys("‘’", "'")
    | dict.fromkeys("\u00a0\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\ufeff", "")
    | {"−": "-"}
)
_HINTS = (
    (r"\$.*\\[A-Za-z]", "Put a text with LaTeX between single quotes, which keep its backslashes."),
    (r"=\s*-?\d+,\d+\s*(#.*)?$", "Write decimals with a point."),
    (r"=\s*\d+[/.-]\d+[/.-]\d+", "Write a date as 2026-03-15, or with a time as 2026-03-15 23:59:00."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write `true` and `false` in lower case."),
    (r"^\s*\[exercise\]", "Begin each exercise with `[[exercise]]`."),
    (r"=\s*(?!true|false)[^\W\d]", "Put text between double quotes."),
    (r"^\s*\w+\s*:", "Write `key = value`."),
)


def read_toml(path: Path) -> dict[str, Any]:
    lines = read_text(path).split("\n")
    while True:
        try:
            return tomllib.loads("\n".join(lines) + "\n")
        except tomllib.TOMLDecodeError as error:
            cause, _, place = str(error).rpartition(" (at ")
        found = re.match(r"line (\d+)", place)
        if not found:
            raise InputError(f"{path}: {cause} at the end of the file. Is a quote or a bracket left open?")
        index = int(found[1]) - 1
        # Only a line that fails is straightened, so that curly quotes within a title are kept.
        straight = lines[index].translate(_TYPOGRAPHY)
        if straight == lines[index]:
            hint = next((hint for pattern, hint in _HINTS if re.search(pattern, straight)), "")
            shown = straight.strip()[:80]
            raise InputError(f"{path}, line {index + 1}: {cause} in {shown!r}. {hint}".strip())
        lines[index] = straight


def require_known_format(path: Path, version: object) -> None:
    if type(version) is int and version > FORMAT:
        raise InputError(
            f"{path}: it has format {version}, written for a newer optgrade; this one reads format {FORMAT}. "
            "Upgrade optgrade."
        )
    if type(version) is not int or version != FORMAT:
        raise InputError(f"{path}: `format` is {version!r}. Write `format = {FORMAT}`.")


def toml_value(value: object) -> str:
    """A value as TOML, on one line. TOML has no null, so a table's entry that is None is left out."""
    match value:
        case bool():
            return str(value).lower()
        case int() | float():
            return repr(value)
        case list():
            return f"[{', '.join(map(toml_value, value))}]"
        case dict():
            pairs = [f"{toml_key(k)} = {toml_value(v)}" for k, v in value.items() if v is not None]
            return f"{{ {', '.join(pairs)} }}" if pairs else "{}"
    return f'"{"".join(map(_escaped, str(value)))}"'


def toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else toml_value(key)


def _escaped(character: str) -> str:
    if character in '"\\':
        return "\\" + character
    return character if character.isprintable() else f"\\U{ord(character):08X}"
