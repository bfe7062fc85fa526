"""`optgrade release`: the students' handout."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import progress_bar, say, warn, write_file
from grader.cli.help import helps, in_spanish
from grader.errors import InputError
from grader.text import tr

if TYPE_CHECKING:
    from grader.authoring.assignment.loading import Assignment
    from grader.course.identity.students import Student


@in_spanish(
    """Escribe el material de los estudiantes.

    Consta de un cuaderno, un script y una autocomprobación.
    No contiene código de referencia, casos ocultos ni la semilla. Nunca sobrescribe archivos que alguien
    haya modificado. Con `per_student` y problemas a mano, CARPETA tendrá una carpeta por cada estudiante de
    la lista.
    """
)
def release(
    assignment: options.AssignmentPath,
    out: Annotated[
        Path,
        typer.Option(
            "--out",
            "-o",
            metavar="DIR",
            help=helps("Where the handout goes.", "Dónde se guarda el material."),
        ),
    ],
    roster: Annotated[
        Path | None,
        typer.Option(
            metavar="CSV",
            help=helps(
                "With `per_student`. Default: the one beside it.",
                "Con `per_student`. Por omisión: la lista que está junto a la tarea.",
            ),
        ),
    ] = None,
    student: options.Student = None,
    solutions: Annotated[
        Path | None,
        typer.Option(
            metavar="HTML",
            help=helps(
                "Also write the by-hand problems' worked solutions.",
                "Escribe también las soluciones desarrolladas de los problemas a mano.",
            ),
        ),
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
    from grader.validation.derivatives import wrong_derivatives_of

    loaded = load_assignment(assignment)
    require_apart(out, loaded)
    key, problems = key_for(loaded, public=True), problems_in(loaded.settings, loaded.plugins)
    if solutions and not problems:
        raise InputError(
            tr(
                f"{loaded.path}: it has no by-hand problem, so --solutions has nothing to write.",
                f"{loaded.path}: no tiene problemas a mano, así que --solutions no tiene nada que escribir.",
            )
        )
    if solutions and solutions.resolve().is_relative_to(out.resolve()):
        raise InputError(
            tr(
                f"{solutions}: that is in {out}, which students get. Choose another place.",
                f"{solutions}: está dentro de {out}, que reciben los estudiantes. Elige otro lugar.",
            )
        )
    students = _students(loaded, roster, student) if problems and loaded.settings.per_student else []
    if student and not students:
        warn(
            tr(
                "everyone gets the same handout, unless there are by-hand problems and `per_student = true`.",
                "todos reciben el mismo material, salvo que haya problemas a mano y `per_student = true`.",
            )
        )
    copies = copies_for(loaded, problems, students, apart=student is None)
    handout = handout_of(key, loaded.plugins, problems, loaded.source, loaded.settings.requirements)
    warnings = [*handout.warnings, *wrong_derivatives_of(loaded)]
    with progress_bar(tr("Writing", "Escribiendo")) as progress:
        for done, copy in enumerate(copies):
            progress(done, len(copies))
            files = handout.files | (worksheet_files(copy.key(key), loaded.source) if problems else {})
            warnings += write_handout(files, out / copy.folder, loaded)
    for warning in warnings:
        warn(warning)
    if copies[0].folder:
        write_file(out / INDEX_FILE, index_of(copies))
        say(
            tr(
                f"Wrote {len(copies)} handouts to {out}. Give each student their own folder: see "
                f"{INDEX_FILE}.",
                f"Se escribieron {len(copies)} copias del material en {out}. Dale a cada estudiante su "
                f"propia carpeta: consulta {INDEX_FILE}.",
            )
        )
    else:
        whom = students[0].label if students else tr("the students", "los estudiantes")
        say(
            tr(
                f"Wrote the handout to {out}. Give {whom} the whole folder; its README.md tells them the "
                "rest.",
                f"Se escribió el material en {out}. Entrega la carpeta completa a {whom}; su README.md "
                "explica lo demás.",
            )
        )
    if loaded.source and loaded.source.files and "files" not in loaded.settings.model_fields_set:
        say(
            tr(
                "It has the files that the notebook names: {files}.",
                "Incluye los archivos que nombra el cuaderno: {files}.",
                files=", ".join(loaded.source.files),
            )
        )
    if solutions:
        from reports.worked import worked_page

        write_file(
            solutions, worked_page(title_of(key), [c.solutions(key.language) for c in copies], key.language)
        )
        say(
            tr(
                f"Wrote the worked solutions to {solutions}. Keep them from the students.",
                f"Se escribieron las soluciones desarrolladas en {solutions}. No las compartas con los "
                "estudiantes.",
            )
        )


def _students(assignment: "Assignment", roster: Path | None, named: str | None) -> "list[Student]":
    from grader.course.enrolled import enrolled, student_named

    members = enrolled(assignment, roster)
    if named is not None:
        return [student_named(members, named)]
    if not members.students:
        raise InputError(
            tr(
                f"{assignment.path}: with `per_student`, each student gets their own numbers, so the class "
                "must be known. Put a roster.csv beside it, or pass --roster, or --student for one handout.",
                f"{assignment.path}: con `per_student` cada estudiante recibe sus propios datos, así que "
                "hay que conocer al grupo. Pon un roster.csv junto a la tarea, o usa --roster, o --student "
                "para una sola copia.",
            )
        )
    return list(members.students.values())
