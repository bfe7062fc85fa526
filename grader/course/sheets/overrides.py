"""`overrides.csv`: the scores that the instructor sets by hand."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from grader.authoring.assignment.errors import suggestion
from grader.course.policy.adjusting import BY_RUBRIC, EXCUSED, is_bonus
from grader.course.record.decisions import ALL_ATTEMPTS, LAST_GRADED, Decision
from grader.course.sheets import headers
from grader.course.sheets.csv_files import Row, Sheet, plain, read_sheet, write_sheet
from grader.course.sheets.numbers import decimal_mark, read_number, write_number
from grader.decoding import read_bytes
from grader.errors import InputError
from grader.library_messages import os_reason
from grader.results import RubricItem, rubric_score
from grader.storage import write_atomically
from grader.text import all_of, tr

_COLUMNS = {
    "student": headers.STUDENT,
    "exercise": ("exercise", "exercise id", "ejercicio"),
    "score": ("score", "grade", "points", "calificacion", "nota", "puntos", "puntuacion", "puntaje"),
    "comment": ("comment", "comments", "reason", "comentario", "comentarios", "motivo", "observaciones"),
    "applies_to": ("applies to",),
    "set_by": ("set by",),
    "set_at": ("set at",),
    "earlier": ("earlier",),
    "rubric": ("rubric", "rubric items", "rubrica"),
}
_SCOPES = {"": ALL_ATTEMPTS, "all": ALL_ATTEMPTS, "all attempts": ALL_ATTEMPTS, "last graded": LAST_GRADED}
_EXCUSED = ("ex", "excused", "exento", "exenta", "eximido", "eximida")
NO_ITEM = "none"


def read_overrides(
    path: Path, exercise_ids: Sequence[str], rubrics: Mapping[str, Sequence[RubricItem]] | None = None
) -> tuple[list[Decision], list[str]]:
    """The decisions, and warnings."""
    sheet = _sheet(read_bytes(path), path)
    mark = decimal_mark(row["score"] for row in sheet.rows)
    found = []
    for row in sheet.rows:
        if not row["student"]:
            raise InputError(
                tr(f"{row.place}: the student is missing.", f"{row.place}: falta el estudiante.")
            )
        if sheet.dialect.delimiter == "," and row["score"].isdigit() and row["comment"].isdigit():
            both = f"{row['score']},{row['comment']}"
            raise InputError(
                tr(
                    f"{row.place}: {both!r} may be one score, or a score and a comment. Use a point.",
                    f"{row.place}: {both!r} puede ser una puntuación, o una puntuación y un comentario. Usa "
                    "punto decimal.",
                )
            )
        if plain(row["applies_to"]) not in _SCOPES:
            raise InputError(
                tr(
                    f"{row.place}: `applies_to` should be `all attempts` or `last graded`.",
                    f"{row.place}: `applies_to` debe ser `all attempts` (todos los intentos) o `last "
                    "graded` (el último calificado).",
                )
            )
        exercise = _exercise(row, exercise_ids)
        if row["rubric"] and (row["score"] or not exercise):
            raise InputError(
                tr(
                    f"{row.place}: a row with items of a `rubric` needs an exercise, and no score.",
                    f"{row.place}: una fila con criterios en `rubric` necesita un ejercicio, y no lleva "
                    "puntuación.",
                )
            )
        decision = Decision(
            kind="override",
            student=row["student"],
            item=exercise,
            value=BY_RUBRIC if row["rubric"] else override_value(row["score"], exercise, row.place, mark),
            rubric=item_ids([row["rubric"]], (rubrics or {}).get(exercise, ())),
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
            raise InputError(
                tr(
                    f"{place}: a student is excused from the whole assignment, so name no exercise.",
                    f"{place}: la exención es de toda la tarea, así que no indiques un ejercicio.",
                )
            )
        return EXCUSED
    score = read_number(text, place, mark)
    if not math.isfinite(score) or not 0 <= score < 1e9:
        raise InputError(
            tr(
                f"{place}: the score is {score:g}, and should be a number of points, 0 or more.",
                f"{place}: la puntuación es {score:g}, y debe ser un número de puntos, 0 o más.",
            )
        )
    return "+" * is_bonus(text) + f"{score:.10g}"


def item_ids(lists: Iterable[str], rubric: Sequence[RubricItem]) -> tuple[str, ...]:
    """Sorted. Each text is an item's own, or lists ids or numbers. A word that is none of these is kept."""
    known = {plain(item.text): item.id for item in rubric}
    known |= {plain(name): item.id for n, item in enumerate(rubric, 1) for name in (str(n), item.id)}
    # A spreadsheet may save the list `1,2` as the number 1.2.
    words = (w for text in lists for w in ([text] if plain(text) in known else re.split(r"[\s,;.+]+", text)))
    return tuple(sorted({known.get(plain(word), word) for word in words if plain(word) not in ("", NO_ITEM)}))


