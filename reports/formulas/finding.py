"""Formulas are taken out of Markdown before it is parsed, which would read their `_` and `*` as emphasis."""

import re
from collections.abc import Callable
from typing import NamedTuple

_PIECE = re.compile(
    r"(?P<fenced>^[ \t]*(?P<fence>```+|~~~+)[^`\n]*\n.*?(?:^[ \t]*(?P=fence)|\Z))"
    r"|(?<!`)(?P<ticks>`{1,3})[^`\n](?:(?!\n\n).){0,1000}?(?P=ticks)"
    r"|\\[\\$]"
    r"|\$\$(?P<display>.{1,4000}?)\$\$"
    r"|(?P<environment>\\begin\{(?P<name>[a-zA-Z]{1,12}\*?)\}.{1,4000}?\\end\{(?P=name)\})"
    # As in "$5 or $6", a digit after the second sign means that these are prices.
    r"|\$(?P<inline>(?:\\.|[^$\\`\n]|\n(?!\n)){1,1000}+)\$(?!\d)",
    re.DOTALL | re.MULTILINE,
)
_MARK = re.compile("\ue000(\\d+)\ue001")


class Formula(NamedTuple):
    latex: str
    display: bool
    source: str
    """With its dollar signs."""


def take_formulas(markdown: str) -> tuple[str, list[Formula]]:
    """The text with a mark in place of each formula. Code is left alone."""
    formulas: list[Formula] = []

    def mark(piece: re.Match[str]) -> str:
        if not (latex := piece["display"] or piece["environment"] or piece["inline"]):
            return piece[0]
        formulas.append(Formula(latex.strip(), not piece["inline"], piece[0]))
        return f"\ue000{len(formulas) - 1}\ue001"

    return _PIECE.sub(mark, markdown.replace("\ue000", "").replace("\r\n", "\n")), formulas


def put_formulas(text: str, formulas: list[Formula], show: Callable[[Formula], str]) -> str:
    # A character reference can spell a mark that was never made.
    by_number = {str(number): formula for number, formula in enumerate(formulas)}
    return _MARK.sub(lambda mark: show(by_number[mark[1]]) if mark[1] in by_number else "", text)
