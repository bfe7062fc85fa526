"""Python source, coloured and numbered.

One regular expression does it, since Pygments would take longer than all the rest of a page.
"""

import html
import keyword
import re
from functools import lru_cache

from markupsafe import Markup

from reports.wording.characters import visible

_LONGEST = 100_000
_MOST_LINES = 3_000
_TOKEN = re.compile(
    r"""(?=[#"'\w])(?:(?P<comment>#.*)"""
    r'''|(?P<string>"""(?s:.*?)(?:"""|\Z)|\'\'\'(?s:.*?)(?:\'\'\'|\Z)|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?)'''
    rf"|\b(?:(?P<keyword>(?:{'|'.join(keyword.kwlist)})\b)|(?P<number>\d[\d_.]*(?:[eE][-+]?\d+)?)))"
)


@lru_cache(maxsize=256)
def listing(source: str, marked: tuple[int, ...] = ()) -> Markup:
    """`marked` holds the numbers of the lines to point out, counted from 1."""
    text = visible(source[:_LONGEST].rstrip()) + ("\n…" if len(source) > _LONGEST else "")
    lines = _TOKEN.sub(_coloured, html.escape(text, quote=False)).split("\n")
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = ["…"]
    rows = "".join(
        f'<span class="line{" marked" if number in marked else ""}">{line}\n</span>'
        for number, line in enumerate(lines, 1)
    )
    return Markup(f'<pre class="listing">{rows}</pre>')


def _coloured(token: re.Match[str]) -> str:
    start = f'<span class="{token.lastgroup}">'
    return start + token[0].replace("\n", "</span>\n" + start) + "</span>"
