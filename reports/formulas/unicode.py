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
            return f"{_grouped(_text(above), '[ /]')}/{_grouped(_text(below), _SEVERAL)}"
        case "msqrt", parts:
            return "√" + _grouped(_row(parts), _SEVERAL)
        case "mroot", [base, index]:
            return f"{_grouped(_text(base), _SEVERAL)}^(1/{_text(index)})"
        case "mover", [base, accent] if accent.text in _ACCENTS:
            return _text(base) + _ACCENTS[accent.text]
        case "msub" | "munder", [base, low]:
            return _text(base) + _script(low, "_", _LOWERED)
        case "msup" | "mover", [base, high]:
            return _text(base) + _script(high, "^", _RAISED)
        case "msubsup" | "munderover", [base, low, high]:
            return _text(base) + _script(low, "_", _LOWERED) + _script(high, "^", _RAISED)
        case "mtable", rows:
            return _table(rows)
        case _, []:
            return (node.text or "").replace("\xa0", " ").replace("∥", "‖")
        case _, parts:
            return _row(parts)


def _row(parts: list[Element]) -> str:
    line = ""
    for index, part in enumerate(parts):
        text = _text(part)
        base = part[0] if part.tag.startswith(("msub", "msup", "munder")) and len(part) else part
        name = base.text or ""
        before = line.rstrip()
        follows_operand = bool(before) and before[-1] not in {*"([{⟨,;/", *_RELATIONS, *_OPERATIONS}
        after = _text(parts[index + 1])[:1] if index + 1 < len(parts) and len(parts[index + 1]) == 0 else "x"
        if text in _RELATIONS or (text in _OPERATIONS and follows_operand):
            text = ("" if line.endswith(":") else " ") + text + " "
        elif text in (",", ";"):
            text += " "
        elif text == ":":
            text = " :" if after == "=" else " : "
        elif name in _LARGE or (base.tag in ("mo", "mi") and len(name) > 1 and name[0].isalpha()):
            opens = base is part and (after in "([{" or _is_fenced(parts[index + 1 : index + 2]))
            text = " " * follows_operand + text + " " * (not opens)
        elif (
            part.tag == "mfrac"
            and index + 1 < len(parts)
            and after not in {*")]},;.", *_RELATIONS, *_OPERATIONS}
        ):
            text = "½" if text == "1/2" else f"({text})"
        elif re.search(r"[_^]\w+$", line) and text[:1].isalpha():
            text = " " + text
        line += text.removeprefix(" ") if line.endswith(" ") else text
    return line


def _is_fenced(parts: list[Element]) -> bool:
    return any(part.tag == "mrow" and len(part) and part[0].text in ("(", "[", "{") for part in parts)


_SEVERAL = r"[\w)|‖][A-Za-zα-ωΑ-Ω(‖∇√]|[a-zα-ω]\(|[ /]|[ᵀ]."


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
