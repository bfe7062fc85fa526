"""One answer as its marker reads it: what was written or coded, and then what the grader made of it."""

from reports.data import Data
from reports.pages.templating import render


def answer_fragment(exercise: Data, language: str) -> str:
    """One element, to go inside another page."""
    return render("answer.html", language, exercise=exercise, embedded=True)
