"""Typographic characters that come with code copied from a PDF, a slide or a word processor."""

import re

_SPACES = dict.fromkeys([0xA0, 0x202F, 0x205F, 0x3000, *range(0x2000, 0x200B)], " ")
_INVISIBLE = dict.fromkeys([0xAD, 0x2060, 0xFEFF, *range(0x200B, 0x2010), *range(0x202A, 0x202F)], "")
_SIGNS = {
    **dict.fromkeys("−‐‑‒–—﹣", "-"),
    **dict.fromkeys("∗×", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("‘’", "'"),
    **dict.fromkeys("“”„", '"'),
    **dict.fromkeys("≤⩽", "<="),
    **dict.fromkeys("≥⩾", ">="),
    "≠": "!=",
    # The full-width forms that East Asian keyboards give.
    **{chr(ord(sign) + 0xFEE0): sign for sign in "!%()*+,-./:;<=>@[]{}"},
}
_TABLE = str.maketrans(_SIGNS)
_SIGN_OR_TEXT = re.compile(
    r"(?P<text>#[^\n]*|'''(?s:.*?)(?:'''|\Z)|\"\"\"(?s:.*?)(?:\"\"\"|\Z)"
    r"""|'(?:[^'\\\n]|\\.)*+'?|"(?:[^"\\\n]|\\.)*+"?)"""
    rf"|[{''.join(_SIGNS)}]"
)


def with_plain_spaces(code: str) -> str:
    return code.translate(_SPACES | _INVISIBLE)


def with_plain_signs(code: str) -> str:
    """Strings and comments stay as they are."""
    return code if code.isascii() else _SIGN_OR_TEXT.sub(lambda m: m["text"] or _SIGNS[m[0]], code)


def with_plain_signs_everywhere(code: str) -> str:
    """For a sign in a field of an f-string."""
    return code.translate(_TABLE)
