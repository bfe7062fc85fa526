"""LaTeX as a line of Unicode, such as `xₖ₊₁ = xₖ − α∇f(xₖ)`. It is read off the MathML tree."""

import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element

from reports.formulas.finding import Formula
from reports.formulas.mathml import mathml_tree

_LOWERED = dict(zip("0123456789+−=()aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", strict=True))
_RAISED = dict(zip("0123456789+−()ijkmnT⊤⊺′″*∗⋆†", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁱʲᵏᵐⁿᵀᵀᵀ′″***†", strict=True))
_ACCENTS = {"¯": "\u0304", "―": "\u0304", "^": "\u0302", "~": "\u0303", "˙": "\u0307", "→": "\u20d7"}
_RELATIONS = {*"=<>≤≥⩽⩾≠≈≡∼∈∉⊂⊆→←⇒⇔⟹⟺↦≻≺⪰⪯≽≼∣≔∝", ":="}
_OPERATIONS = set("+−±∓×∪∩∘⊙⊗")
_LARGE = set("∑∏∫")
_BEFORE_OPERAND = {*"([{⟨,;/", *_RELATIONS, *_OPERATIONS}
_AFTER_OPERAND = {"", *" )]}⟩,;./", *_RELATIONS, *_OPERATIONS}
_PRODUCT = r"[\w)|‖][A-Za-zα-ωΑ-Ω(‖∇√]|[ /]"
_GROUP = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|‖[^‖]*‖|\|[^|]*\||⟨[^⟨⟩]*⟩")


def formula_text(formula: Formula) -> str:
    """LaTeX that cannot be read is shown as it was written."""
    if (tree := mathml_tree(formula)) is None:
        return formula.source
    return "\n".join(line.strip() for line in _text(tree).split("\n"))


def _text(node: Element) -> str:
    match node.tag, list(node):
        case "mspace", _:
            width = node.get("width", "")
            if node.get("linebreak"):
                return "\n"
            return "" if width.startswith(("-", "negative")) else "   " if width in ("1em", "2em") else " "
        case "mphantom", _:
            return ""
        case "mfrac", [above, below]:
            return f"{_grouped(_text(above), '[ /]')}/{_grouped(_text(below), _PRODUCT)}"
        case "msqrt", parts:
            return "√" + _grouped(_row(parts), _PRODUCT)
        case "mroot", [base, index]:
            return f"{_grouped(_text(base), _PRODUCT)}^(1/{_text(index)})"
        case "mover", [base, accent] if accent.text in _ACCENTS:
            return _text(base) + _ACCENTS[accent.text]
        case "msub" | "munder", [base, low]:
            return _text(base) + _script(low, "_", _LOWERED)
        case "msup" | "mover", [base, high]:
            raised = f"({_text(base)})" if base.tag == "mfrac" else _text(base)
            return raised + _script(high, "^", _RAISED)
        case "msubsup" | "munderover", [base, low, high]:
            return _text(base) + _script(low, "_", _LOWERED) + _script(high, "^", _RAISED)
        case "mtable", rows:
            return _table(rows)
        case _, []:
            return (node.text or "").replace("\xa0", " ").replace("∥", "‖")
        case _, parts:
            return _row(parts)


def _row(parts: list[Element]) -> str:
    texts = [_text(part) for part in parts]
    line = ""
    for part, text, following in zip(parts, texts, [*texts[1:], ""], strict=False):
        text = _spaced(part, text, line, following[:1])
        line += text.removeprefix(" ") if line.endswith(" ") else text
    return line


def _spaced(part: Element, text: str, before: str, after: str) -> str:
    """With the spaces and brackets that its neighbours call for."""
    follows_operand = bool(before.strip()) and before.rstrip()[-1] not in _BEFORE_OPERAND
    while part.tag in ("mstyle", "mrow") and len(part) == 1:
        part = part[0]
    base = part[0] if part.tag.startswith(("msub", "msup", "munder")) and len(part) else part
    name = base.text or ""
    if text in _RELATIONS or (text in _OPERATIONS and follows_operand):
        return " " * (not before.endswith(":")) + text + " "
    if text in (",", ";"):
        return text + " "
    if text == ":":
        return " :" if after == "=" else " : "
    if name in _LARGE or (base.tag in ("mo", "mi") and len(name) > 1 and name[0].isalpha()):
        tight = after in _AFTER_OPERAND or (after in "([{" and text.replace(name, "")[:1] != "_")
        return " " * follows_operand + text + " " * (name in _LARGE or not tight)
    if part.tag == "mfrac" and (follows_operand or after not in _AFTER_OPERAND):
        text = "½" if text == "1/2" else f"({text})"
    return " " + text if re.search(r"[_^]\w+$", before[-20:]) and text[:1].isalnum() else text


def _grouped(text: str, compound: str) -> str:
    """In brackets, if it is compound outside of those that it has."""
    outline, count = text.strip(), 1
    while count:
        outline, count = _GROUP.subn("x", outline)
    return f"({text.strip()})" if re.search(compound, outline) else text.strip()


def _script(node: Element, sign: str, small: dict[str, str]) -> str:
    text = _text(node).strip()
    tight = text.replace(" ", "")
    if all(character in small for character in tight) and not re.fullmatch("[a-z]{3,}", tight):
        return "".join(small[character] for character in tight)
    return sign + (text if re.fullmatch(r"\w+|.", text) else f"({text})")


def _table(rows: Iterable[Element]) -> str:
    cells = [[_text(cell).strip() for cell in row] for row in rows]
    aligned = all(len(row) < 2 or row[1][:1] in _RELATIONS or not row[0] for row in cells)
    if aligned and any(len(row) > 1 for row in cells):
        return "\n".join(" ".join(row).strip() for row in cells)
    return "; ".join(", ".join(cell.rstrip(",") for cell in row if cell) for row in cells)
