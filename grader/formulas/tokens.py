"""From a formula as people type or paste it to numbers, names and signs."""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grader.formulas import errors
from grader.formulas.errors import FormulaError
from grader.formulas.tree import CONSTANTS, FUNCTIONS
from grader.text import Text

_SPELLINGS = {
    **{"ln": "log", "sen": "sin", "tg": "tan", "senh": "sinh", "tgh": "tanh", "raiz": "sqrt", "sgn": "sign"},
    **{"arcsin": "asin", "arcsen": "asin", "arccos": "acos", "arctan": "atan", "arctg": "atan"},
    **{
        "fabs": "abs",
        "absolute": "abs",
        "maximum": "max",
        "minimum": "min",
        "signo": "sign",
        "ceil": "ceiling",
    },
    **{"power": "pow", "rational": "frac", "fraction": "frac", "dfrac": "frac", "tfrac": "frac"},
    **{"matrix": "array", "immutabledensematrix": "array", "float64": "array", "float": "array"},
    **dict.fromkeys(("oo", "infty", "infinity", "infinito"), "inf"),
}
SHORTHANDS = ("pow", "frac", "array", "log10", "log2", "sec", "csc", "cot", "norm", "diag")
"""Functions that the parser writes in terms of others."""
_WORDS = {name: name for name in (*FUNCTIONS, *SHORTHANDS, *CONSTANTS)} | _SPELLINGS

_LONGEST_RUN = 40
_DIGITS = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(
    rf"(?P<number>{_DIGITS})|(?P<name>[A-Za-z][A-Za-z0-9_]*)(?:\[\s*(?P<index>[0-9]{{1,4}})\s*\])?|(?P<sign>\S)"
)
_DECIMAL_COMMA = re.compile(r"[-+]? ?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?")
_ENTRY = rf"[-+]?(?>{_DIGITS})(?:/[0-9]+)?"
_SPACED_ROW = re.compile(rf"(?<=[\[;])\s*+{_ENTRY}(?:\s++{_ENTRY})++\s*+(?=[\];])")
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ᵀ]+")
_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐", "-")
    | dict.fromkeys("×·⋅∙∗•", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("$`\u200b\ufeff", "")
    | {"√": " sqrt ", "∞": " inf ", "’": "'", "′": "'", "⊤": "T"}
)
_REWRITES = tuple(
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\\\\", ";"),
        (r"\\(?:left|right|displaystyle|mathrm|operatorname)(?![a-z])|\\[,;! ]", " "),
        (r"\\begin\{[pb]?matrix\}", "["),
        (r"\\end\{[pb]?matrix\}", "]"),
        (r"&", ","),
        (r"\\(?:cdot|times)", "*"),
        (r"\\top", "T"),
        (r"\\([dt]?frac)\s*([0-9])([0-9])", r" \1{\2}{\3}"),
        (r"\\(?=[A-Za-z])", " "),
        (r"_\{(\w+)\}", r"_\1"),
        (r"(?<![A-Za-z_])(?:np|numpy|math|sp|sym|sympy)\.(?:linalg\.)?", " "),
        (r"\*\*", "^"),
        # What the formula is called: `f(x1, x2) = ...`.
        (r"^[^=<>!]{1,40}=(?!=)", ""),
        (r"\]\s+\[", "],["),
    )
)


class Token(NamedTuple):
    kind: str
    """`number`, `variable`, `constant`, `function`, `end`, or else the sign itself."""
    text: str
    start: int


def normalised(text: str, variables: Sequence[str], *, decimal_comma: bool) -> str:
    """The text in ASCII, without the markup of LaTeX or the prefixes of libraries."""
    # In a Python string that is not raw, the `\f` of `\frac` is a form feed.
    text = re.sub("\frac|\times|\right|\begin", lambda word: repr(word[0])[1:-1], text)
    text = text.replace("\\x0crac", "\\frac").replace("\\x08egin", "\\begin")
    text = _SUPERSCRIPTS.sub(lambda raised: f"^({raised[0]})", text).replace("ˆ", "^")
    text = re.sub("[¼-¾⅐-⅞]", lambda fraction: f"({fraction[0]})", text)
    text = "".join(map(_spelt, unicodedata.normalize("NFKD", text).translate(_SIGNS)))
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    # A transposition, unless T is a variable.
    text = text if "T" in variables else re.sub(r"(?<=[\])])\s*(?:\.T\b|\^(?:T\b|\(T\)|\{\s*T\}))", "'", text)
    text = _SPACED_ROW.sub(lambda row: ",".join(row[0].split()), text).strip()
    return text.replace(",", ".") if decimal_comma and _DECIMAL_COMMA.fullmatch(text) else text


