"""One student's report, as HTML that needs no script and no network."""

from reports.data import Data
from reports.digest.student import said_once
from reports.pages.templating import render


def student_page(result: Data) -> str:
    return render("student.html", result.get("language"), result=said_once(result), embedded=False)


def student_fragment(result: Data) -> str:
    """The report as one element, for a notebook's cell or another page. Its styles reach nothing else."""
    return render("student.html", result.get("language"), result=said_once(result), embedded=True)
