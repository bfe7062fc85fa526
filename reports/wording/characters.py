"""Users' text made safe to show: no control codes, and nothing that the console cannot encode."""

import re
import unicodedata

_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
_INVISIBLE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_CODE = re.compile(r"`([^`\n]+)`")
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴-⁹⁺⁻ⁿⁱᵏʲᵐᵀ]+")
_SUBSCRIPTS = re.compile("[₀-₉₊₋ₐ-ₜᵢⱼᵣᵤᵥ]+")
_SPELLINGS = {
    **{"∇": "grad ", "‖": "||", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "−": "-", "–": "-", "—": "-"},
    **{"·": "*", "⋅": "*", "×": "x", "→": "->", "←": "<-", "∞": "inf", "√": "sqrt", "∑": "sum", "∈": "in"},
    **{"⟨": "<", "⟩": ">", "“": '"', "”": '"', "«": '"', "»": '"', "’": "'", "‘": "'", "′": "'", "⊤": "T"},
    **{"∂": "d", "±": "+-", "∗": "*", "⋆": "*", "⁄": "/", "•": "-", "¿": "", "¡": "", "λ": "lambda"},
    **{"\u0304": "_bar", "\u0302": "_hat", "\u0303": "_tilde"},
}


def visible(text: str) -> str:
    """Control codes are spelt out, as `\\x07`. Line ends and tabs stay, and colour codes go."""
    if text.isprintable():
        return text
    text = _COLOUR_CODE.sub("", text.replace("\r\n", "\n"))
    return _INVISIBLE.sub(lambda found: ascii(found[0])[1:-1], text)


def one_line(text: str) -> str:
    return " ".join(visible(text).split())


def split_code(text: str) -> list[str]:
    """Prose at the even places, and what stood between backticks at the odd ones."""
    return _CODE.split(visible(text))


def can_encode(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except (UnicodeError, LookupError):
        return False
    return True


def spelt_for(text: str, encoding: str) -> str:
    """`‖∇f(xₖ)‖ ≤ α` becomes `||grad f(x_k)|| <= alpha` where the encoding lacks those signs."""
    if can_encode(text, encoding):
        return text

    def level(sign: str, run: str) -> str:
        if can_encode(run, encoding):
            return run
        flat = unicodedata.normalize("NFKC", run)
        return sign + (flat if len(flat) == 1 else f"({flat})")

    text = _SUPERSCRIPTS.sub(lambda run: level("^", run[0]), text)
    text = _SUBSCRIPTS.sub(lambda run: level("_", run[0]), text)
    return "".join(c if c.isascii() or can_encode(c, encoding) else _spelling(c) for c in text)


def _spelling(character: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    name = unicodedata.name(character, "").removesuffix(" SYMBOL").split()
    if name[:1] == ["GREEK"]:
        return name[-1].title() if "CAPITAL" in name else name[-1].lower()
    parts = unicodedata.normalize("NFKD", character)
    return "".join(c if c.isascii() else "-" * (c == "−") for c in parts) or "?"
