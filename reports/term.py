"""The instructor's page about a whole term.

A term has `language`, `warnings`, `columns` and `rows`. A column has `heading`, `max_score` and `share`. A
row has `student`, `name`, `total`, `is_final` and `cells`, each with `state`, `score` and perhaps `link`.
"""

import statistics

from reports.data import Data
from reports.digest.classroom import alphabetical
from reports.pages.templating import render


def term_page(term: Data) -> str:
    return _render(term, embedded=False)


def term_fragment(term: Data) -> str:
    """As one element. Its table sorts where the page around it loads `scripts/table.js`."""
    return _render(term, embedded=True)


def _render(term: Data, embedded: bool) -> str:
    rows = sorted(term["rows"], key=alphabetical)
    totals = [row["total"] for row in rows if row["total"] is not None]
    averages = totals and (statistics.fmean(totals), statistics.median(totals))
    return render(
        "term.html", term.get("language"), term=term, rows=rows, averages=averages, embedded=embedded
    )
