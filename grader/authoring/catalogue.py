"""Finds exercises: in the entry-point group, which holds the syllabus, and in an assignment's own files."""

import functools
import hashlib
import sys
import traceback
import types
from collections.abc import Iterator, Mapping
from importlib.metadata import entry_points

from grader.authoring.assignment.errors import suggestion
from grader.authoring.exercise import Exercise
from grader.errors import InputError

GROUP = "optgrade.exercises"


def catalogue(plugins: Mapping[str, str] | None = None) -> dict[str, Exercise]:
    """By id, in the order of the course. `plugins` is source text by file name."""
    exercises = dict(_installed())
    for file, source in (plugins or {}).items():
        exercises |= {exercise.id: exercise for exercise in _declared(_plugin(file, source))}
    return exercises


def find_exercise(exercises: Mapping[str, Exercise], exercise_id: str) -> Exercise:
    if exercise_id not in exercises:
        advice = suggestion(exercise_id, list(exercises))
        advice = advice if len(advice) < 200 else ""
        raise InputError(
            f"there is no exercise {exercise_id!r}. {advice} `optgrade list` shows them all.".replace(
                "  ", " "
            )
        )
    return exercises[exercise_id]


@functools.cache
def _installed() -> dict[str, Exercise]:
    return {e.id: e for entry in entry_points(group=GROUP) for e in _declared(entry.load())}


def _declared(module: types.ModuleType) -> Iterator[Exercise]:
    """Those bound to a name, alone or in a list."""
    for value in list(vars(module).values()):
        yield from (
            item
            for item in (value if isinstance(value, list | tuple) else [value])
            if isinstance(item, Exercise)
        )


@functools.cache
def _plugin(file: str, source: str) -> types.ModuleType:
    from grader.authoring.class_sources import declare_plugin_classes

    module = types.ModuleType(f"optgrade_plugin_{hashlib.sha256(source.encode()).hexdigest()[:16]}")
    sys.modules[module.__name__] = module
    try:
        exec(compile(source, file, "exec"), vars(module))
    except Exception as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file
        ]
        line = lines[-1] if lines else getattr(error, "lineno", "?")
        raise InputError(f"{file}, line {line}: {type(error).__name__}: {error}") from None
    declare_plugin_classes(module, file, source)
    return module
