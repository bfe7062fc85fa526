"""`optgrade override`: a score set by the instructor, or the mark of a written answer."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import say, warn
from grader.cli.help import helps, in_spanish
from grader.errors import InputError
from grader.text import all_of, tr

if TYPE_CHECKING:
    from grader.results import RubricItem


@in_spanish("Ajusta una puntuación. Vale para el último trabajo calificado, aunque se recalifique.")
def override(
    assignment: options.AssignmentPath,
    student: Annotated[
        str,
        typer.Argument(
            metavar="STUDENT",
            help=helps(
                "An id, an email address, a name or a team.", "Un id, un correo, un nombre o un equipo."
            ),
        ),
    ],
    comment: Annotated[
        str,
        typer.Option(
            metavar="TEXT",
            help=helps(
                "Why. The student reads it in the report.", "El motivo. El estudiante lo lee en su informe."
            ),
        ),
    ],
    score: Annotated[
        str | None,
        typer.Argument(
            metavar="SCORE",
            help=helps(
                "In points, such as 7.5 or 7,5. +1 adds a point, and EX excuses.",
                "En puntos, como 7.5 o 7,5. +1 suma un punto, y EX exime.",
            ),
        ),
    ] = None,
    exercise: Annotated[
        str | None,
        typer.Option(
            "--exercise", "-e", metavar="ID", help=helps("Default: the total.", "Por omisión: el total.")
        ),
    ] = None,
    item: Annotated[
        list[str] | None,
        typer.Option(
            "--item",
            "-i",
            metavar="ITEM",
            help=helps(
                "In place of SCORE: an item of a written question's rubric, by its number, id or text, or "
                "`none`. May be repeated.",
                "En lugar de PUNTOS: un criterio de la rúbrica de una pregunta escrita, por su número, id o "
                "texto, o `none`. Se puede repetir.",
            ),
        ),
    ] = None,
    all_attempts: Annotated[
        bool,
        typer.Option(
            "--all-attempts",
            help=helps(
                "Also for work that is handed in later.", "Vale también para lo que se entregue después."
            ),
        ),
    ] = False,
    overrides: Annotated[
        Path | None,
        typer.Option(
            metavar="CSV",
            help=helps(
                "Default: overrides.csv beside the assignment.",
                "Por omisión: overrides.csv junto a la tarea.",
            ),
        ),
    ] = None,
) -> None:
    """Set a student's score for the work that was last graded, in a way that survives regrading."""
    from grader.authoring.assignment.loading import load_assignment
    from grader.cli.choosing import narrowed
    from grader.course.policy.adjusting import BY_RUBRIC, EXCUSED, is_bonus
    from grader.course.record.decisions import ALL_ATTEMPTS, LAST_GRADED, Decision
    from grader.course.record.history import local_author, now
    from grader.course.record.wording import value_in_words
    from grader.course.sheets.inputs import find_sheet
    from grader.course.sheets.overrides import read_overrides, record_override, typed_value
    from grader.kinds.written import rubrics_of
    from grader.results import rubric_score

    loaded = load_assignment(assignment)
    maximum = sum(e.points for e in narrowed(loaded, [exercise] if exercise else []).settings.exercise)
    rubrics = rubrics_of(loaded.settings)
    rubric = rubrics.get(exercise or "", [])
    chosen = _items(score, item or [], rubric)
    value = BY_RUBRIC if score is None else typed_value(score, exercise or "")
    source = overrides or find_sheet(loaded.folder, "overrides")[0]
    path = source.with_suffix(".csv") if source.suffix.lower() in (".xlsx", ".xls", ".ods") else source
    if not student.strip():
        raise InputError(
            tr(f"{path}: an override needs a student.", f"{path}: un ajuste necesita un estudiante.")
        )
    if overrides and path != source:
        raise InputError(
            tr(
                f'{source}: a workbook cannot be written to. Add the row yourself, or save it as "CSV '
                'UTF-8".',
                f"{source}: no se puede escribir en un libro de Excel. Agrega tú la fila, o guárdalo como "
                '"CSV UTF-8".',
            )
        )
    if source.exists():
        read_overrides(source, [e.id for e in loaded.settings.exercise], rubrics)
    new = Decision(
        kind="override",
        student=student.strip(),
        item=exercise or "",
        value=value,
        rubric=chosen,
        comment=comment,
        scope=ALL_ATTEMPTS if all_attempts or value == EXCUSED else LAST_GRADED,
        author=local_author(),
        stamp=now(),
    )
    earlier = record_override(source, path, new, _same_student(new.student, loaded.folder))
    if path != source:
        warn(
            tr(
                f"the rows of {source.name} are now in {path.name}, which is read in its place from now on.",
                f"las filas de {source.name} están ahora en {path.name}, que se leerá en su lugar de aquí "
                "en adelante.",
            )
        )
    if value == EXCUSED:
        outcome = tr("is excused", "queda con exención")
    elif value == BY_RUBRIC:
        marked = [each.model_copy(update={"applies": True}) for each in rubric if each.id in chosen]
        outcome = tr(
            f"gets {rubric_score(marked):g} of {maximum:g} in {exercise} ({value_in_words(new.given)})",
            f"obtiene {rubric_score(marked):g} de {maximum:g} en {exercise} ({value_in_words(new.given)})",
        )
    elif is_bonus(value):
        outcome = tr(
            f"gets {value} on top of their score in {exercise or 'total'}",
            f"obtiene {value} sobre su puntuación en {exercise or 'total'}",
        )
    else:
        outcome = tr(
            f"gets {value} of {maximum:g} in {exercise or 'total'}",
            f"obtiene {value} de {maximum:g} en {exercise or 'total'}",
        )
        if float(value) > maximum:
            warn(
                tr(
                    f"{value} is more than the maximum of {maximum:g}.",
                    f"{value} supera el máximo de {maximum:g}.",
                )
            )
    if replaced := all_of(earlier):
        outcome += tr(f", in place of {replaced}", f", en lugar de {replaced}")
    say(f"{path}: {student} {outcome}.")
    if new.scope == LAST_GRADED:
        say(
            tr(
                "That is for the work last graded. With --all-attempts, it would hold for later work too.",
                "Vale para el último trabajo calificado. Con --all-attempts valdría también para los "
                "posteriores.",
            )
        )
    say(
        tr(
            "Run `optgrade grade` again to put it into the reports and the exports.",
            "Ejecuta `optgrade grade` de nuevo para llevarlo a los informes y a las exportaciones.",
        )
    )


