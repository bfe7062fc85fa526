"""`grades.csv`: a row for each student and a column for each exercise."""

from collections.abc import Container, Sequence

from grader.course.gradebook import Standing
from grader.course.sheets.csv_files import write_sheet
from grader.results import Result


def grades_csv(standings: Sequence[Standing]) -> bytes:
    pending = {each.student.id for each in standings if each.is_pending}
    extended = {each.student.id for each in standings if each.has_time_left}
    return results_csv([each.result for each in standings], pending, extended)


def results_csv(
    results: Sequence[Result], pending: Container[str] = (), extended: Container[str] = ()
) -> bytes:
    ids = list(dict.fromkeys(exercise.id for result in results for exercise in result.exercises))
    header = ["student", "name", *ids, "score", "max_score", "status"]
    return write_sheet(
        [header, *(_row(r, ids, r.student in pending, r.student in extended) for r in results)]
    )


def _row(result: Result, exercise_ids: list[str], is_pending: bool, is_extended: bool) -> list[str]:
    settled = {change.exercise for change in result.adjustments if change.kind == "override"}
    scores = {
        e.id: as_cell(e.score)
        for e in result.exercises
        if e.id in settled or not (e.status == "review" or is_pending)
    }
    cells = [scores.get(name, "") for name in exercise_ids]
    marks = ["absent"] * (not result.files) + ["extension"] * is_extended
    marks += sorted({"override" if change.kind == "bonus" else change.kind for change in result.adjustments})
    status = "review" if result.needs_review or is_pending else " ".join(marks) or "graded"
    return [result.student, result.name, *cells, as_cell(result.score), as_cell(result.max_score), status]


def as_cell(value: float) -> str:
    return f"{value:.4f}".rstrip("0").removesuffix(".")
