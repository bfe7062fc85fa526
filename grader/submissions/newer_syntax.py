"""Tells the syntax of a later Python from a syntax error, by putting older syntax in its place.

What comes out has the same lines and defines the same names. It serves for analysis, and is not equivalent.
"""

import ast
import re
import sys
from collections.abc import Iterator

Version = tuple[int, int]

_TYPE_PARAMETERS = r"\[\s*[*\w](?:[^\[\]\n]|\[(?:[^\[\]\n]|\[[^\[\]\n]*\])*+\])*+\]"
_REWRITES: tuple[tuple[Version, str, str], ...] = (
    ((3, 12), rf"^([ \t]*+(?:def|async def|class) \w+) ?{_TYPE_PARAMETERS}", r"\1"),
    ((3, 12), rf"^([ \t]*+)type (\w+) ?(?:{_TYPE_PARAMETERS})?(?= *=)", r"\1\2"),
    # A name in lower case after the comma is Python 2's `except Error, e`.
    ((3, 14), r"^([ \t]*+except\*?) ([\w.]+(?:, *(?:\w+\.)*[A-Z]\w*)+) *:", r"\1 (\2):"),
    ((3, 15), r"^([ \t]*+)lazy (?=import |from )", r"\1"),
    ((3, 15), r"(?<=[\[({])\*{1,2}(?=[\w.]++(?:\([^()\n]*\)|\[[^\[\]\n]*\])? for )", ""),
)
_OPENING = r"""(?:\b(?P<prefix>[rRbBuUfFtT]{1,2}))?(?P<quote>'''|\"\"\"|'|")"""
_IN_CODE = re.compile(rf"#[^\n]*|{_OPENING}")
_IN_FIELD = re.compile(rf"#[^\n]*|{_OPENING}|[(\[{{}}\]):]")
_AFTER_EXPRESSION = re.compile(r"(?:=\s*)?(?:![rsa]\s*)?\Z")
_IN_SPECIFICATION = re.compile("[{}'\"]")
_DEEPEST = 6


def in_older_syntax(code: str) -> tuple[str, dict[int, Version]]:
    """The code, and the Python that each changed line needs."""
    needed: dict[int, Version] = {}
    for version, rewritten in _stages(code):
        pairs = zip(code.split("\n"), rewritten.split("\n"), strict=True)
        needed |= {number: version for number, (old, new) in enumerate(pairs, 1) if old != new}
        code = rewritten
    return code, needed


def _stages(code: str) -> Iterator[tuple[Version, str]]:
    for version, letter in (((3, 12), "f"), ((3, 14), "t")):
        if version > sys.version_info:
            yield version, (code := _without_newer_strings(code, letter))
    for version, pattern, replacement in _REWRITES:
        if version > sys.version_info:
            yield version, (code := re.sub(pattern, replacement, code, flags=re.MULTILINE))


def _without_newer_strings(code: str, letters: str, depth: int = 0) -> str:
    pieces, copied, at = [], 0, 0
    while match := _IN_CODE.search(code, at):
        try:
            at = _string_end(code, match, depth) if match["quote"] else match.end()
        except ValueError:
            at = code.find("\n", match.end()) + 1 or len(code)
            continue
        literal = code[match.start() : at]
        if set(letters) & set((match["prefix"] or "").lower()) and not _is_expression(literal):
            pieces += [code[copied : match.start()], "'''", "\n" * literal.count("\n"), "''' "]
            copied = at
    return "".join([*pieces, code[copied:]])


def _string_end(code: str, opening: re.Match[str], depth: int) -> int:
    """By the grammar of Python 3.12. Raises `ValueError` where that has an error too."""
    prefix, quote, at = (opening["prefix"] or "").lower(), opening["quote"], opening.end()
    marks = r"\\N\{[\w -]*\}|\\[^{}]|\{\{|\}\}|[{}]" if {"f", "t"} & set(prefix) else r"\\[\s\S]"
    ends = re.compile(f"{marks}|{quote}" + r"|\n" * (len(quote) == 1))
    while (match := ends.search(code, at)) and match[0] not in ("\n", "}"):
        if match[0] == quote:
            return match.end()
        at = _field_end(code, match.end(), depth + 1) if match[0] == "{" else match.end()
    raise ValueError("unfinished string")


def _field_end(code: str, start: int, depth: int) -> int:
    at, brackets = start, 0
    while depth < _DEEPEST and (match := _IN_FIELD.search(code, at)):
        at = _string_end(code, match, depth) if match["quote"] else match.end()
        if brackets or match[0] not in ("}", ":"):
            brackets += (match[0] in ("(", "[", "{")) - (match[0] in (")", "]", "}"))
            continue
        expression = _AFTER_EXPRESSION.sub("", code[start : match.start()])
        if not (expression.strip() and _is_expression(_without_newer_strings(expression, "ft", depth))):
            break
        return at if match[0] == "}" else _specification_end(code, at, depth)
    raise ValueError("bad field")


def _specification_end(code: str, at: int, depth: int) -> int:
    while (match := _IN_SPECIFICATION.search(code, at)) and match[0] in "{}":
        if match[0] == "}":
            return match.end()
        at = _field_end(code, match.end(), depth + 1)
    raise ValueError("unfinished format")


def _is_expression(code: str) -> bool:
    try:
        ast.parse(f"({code}\n)", mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    return True
