"""Numbers in cells, with either decimal mark."""

import re
from collections.abc import Iterable

from grader.errors import InputError
from grader.text import tr

_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_PATTERNS = {
    ".": re.compile(r"[+-]?((\d+|[1-9]\d{0,2}([, ]\d{3})+)(\.\d*)?|\.\d+)([eE][+-]?\d\d?)?"),
    ",": re.compile(r"[+-]?((\d+|[1-9]\d{0,2}([. ]\d{3})+)(,\d*)?|,\d+)([eE][+-]?\d\d?)?"),
}


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that these cells show, unless they show none or both."""
    shown = {marks[0] for marks in map(_possible_marks, cells) if len(marks) == 1}
    return shown.pop() if len(shown) == 1 else None


def read_number(text: str, place: str, mark: str | None) -> float:
    """`mark` is what the rest of the column shows, and settles a value such as 1.234."""
    marks = _possible_marks(text)
    if not marks:
        raise InputError(
            tr(
                f"{place}: {text[:40]!r} is not a number. Write one such as 7.5.",
                f"{place}: {text[:40]!r} no es un número. Escribe uno como 7.5.",
            )
        )
    if _THOUSANDS_OR_DECIMALS.fullmatch(text):
        if mark is None or mark not in text:
            whole = re.sub("[.,]", "", text)
            raise InputError(
                tr(
                    f"{place}: {text!r} may be decimals or thousands. Write {text}0 or {whole}.",
                    f"{place}: en {text!r} puede haber decimales o miles. Escribe {text}0 o {whole}.",
                )
            )
        marks = [mark]
    grouping = "[, ]" if marks[0] == "." else "[. ]"
    return float(re.sub(grouping, "", text).replace(",", "."))


def write_number(value: float, mark: str = ".") -> str:
    """With two decimals or four, since three can be read as thousands."""
    return f"{value + 0.0:.4f}".removesuffix("00").replace(".", mark)


def _possible_marks(text: str) -> list[str]:
    return [mark for mark, pattern in _PATTERNS.items() if len(text) < 40 and pattern.fullmatch(text)]
