"""`optgrade release`: the students' handout."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import progress_bar, say, warn, write_file
from grader.errors import InputError

if TYPE_CHECKING:
    from grader.authoring.assignment.loading import Assignment
    from grader.course.identity.students import Student


def release(
    assignment: options.AssignmentPath,
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="Where the handout goes.")],
    roster: Annotated[
        Path | None, typer.Option(metavar="CSV", help="With `per_student`. Default: the one beside it.")
    ] = None,
    student: options.Student = None,
    solutions: Annotated[
        Path | None, typer.Option(metavar="HTML", help="Also write the by-hand problems' worked solutions.")
    ] = None,
) -> None:
    """Write the students' handout: a notebook, a script and a self-check.

    It holds no reference code, hidden case or seed. Files that someone has changed are never overwritten.
    With `per_student` and by-hand problems, DIR gets a folder for each student on the roster.
    """
    from grader.authoring.assignment.loading import load_assignment
    from grader.by_hand.assigned import problems_in
    from grader.handout.contents import handout_of, worksheet_files
    from grader.handout.folder import require_apart, write_handout
    from grader.handout.personal import INDEX_FILE, copies_for, index_of
    from grader.handout.worksheets import title_of
    from grader.key.cache import key_for

    loaded = load_assignment(assignment)
    require_apart(out, loaded)
    key, problems = key_for(loaded, public=True), problems_in(loaded.settings, loaded.plugins)
    if solutions and not problems:
        raise InputError(f"{loaded.path}: it has no by-hand problem, so --solutions has nothing to write.")
    if solutions and solutions.resolve().is_relative_to(out.resolve()):
        raise InputError(f"{solutions}: that is in {out}, which students get. Choose another place.")
    students = _students(loaded, roster, student) if problems and loaded.settings.per_student else []
    if student and not students:
        warn("everyone gets the same handout, unless there are by-hand problems and `per_student = true`.")
    copies = copies_for(loaded, problems, students, apart=student is None)
    handout = handout_of(key, loaded.plugins, problems, loaded.source, loaded.settings.requirements)
    warnings = list(handout.warnings)
    with progress_bar("Writing") as progress:
        for done, copy in enumerate(copies):
            progress(done, len(copies))
            files = handout.files | (worksheet_files(copy.key(key), loaded.source) if problems else {})
            warnings += write_handout(files, out / copy.folder, loaded)
    for warning in warnings:
        warn(warning)
    if copies[0].folder:
        write_file(out / INDEX_FILE, index_of(copies))
        say(f"Wrote {len(copies)} handouts to {out}. Give each student their own folder: see {INDEX_FILE}.")
    else:
        whom = students[0].label if students else "the students"
        say(f"Wrote the handout to {out}. Give {whom} the whole folder; its README.md tells them the rest.")
    if loaded.source and loaded.source.files and "files" not in loaded.settings.model_fields_set:
        say(f"It has the files that the notebook names: {', '.join(loaded.source.files)}.")
    if solutions:
        from reports.worked import worked_page

        write_file(
            solutions, worked_page(title_of(key), [c.solutions(key.language) for c in copies], key.language)
        )
        say(f"Wrote the worked solutions to {solutions}. Keep them from the students.")


def _students(assignment: "Assignment", roster: Path | None, named: str | None) -> "list[Student]":
    from grader.course.enrolled import enrolled, student_named

    members = enrolled(assignment, roster)
    if named is not None:
        return [student_named(members, named)]
    if not members.students:
        raise InputError(
            f"{assignment.path}: with `per_student`, each student gets their own numbers, so the class must "
            "be known. Put a roster.csv beside it, or pass --roster, or --student for one handout."
        )
    return list(members.students.values())
