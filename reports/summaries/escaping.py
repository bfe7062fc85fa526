"""Users' text inside GitHub's Markdown, where it must make no markup, link, mention or formula."""

import re
from collections.abc import Iterable, Sequence

from reports.wording.characters import one_line, split_code, visible

_SPECIAL = re.compile(r"[\\`*\[\]|~$#]|(?<![^\W_])_|_(?![^\W_])|:(?=\S)|(?<=www)\.|^[-+=]", re.IGNORECASE)
_LIST_NUMBER = re.compile(r"^(\d+)([.)])(?= |$)")
# GitHub finds addresses and mentions after it has undone escapes, so a word joiner breaks them up.
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "@": "@&#8288;"})


def literal(text: str) -> str:
    return _escaped(one_line(text))


def prose(text: str) -> str:
    """What stands between backticks stays code."""
    parts = split_code(one_line(text))
    return "".join(_code(part) if n % 2 else _escaped(part) for n, part in enumerate(parts))


def fenced(text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}text\n{visible(text).rstrip()}\n{fence}"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The cells are Markdown already."""
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def _escaped(text: str) -> str:
    escaped = _SPECIAL.sub(lambda found: "\\" + found[0], text)
    return _LIST_NUMBER.sub(r"\1\\\2", escaped).translate(_ENTITIES)


def _code(text: str) -> str:
    """Tags, not backticks: these mean the same in a table's cell, and beside another piece of code."""
    return f"<code>{_escaped(text)}</code>"