def rubric_faults(rubric: Sequence[RubricItem], points: float) -> Iterator[str]:
    """Marks an answer with each item, by every name that it has, and with all that earn points."""
    for number, item in enumerate(rubric, 1):
        for name in (str(number), item.id, item.text):
            if (meant := item_ids([name], rubric)) != (item.id,):
                given = all_of(meant) or tr("nothing", "un resultado vacío")
                yield tr(
                    f"`--item {name!r}` would give {given}, and not item {number}",
                    f"`--item {name!r}` daría {given}, y no el criterio {number}",
                )
    best = rubric_score(item.model_copy(update={"applies": item.points > 0}) for item in rubric)
    if rubric and not math.isclose(best, points):
        yield tr(
            f"the best answer earns {best:g} of {points:g} points",
            f"la mejor respuesta obtiene {best:g} de {points:g} puntos",
        )


def typed_value(text: str, exercise: str) -> str:
    """`override_value` of what was typed alone, where a point or a comma can only be decimal."""
    if plain(text) not in _EXCUSED and not re.fullmatch(r"\+?(\d+[.,]?\d*|[.,]\d+)([eE]\d)?", text.strip()):
        raise InputError(
            tr(
                f"the score {text!r} should be a number of points, 0 or more, such as 7.5 or +1.",
                f"la puntuación {text!r} debe ser un número de puntos, 0 o más, como 7.5 o +1.",
            )
        )
    return override_value(
        text.strip(),
        exercise,
        tr(f"the score {text!r}", f"la puntuación {text!r}"),
        "," if "," in text else ".",
    )


def record_override(source: Path, path: Path, new: Decision, is_same: Callable[[str], bool]) -> list[str]:
    """Write `source` to `path` with a new last row, in place of those it replaces, and give their scores."""
    sheet = _sheet(read_bytes(source) if source.exists() else write_sheet([list(_COLUMNS)[:-1]]), source)
    replaced = [
        row
        for row in sheet.rows
        if is_same(row["student"])
        and _key(row["exercise"]) == _key(new.item)
        and (is_bonus(row["score"]) or not is_bonus(new.value))
    ]
    earlier = [row["score"] or row["rubric"] for row in replaced]
    mark = decimal_mark(row["score"] for row in sheet.rows) or (
        "," if sheet.dialect.delimiter == ";" else "."
    )
    scope = "all attempts" if new.scope == ALL_ATTEMPTS else "last graded"
    values = (
        new.student,
        new.item,
        _score(new, mark),
        new.comment,
        scope,
        new.author,
        new.stamp,
        " ".join(earlier),
    )
    cells = dict(zip(_COLUMNS, values, strict=False))
    if new.value == BY_RUBRIC:
        cells["rubric"] = " ".join(new.rubric) or NO_ITEM
    absent = [name for name in cells if name not in sheet.columns]
    added = {name: len(sheet.header) + n for n, name in enumerate(absent)}
    changes = {(sheet.header_index, column): name for name, column in added.items()}
    columns = sheet.columns | added
    changes |= {(len(sheet.grid), columns[name]): cell for name, cell in cells.items()}
    try:
        write_atomically(path, sheet.rewritten(changes, without={row.index for row in replaced}))
    except OSError as error:
        raise InputError(
            tr(
                f"{path}: cannot be written: {os_reason(error)}. Is it open in a spreadsheet?",
                f"{path}: no se puede escribir: {os_reason(error)}. ¿Está abierto en una hoja de cálculo?",
            )
        ) from None
    return earlier


def _score(decision: Decision, mark: str) -> str:
    if decision.value in (EXCUSED, BY_RUBRIC):
        return EXCUSED * (decision.value == EXCUSED)
    # Without the apostrophe, a spreadsheet would save `+1` as `1`.
    return "'+" * is_bonus(decision.value) + write_number(float(decision.value), mark)


def _sheet(content: bytes, path: Path) -> Sheet:
    sheet = read_sheet(content, str(path), _COLUMNS, ["student", "score"])
    # Were the exercise's header only misspelt, each of its scores would become a total.
    if "exercise" not in sheet.columns and sum(map(bool, map(plain, sheet.header))) > len(sheet.columns):
        raise InputError(
            tr(
                f"{path}: no column is headed `exercise`. Add it, and leave it empty for a total.",
                f"{path}: ninguna columna tiene el encabezado `exercise`. Agrégala, y déjala vacía para "
                "ajustar un total.",
            )
        )
    return sheet


def _key(exercise: str) -> str:
    return "" if plain(exercise) == "total" else plain(exercise)


def _exercise(row: Row, exercise_ids: Sequence[str]) -> str:
    written = row["exercise"]
    known = {"": ""} | {_key(name): name for name in exercise_ids}
    if _key(written) not in known:
        advice = suggestion(written, exercise_ids)
        raise InputError(
            tr(
                f"{row.place}: the assignment has no exercise {written!r}. {advice}",
                f"{row.place}: la tarea no tiene el ejercicio {written!r}. {advice}",
            )
        )
    return known[_key(written)]
