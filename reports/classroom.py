"""The instructor's pages about a whole class.

An overview has `title`, `language`, `results`, `similar` and `warnings`. Each result has an extra
`needs_review`, may have `team`, `has_time_left`, `is_queued` and `extended_until`, and may lack its plots,
checks, cases, KKT rows and source, or be its `Entry`. An overview may also have `groups`, which stand for
the pairs in `similar`. A group may have `sources`: for each exercise, the code of some of its students.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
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
    return _render(overview, link, None, embedded=False)


def class_fragment(
    overview: Data, link: Link = _report_beside, compare: Callable[[Data], str] | None = None
) -> str:
    """The page as one element, to go inside another. Its styles reach nothing else.

    Its table sorts where that page loads `scripts/table.js`. `compare` gives the address of a group's code.
    """
    return _render(overview, link, compare, embedded=True)


def comparison_fragment(group: Data, names: Mapping[str, str], language: str, link: Link) -> str:
    """A group's `sources`, side by side."""
    links = {student: _anchor(link(student), name) for student, name in names.items()}
    return render("comparison.html", language, group=group, links=links, embedded=True)


def _render(overview: Data, link: Link, compare: Callable[[Data], str] | None, embedded: bool) -> str:
    digest = ClassDigest(overview)
    links = {student: _anchor(link(student), name) for student, name in digest.names.items()}
    values = {"title": overview.get("title", ""), "digest": digest, "links": links, "compare": compare}
    return render("class.html", overview.get("language"), **values, embedded=embedded)


@lru_cache(maxsize=10_000)
def _anchor(address: str, name: str) -> Markup:
    return Markup('<a href="{}">{}</a>').format(address, one_line(name))
