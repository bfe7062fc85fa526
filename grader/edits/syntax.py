"""The changes of one line after which a definition with a syntax error compiles."""

import keyword
import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grader.submissions.parsing import quietly

_TOKEN = re.compile(
    r"""#.*|"[^"]*"|'[^']*'|\d+\.?\d*(?:[eE][-+]?\d+)?|\w+|\*\*|//|&&|\|\||\+\+|=[<>]|<>|[-+*/<>=!]=|\S"""
)
_MEANT = {
    **{"=": ("==",), "==": ("=",), "=<": ("<=",), "=>": (">=",), "<>": ("!=",), ";": (":", ",")},
    **{"&&": (" and ",), "||": (" or ",), "!": (" not ",), "++": (" += 1",), "else": ("elif",)},
    **{"]": (")",), ")": ("]",), "}": (")", "]"), "(": ("[",), "[": ("(",), ".": (",",), "'": (".T",)},
}
_LINES_BEFORE, _LONGEST_LINE, _LONGEST_DEFINITION = 2, 100, 300


class Mend(NamedTuple):
    cost: float
    line: int
    """Counted from 1."""
    text: str


def mends(lines: Sequence[str], error: int) -> list[Mend]:
    """The likeliest first. Python notices some errors only on a later line than theirs."""
    written = [n for n, line in enumerate(lines, 1) if line.strip() and not line.lstrip().startswith("#")]
    earlier = [n for n in written if n <= error]
    if not earlier:
        return []
    openings = [n for n in earlier if re.match(r"(def|class)\b|\w+\s*=\s*lambda\b", lines[n - 1])]
    first = (openings or earlier[:1])[-1]
    end = next((n for n in written if n > error and re.match(r"[^\s)\]}]", lines[n - 1])), len(lines) + 1)
    if end - first > _LONGEST_DEFINITION:
        return []
    margins = {_margin(lines[n - 1]) for n in written if first <= n < end}
    found: dict[tuple[int, str], Mend] = {}
    for distance, n in enumerate([n for n in reversed(earlier) if n >= first][: _LINES_BEFORE + 1]):
        for cost, text in sorted(_changes(lines[n - 1], margins)):
            if _compiles([*lines[first - 1 : n - 1], text, *lines[n : end - 1]]):
                found.setdefault(
                    (n, _margin(text) + "".join(text.split())), Mend(cost + distance / 2, n, text)
                )
    return sorted(found.values())


def _changes(line: str, margins: set[str]) -> Iterator[tuple[float, str]]:
    own = _margin(line)
    for margin in (margins | {other + "    " for other in margins}) - {own}:
        yield 1 + abs(len(margin) - len(own)) / 8, margin + line.lstrip()
    tokens = [token for token in _TOKEN.finditer(line) if token[0][0] != "#"][:_LONGEST_LINE]
    yield 1, re.sub(r"\belse\s*if\b|\belsif\b", "elif", line)
    yield 1, re.sub(r"\bprint\s+(.*)", r"print(\1)", line)
    for place, token in enumerate(tokens):
        before, word, after = line[: token.start()], token[0], line[token.end() :]
        to_the_end = (len(tokens) - 1 - place) / len(tokens)
        yield from ((1.5, before + meant + after) for meant in _MEANT.get(word, ()))
        if not place:
            yield from ((1.5, before + meant + after) for meant in keyword.kwlist if _is_near(word, meant))
        if not word[0].isalnum():
            yield 1 + to_the_end if word in ")]([" else 2.5, before + after
        for cost, added in ((0.5, ":"), (1, ")"), (1, "]"), (1.2, '")'), (1.2, "')"), (2, ","), (2, " * ")):
            yield cost + to_the_end, before + word + added + after
        yield from ((3 - to_the_end, before + added + word + after) for added in "([")


def _is_near(word: str, meant: str) -> bool:
    """Whether it is that keyword in capitals, or with a letter dropped, added or out of place."""
    word = word.lower()
    shortened = ({one[:n] + one[n + 1 :] for n in range(len(one) + 1)} for one in (word, meant))
    return len(word) > 1 and bool(set.intersection(*shortened))


def _margin(line: str) -> str:
    return line[: len(line) - len(line.lstrip())]


def _compiles(lines: list[str]) -> bool:
    try:
        with quietly():
            compile(textwrap.dedent("\n".join(lines)), "<mended>", "exec", dont_inherit=True)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    return True
