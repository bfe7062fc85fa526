"""`optgrade check`: one submission against the public cases."""

import contextlib
import json
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import print_json, write_file
from grader.cli.help import helps, in_spanish
from grader.text import Language, tr

if TYPE_CHECKING:
    from grader.results import Result
    from grader.sandbox.runner import Sandbox


@in_spanish(
    """Comprueba una entrega con los casos públicos.

    La calificación también depende de casos ocultos. Termina con 1 si algo está mal.
    """
)
def check(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help=helps(
                "A script, a notebook, a folder or a zip.", "Un script, un cuaderno, una carpeta o un zip."
            ),
        ),
    ],
    assignment: options.AssignmentOption = None,
    exercise: Annotated[
        list[str] | None,
        typer.Option(
            "--exercise",
            "-e",
            metavar="ID",
            help=helps(
                "May be repeated. Default: the assignment's exercises, or else those that FILE defines.",
                "Se puede repetir. Por omisión: los ejercicios de la tarea o, si no, los que define ARCHIVO.",
            ),
        ),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help=helps("Print the result as JSON.", "Imprime el resultado en JSON."))
    ] = False,
    language: options.LanguageOption = None,
    html: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help=helps(
                "Also write the report with its plots.", "Escribe también el informe con sus gráficas."
            ),
        ),
    ] = None,
    hidden: Annotated[
        bool,
        typer.Option(
            "--hidden",
            help=helps(
                "Run the hidden cases too. Needs the assignment and its seed.",
                "Ejecuta también los casos ocultos. Necesita la tarea y su semilla.",
            ),
        ),
    ] = False,
    student: options.Student = None,
    junit: options.Junit = None,
    markdown: options.Markdown = None,
    fail_under: options.FailUnder = None,
) -> None:
    """Check one submission on the public cases.

    The grade also depends on hidden cases. Exits with 1 when something is wrong.
    """
    from grader.ci.outputs import annotate
    from grader.errors import InputError
    from grader.sandbox.runner import Sandbox

    if hidden and not assignment:
        raise InputError(
            tr(
                "--hidden needs --assignment, whose seed draws the hidden cases.",
                "--hidden necesita --assignment, cuya semilla genera los casos ocultos.",
            )
        )
    for output in filter(None, (html, junit, markdown)):
        if output.resolve() == file.resolve():
            raise InputError(
                tr(
                    f"{output}: that is the submission, which would be overwritten.",
                    f"{output}: es la entrega, y se sobrescribiría.",
                )
            )
    chosen = options.language_of(language)
    # The sandbox warms up while the rest is imported. An instructor's exercise may print.
    with Sandbox() as sandbox, contextlib.redirect_stdout(sys.stderr):
        result = _graded(file, assignment, exercise or [], chosen, hidden, student, sandbox)
    _report(result, as_json, html)
    annotate(result, file)
    options.write_for_ci([result], junit, markdown)
    is_right = all(graded.is_in_order for graded in result.exercises)
    raise typer.Exit(int(not is_right if fail_under is None else options.any_under([result], fail_under)))


def _graded(
    file: Path,
    path: Path | None,
    ids: list[str],
    language: Language,
    hidden: bool,
    student: str | None,
    sandbox: "Sandbox",
) -> "Result":
    from grader.analysis.submission import load
    from grader.cli.choosing import defined_exercises, narrowed
    from grader.key.cache import key_for, public_key
    from grader.submissions.uploads import read_upload

    upload = read_upload(file, student)
    submission = load(upload)
    bindings = None
    if path:
        from grader.authoring.assignment.bindings import load_bindings
        from grader.authoring.assignment.loading import load_assignment

        assignment = load_assignment(path)
        bindings = load_bindings(assignment).get(upload.student)
        holders = None
        if hidden and assignment.settings.per_student:
            from grader.course.enrolled import holders_for

            holders = holders_for(assignment, student or upload.name)
        key = key_for(narrowed(assignment, ids), public=not hidden, student=upload.student, holders=holders)
    else:
        key = public_key(ids or defined_exercises(file, upload, submission, language))

    from grader.grading.pipeline import grade_upload

    result = grade_upload(key, upload, sandbox, bindings=bindings, language=language, submission=submission)
    # The hidden cases need the seed, which a course's CI holds too, and its log is the student's.
    return result.with_corrections(for_instructor=hidden and not os.environ.get("CI"))


def _report(result: "Result", as_json: bool, html: Path | None) -> None:
    data = json.loads(json.dumps(result.model_dump(), default=str))
    if html:
        from reports.student import student_page

        write_file(html, student_page(data))
    if as_json:
        print_json(data)
    else:
        from reports.terminal import print_result

        print_result(data)
