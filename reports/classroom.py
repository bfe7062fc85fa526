"""The instructor's page about a whole class.

An overview has `title`, `language`, `results`, `similar` and `warnings`. Each result has an extra
`needs_review`, may have `team` and `has_time_left`, and may lack its plots, checks,
cases, KKT rows and source.
"""

from collections.abc import Callable
from urllib.parse import quote

from markupsafe import Markup

from reports.data import Data
from reports.digest.classroom import ClassDigest
from reports.pages.templating import render
from reports.wording.characters import one_line

Link = Callable[[str], str]
"""From a student's id to the address of their report."""


def _report_beside(student: str) -> str:
    return f"students/{quote(student, safe='', errors='replace')}/report.html"


def class_page(overview: Data, link: Link = _report_beside) -> str:
    return _render(overview, link, embedded=False)


def class_fragment(overview: Data, link: Link = _report_beside) -> str:
    """The page as one element, to go inside another. Its styles reach nothing else."""
    return _render(overview, link, embedded=True)


def _render(overview: Data, link: Link, embedded: bool) -> str:
    digest = ClassDigest(overview)
    anchor = Markup('<a href="{}">{}</a>')
    links = {student: anchor.format(link(student), one_line(name)) for student, name in digest.names.items()}
    title, language = overview.get("title", ""), overview.get("language")
    return render("class.html", language, title=title, digest=digest, links=links, embedded=embedded)
