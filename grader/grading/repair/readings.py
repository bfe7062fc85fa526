"""The search in work that may have been misread: it is not known which function is meant, or how to call it.

A small edit after which one reading passes every case speaks for that reading, and marks a line.
"""

from collections.abc import Iterable

from grader.grading.evaluation import Evaluation
from grader.grading.repair.judge import Evaluate
from grader.grading.repair.search import Search, likeness_to_the_method, search

_MOST_SURVEYED, _MOST_SEARCHED = 12, 2


def search_readings(readings: Iterable[Evaluation], evaluate: Evaluate) -> tuple[Evaluation, Search] | None:
    """Among those that compute some of the reference's values, the ones that compute most."""
    ran = [
        reading
        for reading in readings
        if (runs := reading.match.runs) and not (runs.doubt or reading.is_right or reading.other_method)
    ]
    alike = [(likeness_to_the_method(reading, evaluate), reading) for reading in ran[:_MOST_SURVEYED]]
    for likeness, reading in sorted(alike, key=lambda pair: -pair[0])[:_MOST_SEARCHED]:
        if likeness and (found := search(reading, evaluate, is_a_guess=True)).steps:
            return reading, found
    return None
