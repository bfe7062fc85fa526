"""`overrides.csv`: the scores that the instructor sets by hand."""

import math
from collections.abc import Sequence
from pathlib import Path

from grader.authoring.assignment.errors import suggestion
from grader.course.adjusting import Override
from grader.course.sheets import headers
from grader.course.sheets.csv_files import Row, Sheet, plain, read_sheet, write_sheet
from grader.course.sheets.numbers import decimal_mark, read_number, write_number
from grader.decoding import read_bytes
from grader.errors import InputError
from grader.storage import write_atomically

OVERRIDES_FILE = "overrides.csv"

_COLUMNS = {
    "student": headers.STUDENT,
    "exercise": ("exercise", "exercise id", "ejercicio"),
    "score": ("score", "grade", "points", "calificacion", "nota", "puntos", "puntuacion", "puntaje"),
    "comment": ("comment", "comments", "reason", "comentario", "comentarios", "motivo", "observaciones"),
}


def read_overrides(path: Path, exercise_ids: Sequence[str]) -> list[Override]:
    sheet = _sheet(read_bytes(path), path)
    mark = decimal_mark(row["score"] for row in sheet.rows)
    overrides: dict[tuple[str, str | None], Override] = {}
    for row in sheet.rows:
        if not row["student"]:
            raise InputError(f"{row.place}: the student is missing.")
        if sheet.dialect.delimiter == "," and row["score"].isdigit() and row["comment"].isdigit():
            both = f"{row['score']},{row['comment']}"
            raise InputError(
                f"{row.place}: {both!r} may be one score, or a score and a comment. Use a point."
            )
        score = read_number(row["score"], row.place, mark)
        _require_score(score, row.place)
        override = Override(row["student"], _exercise(row, exercise_ids), score, row["comment"])
        if overrides.setdefault((override.student, override.exercise), override) != override:
            what = override.exercise or "the total"
            raise InputError(
                f"{row.place}: {override.student!r} already has an override of {what}. Keep one."
            )
    return list(overrides.values())


def record_override(path: Path, student: str, exercise: str | None, score: float, comment: str) -> None:
    """Add a row, or replace the one for this student and exercise. The file keeps its dialect."""
    _require_score(score, str(path))
    if not student.strip():
        raise InputError(f"{path}: an override needs a student.")
    sheet = _sheet(read_bytes(path) if path.exists() else write_sheet([list(_COLUMNS)]), path)
    absent = [name for name in _COLUMNS if name not in sheet.columns]
    added = {name: len(sheet.header) + n for n, name in enumerate(absent)}
    changes = {(sheet.header_index, column): name for name, column in added.items()}

    mark = decimal_mark(row["score"] for row in sheet.rows) or (
        "," if sheet.dialect.delimiter == ";" else "."
    )
    cells = dict(zip(_COLUMNS, (student, exercise or "", write_number(score, mark), comment), strict=True))
    same = [
        row.index
        for row in sheet.rows
        if row["student"] == student.strip() and _key(row["exercise"]) == _key(exercise or "")
    ]
    for index in same or [len(sheet.grid)]:
        changes |= {(index, column): cells[name] for name, column in (sheet.columns | added).items()}
    try:
        write_atomically(path, sheet.rewritten(changes))
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written: {error.strerror}. Is it open in a spreadsheet?"
        ) from None


def _sheet(content: bytes, path: Path) -> Sheet:
    sheet = read_sheet(content, str(path), _COLUMNS, ["student", "score"])
    # Were the exercise's header only misspelt, each of its scores would become a total.
    if "exercise" not in sheet.columns and sum(map(bool, map(plain, sheet.header))) > len(sheet.columns):
        raise InputError(f"{path}: no column is headed `exercise`. Add it, and leave it empty for a total.")
    return sheet


def _require_score(score: float, place: str) -> None:
    if not math.isfinite(score) or score < 0:
        raise InputError(f"{place}: the score is {score:g}, and should be a number of points, 0 or more.")


def _key(exercise: str) -> str:
    return "" if plain(exercise) == "total" else plain(exercise)


def _exercise(row: Row, exercise_ids: Sequence[str]) -> str | None:
    written = row["exercise"]
    known = {"": None} | {_key(name): name for name in exercise_ids}
    if _key(written) not in known:
        advice = suggestion(written, exercise_ids)
        raise InputError(f"{row.place}: the assignment has no exercise {written!r}. {advice}")
    return known[_key(written)]
