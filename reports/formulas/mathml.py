"""LaTeX as MathML, which browsers set without a script or a font from the network."""

import html
import re
from functools import lru_cache
from xml.etree.ElementTree import Element, tostring

from reports.formulas.finding import Formula

_DEEPEST = 40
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
    return tree


@lru_cache(maxsize=2048)
def formula_html(formula: Formula) -> str:
    """Not yet safe: LaTeX can ask for links and styles. What cannot be read is shown as it was written."""
    if (tree := mathml_tree(formula)) is None:
        return f"<code>{html.escape(formula.source)}</code>"
    return tostring(tree, encoding="unicode", short_empty_elements=False)