def _spelt(character: str) -> str:
    """A Greek letter by its name, and nothing for an accent."""
    name = "" if character.isascii() else unicodedata.name(character, "")
    if name.startswith("GREEK SMALL LETTER"):
        return name.split()[-1].lower().replace("lamda", "lambda")
    return "" if unicodedata.combining(character) else character


def is_variable_name(name: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z][A-Za-z0-9]{0,19}", _bare(name)))


def tokens_of(text: str, variables: Sequence[str]) -> Iterator[Token]:
    names = _Names(variables)
    for found in _TOKEN.finditer(text):
        if digits := found["number"]:
            is_zero = not re.search("[1-9]", digits.lower().partition("e")[0])
            if math.isinf(float(digits)) or (float(digits) == 0 and not is_zero):
                raise FormulaError(errors.HUGE_NUMBER, number=digits[:30])
            yield Token("number", "0" if is_zero else digits, found.start())
        elif found["name"]:
            yield from (Token(*word, found.start()) for word in names.read(found["name"], found["index"]))
        else:
            yield Token(found["sign"], found["sign"], found.start())
    yield Token("end", "", len(text))


class _Names:
    """Reads a run of letters as one name or several, as in `x1x2` or `2xsenx`."""

    def __init__(self, variables: Sequence[str]) -> None:
        self._variables = variables
        self._known = ", ".join(f"`{name}`" for name in variables)
        self._exact = {_bare(name): name for name in variables}
        if list(variables) == ["x"]:
            self._exact["x1"] = "x"
        self._any_case = {bare.lower(): name for bare, name in self._exact.items()}

    def read(self, word: str, index: str | None) -> list[tuple[str, str]]:
        letters = _bare(word)
        words = self._split(letters) if index is None else self._indexed(letters, int(index))
        if words is None:
            cause = errors.UNKNOWN_NAME if self._variables else errors.NO_VARIABLES
            raise FormulaError(cause, name=word[:30], known=Text.same(self._known))
        return words

    def _indexed(self, letters: str, index: int) -> list[tuple[str, str]] | None:
        """`x[0]` is the first of `x1, x2, …`, and of all the variables if none is so named."""
        for start in range(min(len(letters), _LONGEST_RUN)):
            stem = letters[start:]
            family = [name for name in self._variables if re.fullmatch(rf"{stem}[0-9]+", _bare(name))]
            family = family or (list(self._variables) if stem == "x" else [])
            if family and (before := self._split(letters[:start])) is not None:
                if index >= len(family):
                    known = Text.same(self._known)
                    raise FormulaError(errors.NO_INDEX, name=f"{stem}[{index}]", known=known)
                return [*before, ("variable", family[index])]
        return None

    def _split(self, letters: str) -> list[tuple[str, str]] | None:
        """The longest names first. Digits belong to the name before them, unless it is a function's."""
        if len(letters) > _LONGEST_RUN:
            return None
        rests: dict[int, list[tuple[str, str]]] = {len(letters): []}
        for start in reversed(range(len(letters))):
            for end in sorted(rests, reverse=True):
                word = self._word(letters[start:end])
                is_cut = letters[end : end + 1].isdigit()
                if word and not (is_cut and (word[0] != "function" or letters[end - 1].isdigit())):
                    rests[start] = [word, *rests[end]]
                    break
        return rests.get(0)

    def _word(self, letters: str) -> tuple[str, str] | None:
        if letters in self._exact:
            return "variable", self._exact[letters]
        if name := _WORDS.get(letters.lower()):
            return "constant" if name in CONSTANTS else "function", name
        if letters.lower() in self._any_case:
            return "variable", self._any_case[letters.lower()]
        return ("number", letters) if letters.isdigit() else None


def _bare(name: str) -> str:
    return (
        "".join(map(_spelt, unicodedata.normalize("NFKD", name))).replace("_", "").replace("lamda", "lambda")
    )
