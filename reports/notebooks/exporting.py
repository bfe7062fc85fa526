"""nbconvert's exporter, with our own small template in place of JupyterLab's, which needs scripts."""

from functools import cache
from threading import Lock
from typing import Any

from markupsafe import Markup
from nbconvert.exporters.templateexporter import TemplateExporter
from nbformat import NotebookNode

from reports.notebooks import contents
from reports.notebooks.reading import Node
from reports.pages.code import listing
from reports.pages.templating import package_text

_ONE_AT_A_TIME = Lock()


class _Cells(list[Node]):
    """nbconvert copies a notebook twice to protect it from preprocessors, and here there are none."""

    def __deepcopy__(self, memo: object) -> "_Cells":
        return self


def cells_html(cells: list[Node]) -> Markup:
    """Besides what was read, each cell has its `feedback` as HTML and its `marked` lines."""
    notebook = NotebookNode(cells=_Cells(cells), metadata={})  # type: ignore[no-untyped-call]
    with _ONE_AT_A_TIME:
        markup, _ = _exporter().from_notebook_node(notebook)
    return Markup(markup)


@cache
def _exporter() -> Any:
    filters = (listing, contents.written, contents.displayed, contents.printed)
    # With no preprocessors there is no validation, which a notebook that is slightly off would fail.
    exporter = TemplateExporter(  # type: ignore[no-untyped-call]
        raw_template=package_text("templates/cells.html"),
        template_paths=[],
        default_preprocessors=[],
        filters={function.__name__: function for function in filters},
    )
    exporter.environment.autoescape = True
    return exporter
