"""Bounds on the work that one notebook can cause, far above real use. Past them, text is shown as it is."""

import re

from reports.notebooks.reading import Node

_MOST_CELLS = 1_000
_MOST_OUTPUTS = 60
_MARKDOWN = 30_000, 150_000
"""Characters in one piece, and in the whole notebook."""
_TAGS = 6_000, 60_000
_PASTED_IMAGE = re.compile(r"data:(image/\w{1,9});base64,([\w+/=]+)")


class _Allowance:
    def __init__(self, at_once: int, in_all: int) -> None:
        self._at_once, self._left = at_once, in_all

    def take(self, amount: int) -> bool:
        if fits := amount <= min(self._at_once, self._left):
            self._left -= amount
        return fits


def within_limits(cells: list[Node]) -> list[Node]:
    """The cells to show, changed in place. Each has in `omitted` the number of outputs that it lost."""
    markdown, tags = _Allowance(*_MARKDOWN), _Allowance(*_TAGS)
    for cell in cells[:_MOST_CELLS]:
        if cell["cell_type"] == "markdown":
            _attach_pasted_images(cell)
            if not markdown.take(len(cell["source"])):
                cell["cell_type"] = "raw"
        cell["omitted"] = len(cell["outputs"][_MOST_OUTPUTS:])
        del cell["outputs"][_MOST_OUTPUTS:]
        for data in (output.get("data", {}) for output in cell["outputs"]):
            if not tags.take(data.get("text/html", "").count("<")):
                del data["text/html"]
            for kind in ("text/markdown", "text/latex"):
                if not markdown.take(len(data.get(kind, ""))):
                    data["text/plain"] = data.pop(kind)
    return cells[:_MOST_CELLS]


def _attach_pasted_images(cell: Node) -> None:
    """Colab pastes images into the text, and the Markdown parser would crawl through them."""

    def attach(image: re.Match[str]) -> str:
        name = f"pasted-{len(cell['attachments'])}"
        cell["attachments"][name] = {image[1]: image[2]}
        return f"attachment:{name}"

    cell["source"] = _PASTED_IMAGE.sub(attach, cell["source"])
