"""`optgrade override`: a score set by the instructor, or the mark of a written answer."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import say, warn
from grader.errors import InputError

if TYPE_CHECKING:
    from grader.results import RubricItem


def override(
    assignment: options.AssignmentPath,
    student: Annotated[
        str, typer.Argument(metavar="STUDENT", help="An id, an email address, a name or a team.")
    ],
    comment: Annotated[str, typer.Option(metavar="TEXT", help="Why. The student reads it in the report.")],
    score: Annotated[
        str | None,
        typer.Argument(
            metavar="SCORE", help="In points, such as 7.5 or 7,5. +1 adds a point, and EX excuses."
        ),
    ] = None,
    exercise: Annotated[
        str | None, typer.Option("--exercise", "-e", metavar="ID", help="Default: the total.")
    ] = None,
    item: Annotated[
        list[str] | None,
        typer.Option(
            "--item",
            "-i",
            metavar="ITEM",
            help="In place of SCORE: an item of a written question's rubric, by its number, id or text, or "
            "`none`. May be repeated.",
        ),
    ] = None,
    all_attempts: Annotated[
        bool, typer.Option("--all-attempts", help="Also for work that is handed in later.")
    ] = False,
    overrides: Annotated[
        Path | None, typer.Option(metavar="CSV", help="Default: overrides.csv beside the assignment.")
    ] = None,
) -> None:
    """Set a student's score for the work that was last graded, in a way that survives regrading."""
    from grader.authoring.assignment.loading import load_assignment
    from grader.cli.choosing import narrowed
    from grader.course.policy.adjusting import BY_RUBRIC, EXCUSED, is_bonus
    from grader.course.record.decisions import ALL_ATTEMPTS, LAST_GRADED, Decision
    from grader.course.record.history import local_author, now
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
        raise InputError(f"{path}: an override needs a student.")
    if overrides and path != source:
        raise InputError(
            f'{source}: a workbook cannot be written to. Add the row yourself, or save it as "CSV UTF-8".'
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
        warn(f"the rows of {source.name} are now in {path.name}, which is read in its place from now on.")
    if value == EXCUSED:
        outcome = "is excused"
    elif value == BY_RUBRIC:
        marked = [each.model_copy(update={"applies": True}) for each in rubric if each.id in chosen]
        outcome = f"gets {rubric_score(marked):g} of {maximum:g} in {exercise} ({new.given})"
    elif is_bonus(value):
        outcome = f"gets {value} on top of their score in {exercise or 'total'}"
    else:
        outcome = f"gets {value} of {maximum:g} in {exercise or 'total'}"
        if float(value) > maximum:
            warn(f"{value} is more than the maximum of {maximum:g}.")
    say(f"{path}: {student} {outcome}" + f", in place of {' and '.join(earlier)}" * bool(earlier) + ".")
    if new.scope == LAST_GRADED:
        say("That is for the work last graded. With --all-attempts, it would hold for later work too.")
    say("Run `optgrade grade` again to put it into the reports and the exports.")


def _items(score: str | None, written: list[str], rubric: "Sequence[RubricItem]") -> tuple[str, ...]:
    """The ids of the items that were named, where they stand in place of a score."""
    from grader.course.sheets.overrides import item_ids

    chosen = item_ids(written, rubric)
    if written and not rubric:
        raise InputError("--item needs an --exercise that is a written question with a rubric.")
    listed = "".join(f"\n  {n}  {each.id}: {each.text} ({each.points:g})" for n, each in enumerate(rubric, 1))
    if unknown := set(chosen) - {each.id for each in rubric}:
        raise InputError(f"the rubric has no item {min(unknown)!r}. It has:{listed}")
    if (score is None) != bool(written):
        raise InputError(
            f"give either a SCORE, or an --item for each of these that applies:{listed}"
            if rubric
            else "give a SCORE."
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
        fits = f"fits {len(meant)} rows" if meant else "fits no row"
        warn(f"{student!r} {fits} of {roster}. It applies only if it is a student's id in grades.csv.")
    return lambda written: (
        directory.named(written) == meant if len(meant) == 1 else folded(written) == folded(student)
    )
