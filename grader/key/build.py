"""Builds the answer key from an assignment's settings and a seed."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from grader.authoring.assignment.settings import AssignmentSettings, ExerciseSettings
from grader.authoring.catalogue import catalogue, find_exercise
from grader.authoring.class_sources import declare_installed_classes
from grader.authoring.customise import customise, runner_for
from grader.authoring.exercise import Exercise
from grader.errors import InputError
from grader.key.contours import trace_contours
from grader.key.mistakes import rivals
from grader.key.model import Call, ExerciseKey, Key
from grader.key.sampling import CaseSampler
from grader.problems.case import HIDDEN

PRACTICE_SEED = "practice"
"""A self-check adds cases drawn like the hidden ones from this seed, so that passing it means something."""

_SPARE_CALLS, _CALLS_OVER_REFERENCE = 10_000, 50


def build_key(
    settings: AssignmentSettings, seed: str | None, plugins: Mapping[str, str] | None = None, origin: str = ""
) -> Key:
    """Without a seed, the key of public cases. `origin` is the assignment's file, for error messages."""
    exercises = catalogue(plugins)
    keys = []
    for chosen in settings.exercise:
        prefix = f"{origin}: " if origin else ""
        try:
            exercise = find_exercise(exercises, chosen.id)
            prefix += f"exercise {chosen.id!r}: "
            chosen = chosen.model_copy(update={"allow": [*settings.allow, *chosen.allow]})
            keys.append(build_exercise_key(exercise, chosen, seed, exercises.values()))
        except InputError as error:
            raise InputError(f"{prefix}{error}") from None
    return Key(
        title=settings.title,
        language=settings.language,
        exercises=tuple(keys),
        public_only=seed is None,
        whole_file=settings.run == "whole-file",
        memory_mb=settings.memory_mb,
        plugins={} if seed is None else dict(plugins or {}),
    )


def build_exercise_key(
    exercise: Exercise, settings: ExerciseSettings, seed: str | None, others: Iterable[Exercise] = ()
) -> ExerciseKey:
    exercise = customise(exercise, settings)
    declare_installed_classes([*exercise.checks, *(mistake.symptom for mistake in exercise.mistakes)])
    book = CaseSampler(exercise, runner_for(exercise, settings))
    try:
        book.add_public()
        fixed = len(book.cases)
        book.add_drawn(
            PRACTICE_SEED if seed is None else f"secret/{seed}", None if seed is None else settings.cases
        )
    except (ArithmeticError, LookupError, TypeError, ValueError, AttributeError, NameError) as error:
        raise InputError(f"its cases cannot be built ({type(error).__name__}: {error}).") from error
    if len(book.cases) == fixed and (exercise.hidden or not fixed):
        raise InputError(f"no case is fit to grade with ({'; '.join(book.unfit[:3])}).")
    cases = book.cases
    if seed is not None:
        cases[fixed:] = [replace(e, case=e.case.knowing(**{HIDDEN: True})) for e in cases[fixed:]]
    most_calls = max(sum(expected.calls.values()) for expected in cases)
    return ExerciseKey(
        id=exercise.id,
        title=exercise.title,
        statement=exercise.statement,
        points=settings.points,
        call=Call(
            function=settings.function or exercise.id,
            parameters=exercise.parameters,
            free=settings.signature == "free",
            arguments=settings.arguments,
            fixed=settings.fixed,
            allow=(*exercise.allow, *settings.allow),
            timeout=settings.timeout or exercise.timeout,
            call_limit=None if exercise.open_ended else _SPARE_CALLS + _CALLS_OVER_REFERENCE * most_calls,
        ),
        checks=tuple(exercise.checks),
        cases=tuple(cases),
        public_cases=len(cases) if seed is None else fixed,
        variants=tuple(variant.id for variant in exercise.variants),
        mistakes=(*book.known_mistakes(), *rivals(exercise, others, cases)),
        resemblance=exercise.resemblance,
        optional=(*exercise.optional, *["f"] * (not any("f" in expected.calls for expected in cases))),
        hint=exercise.hint,
        contours=trace_contours(cases[:fixed]),
    )
