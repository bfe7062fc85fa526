"""`optgrade show`: one exercise's statement, and how it is graded."""

import re
import shutil
import textwrap
from typing import TYPE_CHECKING, Annotated

import typer

from grader.cli import options
from grader.cli.console import say
from grader.cli.listing import available
from grader.errors import InputError
from grader.text import Language, Text

if TYPE_CHECKING:
    from grader.authoring.exercise import Exercise

_WIDEST = 100
_UNBROKEN = "\N{NO-BREAK SPACE}"
_CHECKS = Text("Checks, with their weights:", "Comprobaciones, con sus pesos:")
_TOLERANCE = Text("tolerance", "tolerancia")
_VARIANTS = Text("Accepted variants", "Variantes aceptadas")
_ALLOWED = Text("Also allowed", "También se permite")
_ANY_LIBRARY = Text("any library", "cualquier biblioteca")


def show(
    exercise_id: Annotated[str, typer.Argument(metavar="ID", help="As `optgrade list` prints it.")],
    language: options.LanguageOption = None,
    assignment: options.AssignmentOption = None,
) -> None:
    """Show an exercise: its signature, statement, checks and accepted variants.

    With an assignment, it is shown as that assignment sets it.
    """
    from grader.authoring.assignment.settings import ExerciseSettings
    from grader.authoring.catalogue import question_for
    from grader.authoring.customise import customise
    from grader.authoring.exercise import Exercise
    from reports.statement import statement_text

    loaded, exercises = available(assignment)
    listed = loaded.settings.exercise if loaded else []
    settings = next((s for s in listed if s.id == exercise_id), ExerciseSettings(id=exercise_id))
    exercise = question_for(settings, exercises)
    chosen = options.language_of(language, loaded.settings.language if loaded else "en")
    say(f"{exercise.title.into(chosen)} ({exercise_id})\n")
    if not (isinstance(exercise, Exercise) and isinstance(settings, ExerciseSettings)):
        say(_wrapped(statement_text(exercise.statement.into(chosen), _UNBROKEN)))
        return
    try:
        exercise = customise(exercise, settings)
    except InputError as error:
        raise InputError(f"{assignment}: exercise {exercise_id!r}: {error}") from None

    say(f"    def {settings.function or exercise_id}({', '.join(exercise.parameters)}):\n")
    say(_wrapped(statement_text(exercise.statement.into(chosen), _UNBROKEN)))
    _show_checks(exercise, chosen)
    allowed = dict.fromkeys([*exercise.allow, *(loaded.settings.allow if loaded else []), *settings.allow])
    variants = dict.fromkeys(variant.id for variant in exercise.variants)
    if "*" in allowed:
        allowed = {_ANY_LIBRARY.into(chosen): None}
    for label, names in ((_VARIANTS, variants), (_ALLOWED, allowed)):
        if names:
            say("\n" + _wrapped(f"{label.into(chosen)}: {', '.join(names)}"))


def _show_checks(exercise: "Exercise", language: Language) -> None:
    say(f"\n{_CHECKS.into(language)}")
    width = max((len(check.id) for check in exercise.checks), default=0)
    for check in exercise.checks:
        line = f"  {check.id:<{width}}  {check.weight:>4g}  {check.title.into(language)}"
        if check.setting:
            line += f" ({_TOLERANCE.into(language)} `{check.setting}`)"
        say(line)


def _wrapped(text: str) -> str:
    """Indented lines are formulas or code, and stay whole."""
    width = min(shutil.get_terminal_size().columns, _WIDEST)
    lines = []
    for line in text.split("\n"):
        indent = " " * len(item[0]) if (item := re.match(r"(-|\d+\.) ", line)) else ""
        wrapper = textwrap.TextWrapper(
            width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
        )
        lines.append(line if line.startswith("    ") else wrapper.fill(line))
    return "\n".join(lines).replace(_UNBROKEN, " ")
