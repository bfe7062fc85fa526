"""TOML as people type it."""

import re
import tomllib
from pathlib import Path
from typing import Any

from grader.decoding import read_text
from grader.errors import InputError
from grader.library_messages import TOML, reworded
from grader.text import Text, tr

FORMAT = 1

_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("“”„«»", '"')
    | dict.fromkeys("‘’", "'")
    | dict.fromkeys("\u00a0\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\ufeff", "")
    | {"−": "-"}
)
_HINTS = (
    (
        r"\$.*\\[A-Za-z]",
        Text(
            "Put a text with LaTeX between single quotes, which keep its backslashes.",
            "Escribe el texto con LaTeX entre comillas simples, que conservan sus barras invertidas.",
        ),
    ),
    (r"=\s*-?\d+,\d+\s*(#.*)?$", Text("Write decimals with a point.", "Escribe los decimales con punto.")),
    (
        r"=\s*\d+[/.-]\d+[/.-]\d+",
        Text(
            "Write a date as 2026-03-15, or with a time as 2026-03-15 23:59:00.",
            "Escribe la fecha como 2026-03-15, o con hora como 2026-03-15 23:59:00.",
        ),
    ),
    (
        r"=\s*(True|False|TRUE|FALSE)\b",
        Text("Write `true` and `false` in lower case.", "Escribe `true` y `false` en minúsculas."),
    ),
    (
        r"^\s*\[exercise\]",
        Text("Begin each exercise with `[[exercise]]`.", "Empieza cada ejercicio con `[[exercise]]`."),
    ),
    (
        r"=\s*(?!true|false)[^\W\d]",
        Text("Put text between double quotes.", "Escribe el texto entre comillas dobles."),
    ),
    (r"^\s*\w+\s*:", Text("Write `key = value`.", "Escribe `clave = valor`.")),
)


def read_toml(path: Path) -> dict[str, Any]:
    lines = read_text(path).split("\n")
    while True:
        try:
            return tomllib.loads("\n".join(lines) + "\n")
        except tomllib.TOMLDecodeError as error:
            cause, _, place = str(error).rpartition(" (at ")
        cause = reworded(cause, TOML)
        found = re.match(r"line (\d+)", place)
        if not found:
            raise InputError(
                tr(
                    f"{path}: {cause} at the end of the file. Is a quote or a bracket left open?",
                    f"{path}: {cause} al final del archivo. ¿Quedaron comillas o corchetes sin cerrar?",
                )
            )
        index = int(found[1]) - 1
        # Only a line that fails is straightened, so that curly quotes within a title are kept.
        straight = lines[index].translate(_TYPOGRAPHY)
        if straight == lines[index]:
            hint = next((tr(hint) for pattern, hint in _HINTS if re.search(pattern, straight)), "")
            shown = straight.strip()[:80]
            raise InputError(
                tr(
                    f"{path}, line {index + 1}: {cause} in {shown!r}. {hint}",
                    f"{path}, línea {index + 1}: {cause} en {shown!r}. {hint}",
                ).strip()
            )
        lines[index] = straight


def require_known_format(path: Path, version: object) -> None:
    if type(version) is int and version > FORMAT:
        raise InputError(
            tr(
                f"{path}: it has format {version}, written for a newer optgrade; this one reads format "
                f"{FORMAT}. Upgrade optgrade.",
                f"{path}: tiene el formato {version}, de un optgrade más reciente; este lee el formato "
                f"{FORMAT}. Actualiza optgrade.",
            )
        )
    if type(version) is not int or version != FORMAT:
        raise InputError(
            tr(
                f"{path}: `format` is {version!r}. Write `format = {FORMAT}`.",
                f"{path}: `format` es {version!r}. Escribe `format = {FORMAT}`.",
            )
        )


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
