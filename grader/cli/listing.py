"""`optgrade list`: the exercises."""

import contextlib
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import print_json, say
from grader.cli.help import helps, in_spanish
from grader.text import Language

if TYPE_CHECKING:
    from grader.authoring.assignment.loading import Assignment
    from grader.authoring.question import Question


@in_spanish(
    """Lista los ejercicios.

    Con una tarea, incluye también los de sus propios archivos.
    """
)
def list_exercises(
    as_json: Annotated[
        bool, typer.Option("--json", help=helps("Print a list of objects.", "Imprime una lista de objetos."))
    ] = False,
    language: options.LanguageOption = None,
    assignment: options.AssignmentOption = None,
) -> None:
    """List the exercises.

    With an assignment, those of its own files are listed too.
    """
    _, exercises = available(assignment)
    chosen = options.language_of(language)
    if as_json:
        print_json([_described(question, chosen) for question in exercises.values()])
        return
    width = max(map(len, exercises), default=0)
    for exercise in exercises.values():
        say(f"{exercise.id:<{width}}  {exercise.title.into(chosen)}")


def available(path: Path | None) -> "tuple[Assignment | None, dict[str, Question]]":
    from grader.authoring.assignment.loading import load_assignment
    from grader.authoring.assignment.settings import KindSettings
    from grader.authoring.catalogue import catalogue

    assignment = load_assignment(path) if path else None
    # An instructor's file may print.
    with contextlib.redirect_stdout(sys.stderr):
        questions = catalogue(assignment.plugins if assignment else None)
    declared = (e for e in assignment.settings.exercise if isinstance(e, KindSettings)) if assignment else ()
    return assignment, questions | {settings.id: settings.question() for settings in declared}


def _described(question: "Question", language: Language) -> dict[str, object]:
    from grader.authoring.exercise import Exercise

    described: dict[str, object] = {"id": question.id, "title": question.title.into(language)}
    if isinstance(question, Exercise):
        described |= {
            "parameters": question.parameters,
            "checks": [check.id for check in question.checks],
            "variants": list(dict.fromkeys(variant.id for variant in question.variants)),
            "mistakes": list(dict.fromkeys(mistake.id for mistake in question.mistakes)),
        }
    return described
