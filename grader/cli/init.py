"""`optgrade init`: a new assignment."""

import os
from pathlib import Path
from typing import Annotated

import typer

from grader.cli import options
from grader.cli.console import say
from grader.cli.help import helps, in_spanish
from grader.text import tr


@in_spanish("Empieza una tarea, con una semilla secreta nueva.")
def init(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help=helps("The assignment's folder.", "La carpeta de la tarea."))
    ],
    exercise: Annotated[
        list[str],
        typer.Option(
            "--exercise",
            "-e",
            metavar="ID",
            help=helps("One or more ids from `optgrade list`.", "Uno o más ids de `optgrade list`."),
        ),
    ],
    # An option takes one word, so the rest of `--exercise newton bfgs` arrives here.
    more: Annotated[list[str] | None, typer.Argument(metavar="ID", hidden=True)] = None,
    language: options.LanguageOption = None,
) -> None:
    """Start an assignment, with a fresh secret seed."""
    from grader.authoring.assignment.creating import create_assignment
    from grader.authoring.assignment.loading import SEED_FILE
    from grader.authoring.catalogue import catalogue, find_question

    ids = [name for given in (*exercise, *(more or ())) for name in given.replace(",", " ").split()]
    exercises = catalogue()
    for name in ids:
        find_question(exercises, name)
    # The language names the handout's files, so a script must get the same one on any system.
    is_asked_for = language or os.environ.get("OPTGRADE_LANG")
    path = create_assignment(folder, ids, options.language_of(language) if is_asked_for else "en")
    say(tr(f"Created {path}.", f"Se creó {path}."))
    say(
        tr(
            f"Keep {folder / SEED_FILE} from the students: it draws the hidden problems.",
            f"No compartas {folder / SEED_FILE} con los estudiantes: genera los problemas ocultos.",
        )
    )
    say(
        tr(
            "Edit the title and the points, and then try it with `optgrade validate`.",
            "Edita el título y los puntos, y luego pruébala con `optgrade validate`.",
        )
    )
