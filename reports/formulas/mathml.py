"""LaTeX as MathML, which browsers set without a script or a font from the network."""

import html
import re
from functools import lru_cache
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

from reports.formulas.breaking import allow_breaks
from reports.formulas.finding import Formula

_DEEPEST = 40
_BEFORE_A_SIGN = set("=<>≤≥≈,;([{·⋅")
_DEFINITION = re.compile(r"\\(def|let|(re)?new(command|environment))(?![a-zA-Z])")
_NUMBERING = re.compile(r"\\(label|tag)\{[^{}]*\}|\\nonumber|\\(begin|end)\{equation\*?\}")
_ALIGNED = re.compile(r"\\(begin|end)\{(?:aligned|align|eqnarray|gathered|gather|split)\*?\}")


def mathml_tree(formula: Formula) -> Element | None:
    """None for LaTeX that cannot be read, and for macros, which could expand without end."""
    from latex2mathml.converter import convert_to_element

    if _DEFINITION.search(formula.latex):
        return None
    latex = _ALIGNED.sub(r"\\\1{align*}", _NUMBERING.sub("", formula.latex))
    try:
        tree = convert_to_element(latex, display="block" if formula.display else "inline")
    except Exception:  # It has a dozen error classes with no common base, and lets built-in ones through.
        return None
    level = [tree]
    for _ in range(_DEEPEST):
        level = [child for element in level for child in element]
    if level:
        return None
    for element in tree.iter():
        # It writes character references into the text, and counts on output that is not escaped.
        element.text = html.unescape(element.text or "")
        if element.tag == "mtext":
            element.text = re.sub(r"\\([_%&#$])", r"\1", element.text)
        elif unknown := re.fullmatch(r"\\([a-zA-Z]+)", element.text):
            # Commands that it lacks, such as \arg and \argmin, are nearly always names of operators.
            element.tag, element.text = "mo", unknown[1]
    for row in tree.iter("mrow"):
        _mark_signs(row)
    return tree


def _mark_signs(row: Element) -> None:
    """A browser spaces every minus in the middle of a row as a subtraction, even that of `x = -1`."""
    items = [item for item in row if (item.text or "").strip() or len(item)]
    for before, item in pairwise(items):
        if item.text == "−" and before.text in _BEFORE_A_SIGN:
            item.set("form", "prefix")


@lru_cache(maxsize=2048)
def formula_html(formula: Formula) -> str:
    """Not yet safe: LaTeX can ask for links and styles. What cannot be read is shown as it was written."""
    if (tree := mathml_tree(formula)) is None:
        return f"<code>{html.escape(formula.source)}</code>"
    allow_breaks(tree)
    return tostring(tree, encoding="unicode", short_empty_elements=False)
