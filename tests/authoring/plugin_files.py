"""Validates the text of a plug-in within this process."""

from pathlib import Path

from grader.authoring.assignment.settings import AssignmentSettings, ExerciseSettings
from grader.errors import InputError
from grader.key.cache import Recipe
from grader.validation.verdicts import stray_declarations, verdict_on

FILE = "mine.py"


def written(name):
    return (Path(__file__).with_name("plugins") / f"{name}.py").read_text("utf-8")


def recipe_for(source, exercise, seed="seed", **settings):
    chosen = [ExerciseSettings(id=exercise, **settings)]
    return Recipe(AssignmentSettings(format=1, locate=False, exercise=chosen), {FILE: source}, seed)


def complaints(source, exercise):
    """All that `validate` would hold against it."""
    said, recipe = [], recipe_for(source, exercise)
    try:
        said += stray_declarations(recipe)
        verdict = verdict_on(recipe)
    except InputError as error:
        return [*said, str(error)]
    return [*said, *verdict.problems, *verdict.warnings]


def place_of(text, source):
    """Where the one line that holds this text is, as a message names it."""
    [line] = [number for number, line in enumerate(source.split("\n"), 1) if text in line]
    return f"{FILE}, line {line}: "