def _items(score: str | None, written: list[str], rubric: "Sequence[RubricItem]") -> tuple[str, ...]:
    """The ids of the items that were named, where they stand in place of a score."""
    from grader.course.sheets.overrides import item_ids

    chosen = item_ids(written, rubric)
    if written and not rubric:
        raise InputError(
            tr(
                "--item needs an --exercise that is a written question with a rubric.",
                "--item necesita un --exercise que sea una pregunta escrita con rúbrica.",
            )
        )
    listed = "".join(f"\n  {n}  {each.id}: {each.text} ({each.points:g})" for n, each in enumerate(rubric, 1))
    if unknown := set(chosen) - {each.id for each in rubric}:
        raise InputError(
            tr(
                f"the rubric has no item {min(unknown)!r}. It has:{listed}",
                f"la rúbrica no tiene el criterio {min(unknown)!r}. Tiene estos:{listed}",
            )
        )
    if (score is None) != bool(written):
        raise InputError(
            tr(
                f"give either a SCORE, or an --item for each of these that applies:{listed}",
                f"indica los PUNTOS, o bien un --item por cada uno de estos criterios que se cumpla:{listed}",
            )
            if rubric
            else tr("give a SCORE.", "indica los PUNTOS.")
        )
    return chosen


def _same_student(student: str, folder: Path) -> Callable[[str], bool]:
    """Tells the other names of this student. The name of their file need not be on the roster."""
    from grader.course.identity.directory import Directory
    from grader.course.identity.people import folded
    from grader.course.sheets.inputs import find_sheet
    from grader.course.sheets.roster import read_roster

    roster = find_sheet(folder, "roster")[0]
    people = read_roster(roster).people if roster.exists() else []
    directory = Directory((person.id, person) for person in people)
    meant = directory.named(student)
    is_team = any(student.casefold() in (p.team.casefold(), p.group.casefold()) for p in people)
    if people and len(meant) != 1 and not is_team:
        fits = (
            tr(f"fits {len(meant)} rows", f"coincide con {len(meant)} filas")
            if meant
            else tr("fits no row", "no coincide con ninguna fila")
        )
        warn(
            tr(
                f"{student!r} {fits} of {roster}. It applies only if it is a student's id in grades.csv.",
                f"{student!r} {fits} de {roster}. El ajuste solo se aplica si es el id de un estudiante en "
                "grades.csv.",
            )
        )
    return lambda written: (
        directory.named(written) == meant if len(meant) == 1 else folded(written) == folded(student)
    )
