"""`optgrade show`: one exercise's statement, and how it is graded."""

from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import say
from grader.cli.help import helps, in_spanish
from grader.cli.listing import available
from grader.cli.practice import as_set
from grader.errors import InputError
from grader.text import Language, Text, tr

if TYPE_CHECKING:
    from grader.authoring.exercise import Exercise

_CHECKS = Text("Checks, with their weights:", "Comprobaciones, con sus pesos:")
_TOLERANCE = Text("tolerance", "tolerancia")
_VARIANTS = Text("Accepted variants", "Variantes aceptadas")
_ALLOWED = Text("Also allowed", "También se permite")
_ANY_LIBRARY = Text("any library", "cualquier biblioteca")


@in_spanish(
    """Muestra un ejercicio y cómo se califica.

    Incluye su firma, su enunciado, sus comprobaciones y las variantes aceptadas.
    Con una tarea, lo muestra tal como ella lo plantea.
    """
)
def show(
    exercise_id: Annotated[
        str,
        typer.Argument(
            metavar="ID", help=helps("As `optgrade list` prints it.", "Tal como lo imprime `optgrade list`.")
        ),
    ],
    language: options.LanguageOption = None,
    assignment: options.AssignmentOption = None,
    student: options.Student = None,
    solution: Annotated[
        bool,
        typer.Option(
            "--solution",
            help=helps("Of a by-hand problem: work it out.", "En un problema a mano: lo resuelve."),
        ),
    ] = False,
) -> None:
    """Show an exercise: its signature, statement, checks and accepted variants.

    With an assignment, it is shown as that assignment sets it.
    """
    from grader.authoring.assignment.settings import ExerciseSettings
    from grader.authoring.catalogue import question_for
    from grader.authoring.customise import customise
    from grader.authoring.exercise import Exercise
    from grader.by_hand.problem import HandProblem
    from grader.key.own_problems import solve_problems, with_problems
    from reports.statement import wrapped

    loaded, exercises = available(assignment)
    listed = loaded.settings.exercise if loaded else []
    settings = next((s for s in listed if s.id == exercise_id), ExerciseSettings(id=exercise_id))
    exercise = question_for(settings, exercises)
    chosen = options.language_of(language)
    say(f"{exercise.title.into(chosen)} ({exercise_id})\n")
    if isinstance(exercise, HandProblem):
        say(wrapped(as_set(exercise, loaded if settings in listed else None, student, solution, chosen)))
        return
    if not (isinstance(exercise, Exercise) and isinstance(settings, ExerciseSettings)):
        say(wrapped(exercise.statement.into(chosen)))
        return
    try:
        exercise = customise(exercise, settings)
        statement = with_problems(exercise.statement, solve_problems(exercise, settings))
    except InputError as error:
        raise InputError(
            tr(
                f"{assignment}: exercise {exercise_id!r}: {error}",
                f"{assignment}: ejercicio {exercise_id!r}: {error}",
            )
        ) from None

    say(f"    def {settings.function or exercise_id}({', '.join(exercise.parameters)}):\n")
    say(wrapped(statement.into(chosen)))
    _show_checks(exercise, chosen)
    allowed = dict.fromkeys([*exercise.allow, *(loaded.settings.allow if loaded else []), *settings.allow])
    variants = dict.fromkeys(variant.id for variant in exercise.variants)
    if "*" in allowed:
        allowed = {_ANY_LIBRARY.into(chosen): None}
    for label, names in ((_VARIANTS, variants), (_ALLOWED, allowed)):
        if names:
            say("\n" + wrapped(f"{label.into(chosen)}: {', '.join(names)}"))


def _show_checks(exercise: "Exercise", language: Language) -> None:
    say(f"\n{_CHECKS.into(language)}")
    width = max((len(check.id) for check in exercise.checks), default=0)
    for check in exercise.checks:
        line = f"  {check.id:<{width}}  {check.weight:>4g}  {check.title.into(language)}"
        if check.setting:
            line += f" ({_TOLERANCE.into(language)} `{check.setting}`)"
        say(line)
