"""A page of problems and their worked solutions, to read or to print."""

from collections.abc import Sequence

from markupsafe import Markup

from reports.pages.templating import render
from reports.statement import statement_html


def worked_page(title: str, sections: Sequence[str], language: str) -> str:
    """Each section is Markdown with formulas."""
    shown = [Markup(statement_html(section)) for section in sections]
    return render("worked.html", language, title=title, sections=shown, embedded=False)
