"""A written answer as HTML that is safe and of a bounded size."""

import copy
import re

from markupsafe import Markup

from reports.data import Data
from reports.pages.code import listing

_REMOTE_IMAGE = re.compile(r"!\[([^\]\n]{0,200})\]\((https?://)")


def answer_html(answer: Data) -> Markup:
    from reports.notebooks import contents  # The Markdown parser is slow to import.
    from reports.notebooks.limits import within_limits

    parts = []
    for cell in within_limits(copy.deepcopy(answer.get("cells", []))):
        if cell["cell_type"] == "markdown":
            # A page loads nothing from elsewhere, so such an image becomes a link.
            parts.append(
                contents.written(_REMOTE_IMAGE.sub(r"[↗ \1](\2", cell["source"]), cell["attachments"])
            )
        elif cell["source"].strip():
            parts.append((listing if cell["cell_type"] == "code" else contents.printed)(cell["source"]))
        for output in cell["outputs"]:
            parts.append(
                contents.displayed(output["data"]) if "data" in output else contents.printed(output["text"])
            )
    return Markup().join(Markup("<div>{}</div>").format(part) for part in parts)
