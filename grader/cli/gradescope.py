"""`optgrade export gradescope`: the autograder's zip."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from grader.cli import options
from grader.cli.console import say, warn, write_file
from grader.cli.help import helps, in_spanish
from grader.text import tr


class Visibility(StrEnum):
    visible = "visible"
    after_due_date = "after_due_date"
    after_published = "after_published"
    hidden = "hidden"


@in_spanish("Crea el calificador para Gradescope. Contiene la semilla secreta.")
def gradescope(
    assignment: options.AssignmentPath,
    out: Annotated[
        Path,
        typer.Option(
            "--out", "-o", metavar="ZIP", help=helps("The file to write.", "El archivo que se escribe.")
        ),
    ],
    visibility: Annotated[
        Visibility,
        typer.Option(
            help=helps("When students see their results.", "Cuándo ven los estudiantes sus resultados.")
        ),
    ] = Visibility.visible,
) -> None:
    """Build Gradescope's autograder. It holds the secret seed."""
    from grader.authoring.assignment.loading import load_assignment
    from grader.by_hand.key import HandKey
    from grader.ci.gradescope.bundle import autograder_zip
    from grader.ci.gradescope.lateness import packed_policy
    from grader.ci.gradescope.roster import packed_roster
    from grader.key.cache import key_for

    loaded = load_assignment(assignment)
    # A fault in the assignment is better found here than by the first student.
    exercises = key_for(loaded).exercises
    points = sum(exercise.points for exercise in exercises)
    write_file(out, autograder_zip(loaded, visibility.value))
    if unknown := ", ".join(packed_policy(loaded)[1]):
        warn(
            tr(
                f"Gradescope knows students by email address, so these extensions do not count: {unknown}.",
                "Gradescope identifica a los estudiantes por su correo, así que estas prórrogas no "
                f"cuentan: {unknown}.",
            )
        )
    has_own_numbers = loaded.settings.per_student and any(isinstance(e, HandKey) for e in exercises)
    if has_own_numbers and not packed_roster(loaded):
        warn(
            tr(
                "there is no roster beside the assignment. By-hand answers will need your review, unless "
                "each handout was released under the student's email address.",
                "no hay lista del grupo junto a la tarea. Tendrás que revisar las respuestas a mano, salvo "
                "que el material de cada estudiante se haya generado con su correo.",
            )
        )
    if loaded.settings.late:
        say(
            tr(
                "The autograder takes the late penalty. In Gradescope, allow late submissions.",
                "El calificador aplica la penalización por retraso. En Gradescope, permite las entregas con "
                "retraso.",
            )
        )
    say(
        tr(
            f"Wrote {out}. Upload it as the autograder of an assignment worth {points:g} points.",
            f"Se escribió {out}. Súbelo como autograder de una tarea de {points:g} puntos.",
        )
    )
    say(
        tr(
            "It holds the secret seed and the reference solutions: keep it from the students.",
            "Contiene la semilla secreta y las soluciones de referencia: no lo compartas con los "
            "estudiantes.",
        )
    )
