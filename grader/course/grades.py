"""`grades.csv`: a row for each student and a column for each exercise."""

from collections.abc import Iterable

from grader.course.sheets.csv_files import write_sheet
from grader.results import Result


def grades_csv(results: Iterable[Result]) -> bytes:
    results = list(results)
    ids = list(dict.fromkeys(exercise.id for result in results for exercise in result.exercises))
    header = ["student", "name", *ids, "score", "max_score", "status"]
    return write_sheet([header, *(_row(result, ids) for result in results)])


def _row(result: Result, exercise_ids: list[str]) -> list[str]:
    overridden = {change.exercise for change in result.adjustments}
    scores = {e.id: _number(e.score) for e in result.exercises if e.status != "review" or e.id in overridden}
    cells = [scores.get(name, "") for name in exercise_ids]
    return [
        result.student,
        result.name,
        *cells,
        _number(result.score),
        _number(result.max_score),
        _status(result),
    ]


def _status(result: Result) -> str:
    if result.needs_review:
        return "review"
    marks = [] if result.files else ["absent"]
    marks += sorted({change.kind for change in result.adjustments})
    return " ".join(marks) or "graded"


def _number(value: float) -> str:
    return f"{value:.4f}".rstrip("0").removesuffix(".")
