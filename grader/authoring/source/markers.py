"""Takes out of one cell what its markers keep from students. A marker that is in doubt is an error."""

import ast
import difflib
import re
from dataclasses import dataclass

from grader.analysis.top_level import parse_cell
from grader.errors import InputError
from grader.text import tr

SOLUTION, HIDDEN_TESTS, MARK_SCHEME = "SOLUTION", "HIDDEN TESTS", "MARK SCHEME"
_IGNORE, _PROMPT = "IGNORE", "PROMPT"
_REGIONS = {name[:4]: name for name in (SOLUTION, HIDDEN_TESTS, MARK_SCHEME, _IGNORE, _PROMPT)}

_WORDS = r"(BEGIN|END)[\s_-]*(SOLUTIONS?|HIDDEN[\s_-]*TESTS?|MARK(?:ING)?[\s_-]*SCHEME|IGNORE|PROMPT)\b"
_IN_CAPITALS = re.compile(rf"\b{_WORDS}")
_ALONE = re.compile(rf"\W*{_WORDS}(?: NO PROMPT)?\W*", re.IGNORECASE)
_LIKE_A_MARKER = re.compile(r"\s*[#=]+\s*([A-Z]+(?: [A-Z]+){1,2})[\s#=]*")
_LEAST_LIKENESS = 0.85
_QUOTED = re.compile(r"`[^`]+`")
_SOLUTION_LINE = re.compile(r"#\s*SOLUTION")
_LEFT_OUT_LINE = re.compile(r"#\s*(SOLUTION NO PROMPT|SEED)\s*$")
_IGNORED_LINE = re.compile(r"#\s*IGNORE\s*$")
_TARGETS = re.compile(r"\s*(?:[\w.]+(?:\[[^=#]*?\])*\s*,?\s*){1,20}+=(?!=)")


@dataclass(frozen=True)
class Stripped:
    public: str
    whole: str
    """With its solutions and hidden tests, as it is run."""
    regions: frozenset[str]
    """The kinds of region that it had."""
    is_marked: bool
    """Whether anything in it was marked as a solution."""


def strip(text: str, stub: str, *, is_code: bool) -> Stripped:
    """`stub` takes the place of each solution. An `InputError` names the line."""
    public: dict[int, str] = {}
    whole: list[str] = []
    opened: list[tuple[str, int]] = []
    regions: set[str] = set()
    marked: list[int] = []
    for number, line in enumerate(text.split("\n"), 1):
        markers = _markers(line if is_code else _QUOTED.sub("", line), number)
        is_shown = all(region == _PROMPT for region, _ in opened)
        for begins, region in markers:
            _follow(opened, begins, region, number)
            regions.add(region)
        if any(region == _IGNORE for region, _ in opened) or (is_code and _IGNORED_LINE.search(line)):
            continue
        whole.append("" if markers and "#" not in line else line)
        if not is_shown or (is_code and _LEFT_OUT_LINE.search(line)):
            marked += [number] * bool(_SOLUTION_LINE.search(line))
        elif (True, SOLUTION) in markers and "NO PROMPT" not in line.upper():
            public[number] = "\n".join(_margin(line) + part for part in stub.split("\n"))
        elif not markers and is_code and _SOLUTION_LINE.search(line):
            public[number] = _blank(line)
            marked.append(number)
        elif not markers:
            public[number] = line
    if opened:
        region, number = opened[-1]
        raise InputError(
            tr(
                f"line {number}: `BEGIN {region}` has no `END {region}` in its cell.",
                f"línea {number}: `BEGIN {region}` no tiene su `END {region}` en la celda.",
            )
        )
    if marked and parse_cell("\n".join(public.values()))[1]:
        _blank_whole_statements(text, marked, public)
    return Stripped(
        "\n".join(public.values()), "\n".join(whole), frozenset(regions), bool(marked) or SOLUTION in regions
    )


def has_markers(text: str) -> bool:
    return any(_IN_CAPITALS.search(line) or _SOLUTION_LINE.search(line) for line in text.split("\n"))


def _markers(line: str, number: int) -> list[tuple[bool, str]]:
    """Whether each begins its region, and which that is."""
    found = [alone] if (alone := _ALONE.fullmatch(line)) else list(_IN_CAPITALS.finditer(line))
    if not found and (alike := _LIKE_A_MARKER.fullmatch(line)):
        known = [f"{end} {region}" for end in ("BEGIN", "END") for region in _REGIONS.values()]
        for meant in difflib.get_close_matches(alike[1], known, n=1, cutoff=_LEAST_LIKENESS):
            raise InputError(
                tr(
                    f"line {number}: `{alike[1]}` is no marker. Did you mean `{meant}`?",
                    f"línea {number}: `{alike[1]}` no es un marcador. ¿Quisiste decir `{meant}`?",
                )
            )
    return [(marker[1].upper() == "BEGIN", _REGIONS[marker[2][:4].upper()]) for marker in found]


def _follow(opened: list[tuple[str, int]], begins: bool, region: str, number: int) -> None:
    is_open = any(name == region for name, _ in opened)
    if begins and not is_open:
        opened.append((region, number))
    elif not is_open:
        raise InputError(
            tr(
                f"line {number}: `END {region}` has no `BEGIN {region}` before it in its cell.",
                f"línea {number}: `END {region}` no tiene antes su `BEGIN {region}` en la celda.",
            )
        )
    elif begins or opened[-1][0] != region:
        inner, start = opened[-1]
        raise InputError(
            tr(
                f"line {start}: `BEGIN {inner}` has no `END {inner}` before line {number}.",
                f"línea {start}: `BEGIN {inner}` no tiene su `END {inner}` antes de la línea {number}.",
            )
        )
    else:
        opened.pop()


def _margin(line: str) -> str:
    return line[: len(line) - len(line.lstrip())]


def _blank(line: str) -> str:
    targets = _TARGETS.match(line)
    return f"{targets[0]} ..." if targets else f"{_margin(line)}..."


def _blank_whole_statements(text: str, marked: list[int], public: dict[int, str]) -> None:
    """A marker on the last line of a long statement means all of it."""
    for top in parse_cell(text)[0]:
        offset = top.statement.block.offset
        for node in ast.walk(top.node):
            if isinstance(node, ast.stmt) and not hasattr(node, "body"):
                first, *others = lines = range(offset + node.lineno, offset + (node.end_lineno or 0) + 1)
                if others and first in public and set(lines) & set(marked):
                    public[first] = _blank(text.split("\n")[first - 1])
                    for number in others:
                        public.pop(number, None)
