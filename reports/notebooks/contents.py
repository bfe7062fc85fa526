"""A notebook's Markdown and saved outputs, as HTML that is safe and of a bounded size."""

import base64
import re
from collections import Counter
from collections.abc import Mapping
from urllib.parse import unquote

from markupsafe import Markup

from reports.pages.untrusted import markdown_html, safe_html
from reports.wording.characters import visible

Bundle = Mapping[str, str]
"""One thing in several formats, by MIME type."""

_IMAGES = ("image/png", "image/jpeg", "image/gif", "image/webp")
_MOST_COPIES = 3
_FIRST_LINES, _LAST_LINES, _LONGEST_LINE = 30, 15, 1_000
_TERMINAL_CODE = re.compile(r"\x1b\[[0-9;?]*[@-~]")
_ATTACHED = re.compile(r' src="attachment:([^"<>]*)"')
_SHOWS_SOMETHING = re.compile(r"<img[^>]* src=|(?:^|>)\s*[^<\s]")


def written(source: str, attachments: Mapping[str, Bundle]) -> Markup:
    """A Markdown cell."""
    uses: Counter[str] = Counter()

    def address(reference: re.Match[str]) -> str:
        name = unquote(reference[1])
        uses[name] += 1
        image = attachments.get(name, {}) if uses[name] <= _MOST_COPIES else {}
        return Markup(' src="{}"').format(_image_address(image))

    return Markup(_ATTACHED.sub(address, markdown_html(source, allow_html=True)))


def displayed(data: Bundle) -> Markup:
    """The richest form that can be shown. One that is only a script gives way to the next."""
    if address := _image_address(data):
        return Markup('<div><img src="{}" alt="{}"></div>').format(address, data.get("text/plain", "")[:100])
    markup = data.get("text/html", "")
    if markup and _SHOWS_SOMETHING.search(markup := safe_html(markup)):
        return Markup(f"<div>{markup}</div>")
    if text := data.get("text/markdown") or data.get("text/latex"):
        return Markup("<div>{}</div>").format(written(text, {}))
    return printed(data.get("text/plain", ""))


def printed(text: str) -> Markup:
    """The start and the end of a long text. Of a line that rewrites itself, as progress bars do, the last."""
    lines = text.rstrip().split("\n")
    if len(lines) > _FIRST_LINES + _LAST_LINES + 1:
        lines[_FIRST_LINES:-_LAST_LINES] = ["⋮"]
    final = (line.rstrip("\r").rpartition("\r")[2] for line in lines)
    short = "\n".join(line[:_LONGEST_LINE] + "…" * (len(line) > _LONGEST_LINE) for line in final)
    plain = _TERMINAL_CODE.sub("", short)
    return Markup("<pre>{}</pre>").format(visible(plain)) if plain else Markup()


def _image_address(data: Bundle) -> str:
    if kind := next((kind for kind in _IMAGES if kind in data), None):
        return f"data:{kind};base64,{data[kind]}"
    if drawing := data.get("image/svg+xml"):
        # As an image, an SVG runs no script and loads nothing. An attached one is encoded already.
        encoded = base64.b64encode(drawing.encode()).decode() if "<" in drawing else drawing
        return f"data:image/svg+xml;base64,{encoded}"
    return ""
