"""Other people's Markdown and HTML, reduced to what can neither run nor load anything."""

import html
import re
from functools import cache, lru_cache

import nh3
from markdown_it import MarkdownIt

from reports.formulas.finding import put_formulas, take_formulas
from reports.formulas.mathml import formula_html

_MATH_TAGS = {
    *("math", "mrow", "mi", "mn", "mo", "mtext", "mspace", "mstyle", "mpadded", "mphantom", "menclose"),
    *("mfrac", "msqrt", "mroot", "msub", "msup", "msubsup", "munder", "mover", "munderover"),
    *("mtable", "mtr", "mtd"),
}
_MATH_ATTRIBUTES = {
    *(
        "display",
        "displaystyle",
        "scriptlevel",
        "mathvariant",
        "stretchy",
        "fence",
        "form",
        "accent",
        "width",
    ),
    *("lspace", "rspace", "minsize", "maxsize", "movablelimits", "linethickness", "columnalign", "linebreak"),
}
_IMAGE = re.compile(r"data:image/(png|jpeg|gif|webp|svg\+xml);base64,|attachment:")
_LINK = re.compile(r"https?://|mailto:", re.IGNORECASE)
_CODE_BLOCK = re.compile(r"<pre><code>[^<]*")


def safe_html(markup: str) -> str:
    """No class, id or style survives either, so nothing can pass for the grader's own words."""
    return _cleaner().clean(markup)


@lru_cache(maxsize=512)
def markdown_html(markdown: str, allow_html: bool) -> str:
    """Cached, because a class's notebooks share the handout's cells."""
    text, formulas = take_formulas(markdown)
    markup = _parser(allow_html).render(text)
    # Only the parser can tell an indented block of code, in which a dollar sign starts no formula.
    markup = _CODE_BLOCK.sub(
        lambda code: put_formulas(code[0], formulas, lambda f: html.escape(f.source)), markup
    )
    return safe_html(put_formulas(markup, formulas, formula_html))


@cache
def _parser(allow_html: bool) -> MarkdownIt:
    return MarkdownIt("commonmark", {"html": allow_html}).enable(["table", "strikethrough"])


@cache
def _cleaner() -> nh3.Cleaner:
    return nh3.Cleaner(
        tags=(nh3.ALLOWED_TAGS - {"area", "map", "aside", "header", "footer", "nav"}) | _MATH_TAGS,
        clean_content_tags={"script", "style", "svg", "button", "iframe", "noscript", "template", "title"},
        attributes={
            **dict.fromkeys(_MATH_TAGS, _MATH_ATTRIBUTES),
            **{tag: {"colspan", "rowspan"} for tag in ("td", "th")},
            **{"a": {"href"}, "img": {"src", "alt", "width"}, "ol": {"start"}},
        },
        attribute_filter=_allowed_value,
        url_schemes={"http", "https", "mailto", "data", "attachment"},
    )


def _allowed_value(_tag: str, attribute: str, value: str) -> str | None:
    pattern = {"src": _IMAGE, "href": _LINK}.get(attribute)
    return value if pattern is None or pattern.match(value) else None
