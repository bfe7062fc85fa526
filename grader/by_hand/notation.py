"""Writes a problem's numbers into its texts, as LaTeX."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from grader.text import Language, Text

_PLACEHOLDER = re.compile(r"@(@?)([A-Za-z]\w*)(?:\[([\d,]+)\])?")


def filled(text: Text, values: Mapping[str, Any]) -> Text:
    """Replaces `@x`, `@x[0]` and `@A[0,1]`. `@@x` is a factor, which gets brackets if it is negative.

    A value may be a `Text`, with placeholders of its own.
    """

    def fill(template: str, language: Language) -> str:
        def shown(found: re.Match[str]) -> str:
            if found[2] not in values:
                return found[0]
            value = values[found[2]]
            for index in found[3].split(",") if found[3] else ():
                value = value[int(index)]
            if isinstance(value, Text):
                return fill(value.into(language), language)
            written = latex(value)
            return rf"\left({written}\right)" if found[1] and written.startswith("-") else written

        return _PLACEHOLDER.sub(shown, template)

    return Text(fill(text.en, "en"), fill(text.es, "es"))


def names_in(text: Text) -> set[str]:
    return {found[2] for found in _PLACEHOLDER.finditer(text.en)}


def latex(value: Any) -> str:
    """An array is a vector or matrix, a list its items with commas, and a string is LaTeX already."""
    if isinstance(value, Fraction) and value.denominator != 1:
        return rf"{'-' * (value < 0)}\frac{{{abs(value.numerator)}}}{{{value.denominator}}}"
    if isinstance(value, float):
        return f"{round(value, 3) + 0:g}"
    if isinstance(value, np.ndarray) and value.ndim == 2:
        rows = r" \\ ".join(" & ".join(map(latex, row)) for row in value)
        return rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}"
    if isinstance(value, np.ndarray):
        return rf"\left({latex(list(value))}\right)"
    if isinstance(value, list | tuple):
        return r",\ ".join(map(latex, value))
    return str(value.latex() if hasattr(value, "latex") else value)
