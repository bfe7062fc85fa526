"""Finds questions: in the entry-point group, which holds the syllabus, and in an assignment's own files."""

import functools
import hashlib
import sys
import traceback
import types
from collections.abc import Iterator, Mapping
from dataclasses import replace
from importlib.metadata import entry_points
from keyword import iskeyword

from grader.authoring.assignment.errors import suggestion
from grader.authoring.assignment.settings import ExerciseSettings, KindSettings, QuestionSettings
from grader.authoring.exercise import Exercise
from grader.authoring.question import Question
from grader.errors import InputError
from grader.text import Text

GROUP = "optgrade.exercises"


def catalogue(plugins: Mapping[str, str] | None = None) -> dict[str, Question]:
    """Every question by its id, in the order of the course. `plugins` is source text by file name."""
    questions = dict(_installed())
    for file, source in (plugins or {}).items():
        questions |= {str(question.id): question for question in _declared(_plugin(file, source))}
    return questions


def exercises_in(questions: Mapping[str, Question]) -> list[Exercise]:
    """The questions that ask for a function."""
    return [question for question in questions.values() if isinstance(question, Exercise)]


def find_question(questions: Mapping[str, Question], question_id: str) -> Question:
    if question_id not in questions:
        advice = suggestion(question_id, list(questions))
        advice = advice if len(advice) < 200 else ""
        raise InputError(
            f"there is no exercise {question_id!r}. {advice} `optgrade list` shows them all.".replace(
                "  ", " "
            )
        )
    return questions[question_id]


def question_for(settings: QuestionSettings, questions: Mapping[str, Question]) -> Question:
    """The question that an `[[exercise]]` declares or names, with any title and statement that it adds."""
    if isinstance(settings, KindSettings):
        return settings.question()
    assert isinstance(settings, ExerciseSettings)
    question = find_question(questions, settings.like or settings.id)
    if settings.title:
        question = replace(question, title=settings.title)
    if settings.statement:
        question = replace(question, statement=Text.same("\n\n").join(settings.statement, question.statement))
    if settings.like and not settings.function and (iskeyword(settings.id) or not settings.id.isidentifier()):
        raise InputError("its id is what students call their answer, so it should be a Python name.")
    if isinstance(question, Exercise):
        return question
    stated = settings.model_dump(exclude_defaults=True).keys()
    if unused := stated - {*QuestionSettings.model_fields, "like", *question.accepts}:
        raise InputError(f"it asks for no function, so `{min(unused)}` cannot be set.")
    return replace(question, id=settings.id)


@functools.cache
def _installed() -> dict[str, Question]:
    return {str(e.id): e for entry in entry_points(group=GROUP) for e in _declared(entry.load())}


def _declared(module: types.ModuleType) -> Iterator[Question]:
    """The questions that are bound to a name, alone or in a list."""
    for value in list(vars(module).values()):
        yield from (
            item
            for item in (value if isinstance(value, list | tuple) else [value])
            if isinstance(item, Question)
        )


@functools.cache
def _plugin(file: str, source: str) -> types.ModuleType:
    from grader.authoring.class_sources import declare_plugin_classes

    module = types.ModuleType(f"optgrade_plugin_{hashlib.sha256(source.encode()).hexdigest()[:16]}")
    sys.modules[module.__name__] = module
    vars(module)["__source__"] = source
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
