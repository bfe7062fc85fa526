"""`overrides.csv`: the scores that the instructor sets by hand."""

import math
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from grader.authoring.assignment.errors import suggestion
from grader.course.policy.adjusting import EXCUSED, is_bonus
from grader.course.record.decisions import ALL_ATTEMPTS, LAST_GRADED, Decision
from grader.course.sheets import headers
from grader.course.sheets.csv_files import Row, Sheet, plain, read_sheet, write_sheet
from grader.course.sheets.numbers import decimal_mark, read_number, write_number
from grader.decoding import read_bytes
from grader.errors import InputError
from grader.storage import write_atomically

_COLUMNS = {
    "student": headers.STUDENT,
    "exercise": ("exercise", "exercise id", "ejercicio"),
    "score": ("score", "grade", "points", "calificacion", "nota", "puntos", "puntuacion", "puntaje"),
    "comment": ("comment", "comments", "reason", "comentario", "comentarios", "motivo", "observaciones"),
    "applies_to": ("applies to",),
    "set_by": ("set by",),
    "set_at": ("set at",),
    "earlier": ("earlier",),
}
_SCOPES = {"": ALL_ATTEMPTS, "all": ALL_ATTEMPTS, "all attempts": ALL_ATTEMPTS, "last graded": LAST_GRADED}
_EXCUSED = ("ex", "excused", "exento", "exenta", "eximido", "eximida")


def read_overrides(path: Path, exercise_ids: Sequence[str]) -> tuple[list[Decision], list[str]]:
    """The decisions, and warnings."""
    sheet = _sheet(read_bytes(path), path)
    mark = decimal_mark(row["score"] for row in sheet.rows)
    found = []
    for row in sheet.rows:
        if not row["student"]:
            raise InputError(f"{row.place}: the student is missing.")
        if sheet.dialect.delimiter == "," and row["score"].isdigit() and row["comment"].isdigit():
            both = f"{row['score']},{row['comment']}"
            raise InputError(
                f"{row.place}: {both!r} may be one score, or a score and a comment. Use a point."
            )
        if plain(row["applies_to"]) not in _SCOPES:
            raise InputError(f"{row.place}: `applies_to` should be `all attempts` or `last graded`.")
        exercise = _exercise(row, exercise_ids)
        decision = Decision(
            kind="override",
            student=row["student"],
            item=exercise,
            value=override_value(row["score"], exercise, row.place, mark),
            comment=row["comment"],
            scope=_SCOPES[plain(row["applies_to"])],
            author=row["set_by"],
            stamp=row["set_at"],
        )
        found.append(decision)
    wanted = {name: _COLUMNS[name] for name in ("exercise", "score", "comment")}
    return found, sheet.oversights(path.name, wanted)


def override_value(text: str, exercise: str, place: str, mark: str | None) -> str:
    """A score, points to add or `EX`, as the record keeps it."""
    if plain(text) in _EXCUSED:
        if exercise:
            raise InputError(f"{place}: a student is excused from the whole assignment, so name no exercise.")
        return EXCUSED
    score = read_number(text, place, mark)
    if not math.isfinite(score) or not 0 <= score < 1e9:
        raise InputError(f"{place}: the score is {score:g}, and should be a number of points, 0 or more.")
    return "+" * is_bonus(text) + f"{score:.10g}"


def typed_value(text: str, exercise: str) -> str:
    """`override_value` of what was typed alone, where a point or a comma can only be decimal."""
    if plain(text) not in _EXCUSED and not re.fullmatch(r"\+?(\d+[.,]?\d*|[.,]\d+)([eE]\d)?", text.strip()):
        raise InputError(f"the score {text!r} should be a number of points, 0 or more, such as 7.5 or +1.")
    return override_value(text.strip(), exercise, f"the score {text!r}", "," if "," in text else ".")


def record_override(source: Path, path: Path, new: Decision, is_same: Callable[[str], bool]) -> list[str]:
    """Write `source` to `path` with a new last row, in place of those it replaces, and give their scores."""
    sheet = _sheet(read_bytes(source) if source.exists() else write_sheet([list(_COLUMNS)]), source)
    absent = [name for name in _COLUMNS if name not in sheet.columns]
    added = {name: len(sheet.header) + n for n, name in enumerate(absent)}
    changes = {(sheet.header_index, column): name for name, column in added.items()}
    replaced = [
        row
        for row in sheet.rows
        if is_same(row["student"])
        and _key(row["exercise"]) == _key(new.item)
        and (is_bonus(row["score"]) or not is_bonus(new.value))
    ]
    earlier = [row["score"] for row in replaced]
    mark = decimal_mark(row["score"] for row in sheet.rows) or (
        "," if sheet.dialect.delimiter == ";" else "."
    )
    # Without the apostrophe, a spreadsheet would save `+1` as `1`.
    score = (
        new.value
        if new.value == EXCUSED
        else "'+" * is_bonus(new.value) + write_number(float(new.value), mark)
    )
    scope = "all attempts" if new.scope == ALL_ATTEMPTS else "last graded"
    cells = (new.student, new.item, score, new.comment, scope, new.author, new.stamp, " ".join(earlier))
    columns = sheet.columns | added
    changes |= {(len(sheet.grid), columns[name]): cell for name, cell in zip(_COLUMNS, cells, strict=True)}
    try:
        write_atomically(path, sheet.rewritten(changes, without={row.index for row in replaced}))
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written: {error.strerror}. Is it open in a spreadsheet?"
        ) from None
    return earlier


def _sheet(content: bytes, path: Path) -> Sheet:
    sheet = read_sheet(content, str(path), _COLUMNS, ["student", "score"])
    # Were the exercise's header only misspelt, each of its scores would become a total.
    if "exercise" not in sheet.columns and sum(map(bool, map(plain, sheet.header))) > len(sheet.columns):
        raise InputError(f"{path}: no column is headed `exercise`. Add it, and leave it empty for a total.")
    return sheet


def _key(exercise: str) -> str:
    return "" if plain(exercise) == "total" else plain(exercise)


def _exercise(row: Row, exercise_ids: Sequence[str]) -> str:
    written = row["exercise"]
    known = {"": ""} | {_key(name): name for name in exercise_ids}
    if _key(written) not in known:
        advice = suggestion(written, exercise_ids)
        raise InputError(f"{row.place}: the assignment has no exercise {written!r}. {advice}")
    return known[_key(written)]
