"""`optgrade identify`: which method each solver of a file really runs."""

from pathlib import Path
from typing import Annotated

import typer

from grader.cli import options
from grader.cli.console import print_json, say
from grader.cli.help import helps, in_spanish
from grader.errors import InputError
from grader.text import Text

_NO_SOLVERS = Text(
    "No function of this file looks like a solver.",
    "Ninguna función de este archivo parece un método de optimización.",
)
_CANNOT_TELL = Text("cannot tell", "no se sabe")


@in_spanish(
    """Dice qué método ejecuta en realidad cada función.

    Sean cuales sean su nombre y sus parámetros, se ejecuta con problemas del curso. La respuesta es un
    ejercicio, un error conocido, o que sus pasos no permiten saberlo.
    """
)
def identify(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help=helps(
                "A script, a notebook, a folder or a zip.", "Un script, un cuaderno, una carpeta o un zip."
            ),
        ),
    ],
    as_json: Annotated[
        bool, typer.Option("--json", help=helps("Print a list of objects.", "Imprime una lista de objetos."))
    ] = False,
    language: options.LanguageOption = None,
) -> None:
    """Say which method each solver really runs.

    Whatever its name and its parameters, it is run on problems of the course. The answer is an exercise,
    a known mistake, or that its steps do not tell.
    """
    from grader.sandbox.runner import Sandbox

    chosen = options.language_of(language)
    with Sandbox() as sandbox:
        from grader.analysis.submission import load
        from grader.grading.identify import Identifier
        from grader.submissions.uploads import read_upload

        submission = load(read_upload(file))
        if submission.problem:
            raise InputError(f"{file}: {submission.problem.message.into(chosen)}")
        found = list(Identifier(submission, sandbox).identify())
    if as_json:
        print_json([{**vars(identity), "message": identity.message.into(chosen)} for identity in found])
        return
    methods = [identity.method or _CANNOT_TELL.into(chosen) for identity in found]
    for identity, method in zip(found, methods, strict=True):
        name = identity.function.ljust(max(len(other.function) for other in found))
        say(f"{name}  {method.ljust(max(map(len, methods)))}  {identity.message.into(chosen)}")
    if not found:
        say(_NO_SOLVERS.into(chosen))
