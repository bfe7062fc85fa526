"""An exercise's statement, written in Markdown with `$...$` and `$$...$$`, for a page or a terminal."""

import re
import shutil
import textwrap

from reports.formulas.finding import Formula, put_formulas, take_formulas
from reports.formulas.unicode import formula_text
from reports.wording.characters import visible

_WIDEST = 100
_UNBROKEN = "\N{NO-BREAK SPACE}"
_FENCED = re.compile(r"^[ \t]*```[^\n]*\n(.*?)^[ \t]*```[ \t]*$", re.DOTALL | re.MULTILINE)
_MARKUP = re.compile(r"(`[^`\n]+`|^    .*)|\*\*(?=\S)([^*]+)\*\*|^#{1,6} +|\\(\$)", re.MULTILINE)
_AROUND_DISPLAY = re.compile(r"\s*\0(.*?)\0\s*", re.DOTALL)


def statement_html(markdown: str) -> str:
    """A fragment with the formulas as MathML. HTML in the statement is shown as text."""
    from reports.pages.untrusted import markdown_html

    return markdown_html(visible(markdown), allow_html=False)


def statement_text(markdown: str, space: str = " ") -> str:
    """Plain text, not Markdown: displayed formulas and blocks of code are indented, and backticks stay.

    `space` stands for the spaces within a formula in a sentence, so that wrapping can keep it whole.
    """
    text, formulas = take_formulas(visible(markdown))
    text = _FENCED.sub(lambda block: textwrap.indent(block[1].rstrip(), "    "), text)
    text = _MARKUP.sub(lambda found: "".join(found.groups("")), text)
    text = put_formulas(text, formulas, lambda formula: _shown(formula, space))
    text = _AROUND_DISPLAY.sub(lambda found: f"\n\n{textwrap.indent(found[1], '    ')}\n\n", text)
    return visible(re.sub(r"\n{3,}", "\n\n", text).strip("\n"))


def wrapped(markdown: str) -> str:
    """As plain text that fits the terminal. Indented lines are formulas or code, and stay whole."""
    width = min(shutil.get_terminal_size().columns, _WIDEST)
    lines = []
    for line in statement_text(markdown, _UNBROKEN).split("\n"):
        indent = " " * len(item[0]) if (item := re.match(r"(-|\d+\.) ", line)) else ""
        wrapper = textwrap.TextWrapper(
            width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
        )
        lines.append(line if line.startswith("    ") else wrapper.fill(line))
    return "\n".join(lines).replace(_UNBROKEN, " ")


def _shown(formula: Formula, space: str) -> str:
    text = formula_text(formula)
    return f"\0{text}\0" if formula.display else text.replace(" ", space)
