"""The text of a web page or an office document, line by line as its reader sees it."""

from html.parser import HTMLParser

_LINE_ENDING = frozenset(
    {"p", "div", "pre", "li", "tr", "blockquote", "h1", "h2", "h3", "h4", "h5", "h6", "w:p", "text:p"}
)
_BREAKS = frozenset({"br", "w:br", "text:line-break"})
_SPACES = {"w:tab": "\t", "text:tab": "\t", "text:s": " "}
_UNSEEN = ("script", "style", "title")


def visible_text(markup: str) -> str:
    reader = _Reader()
    try:
        reader.feed(markup)
        # Unlike `close`, this takes linear time over tags that never end.
        reader.feed("<br>")
    except AssertionError:  # How the parser refuses an unknown declaration.
        pass
    return "".join(reader.pieces).replace("\xa0", " ")


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._after_line_end = True
        self._is_unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_unseen = tag in _UNSEEN
        if tag in _BREAKS:
            self.pieces.append("\n")
            self._after_line_end = True
        elif tag in _SPACES:
            self.pieces.append(_SPACES[tag])
        elif tag in _LINE_ENDING:
            self._end_line()

    def handle_endtag(self, tag: str) -> None:
        self._is_unseen = False
        if tag in _LINE_ENDING:
            self._end_line()

    def handle_data(self, data: str) -> None:
        if self._after_line_end:
            # An editor follows such a tag with a line end of its own.
            data = data.removeprefix("\n")
        if data and not self._is_unseen:
            self.pieces.append(data)
            self._after_line_end = False

    def _end_line(self) -> None:
        if self.pieces and not self.pieces[-1].endswith("\n"):
            self.pieces.append("\n")
        self._after_line_end = True
