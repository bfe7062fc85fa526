"""Finds questions: in the entry-point group, which holds the syllabus, and in an assignment's own files."""

import ast
import functools
import hashlib
import sys
import types
from collections.abc import Iterator, Mapping
from dataclasses import replace
from importlib.metadata import entry_points
from keyword import iskeyword
from typing import TYPE_CHECKING

from grader.authoring.assignment.errors import suggestion
from grader.authoring.assignment.settings import ExerciseSettings, KindSettings, QuestionSettings
from grader.authoring.exercise import Exercise
from grader.authoring.question import Question
from grader.errors import InputError
from grader.text import Text, tr

if TYPE_CHECKING:
    from grader.authoring.origins import Origin

GROUP = "optgrade.exercises"


def catalogue(plugins: Mapping[str, str] | None = None) -> dict[str, Question]:
    """Every question by its id, in the order of the course. `plugins` is source text by file name."""
    questions = dict(_installed())
    for file, source in (plugins or {}).items():
        questions |= {str(question.id): question for _, question in _declared(_plugin(file, source))}
    return questions


def declarations(plugins: Mapping[str, str]) -> "Iterator[tuple[Question, Origin]]":
    """The questions of the plug-ins, each with its place. Of several with one id, the last counts."""
    for file, source in plugins.items():
        from grader.authoring.origins import Origin

        yield from ((found, Origin(file, source, name)) for name, found in _declared(_plugin(file, source)))


def origin_of(settings: QuestionSettings, plugins: Mapping[str, str]) -> "Origin | None":
    """Where a plug-in declares the question that an `[[exercise]]` names, if one does."""
    named = (settings.like or settings.id) if isinstance(settings, ExerciseSettings) else None
    return {question.id: origin for question, origin in declarations(plugins)}.get(named or "")


def exercises_in(questions: Mapping[str, Question]) -> list[Exercise]:
    """The questions that ask for a function."""
    return [question for question in questions.values() if isinstance(question, Exercise)]


def find_question(questions: Mapping[str, Question], question_id: str) -> Question:
    if question_id not in questions:
        advice = suggestion(question_id, list(questions))
        said = [
            tr(f"there is no exercise {question_id!r}.", f"no existe el ejercicio {question_id!r}."),
            advice if len(advice) < 200 else "",
            tr("`optgrade list` shows them all.", "`optgrade list` los muestra todos."),
        ]
        if own := [f"`{id}`" for id, question in questions.items() if _installed().get(id) is not question]:
            said.insert(
                1, tr("Your files declare {own}.", "Tus archivos declaran {own}.", own=", ".join(own))
            )
        raise InputError(" ".join(filter(None, said)))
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
        raise InputError(
            tr(
                "its id is what students call their answer, so it should be a Python name.",
                "su id es el nombre de la respuesta del estudiante, así que debe ser un nombre de Python.",
            )
        )
    if isinstance(question, Exercise):
        return question
    stated = settings.model_dump(exclude_defaults=True).keys()
    if unused := stated - {*QuestionSettings.model_fields, "like", *question.accepts}:
        raise InputError(
            tr(
                f"it asks for no function, so `{min(unused)}` cannot be set.",
                f"no pide una función, así que no admite `{min(unused)}`.",
            )
        )
    return replace(question, id=settings.id)


@functools.cache
def _installed() -> dict[str, Question]:
    return {str(e.id): e for entry in entry_points(group=GROUP) for _, e in _declared(entry.load())}


def _declared(module: types.ModuleType) -> Iterator[tuple[str, Question]]:
    """The questions that are bound to a name, alone or in a list, each with that name."""
    for name, value in list(vars(module).items()):
        yield from (
            (name, item)
            for item in (value if isinstance(value, list | tuple) else [value])
            if isinstance(item, Question)
        )


@functools.cache
def _plugin(file: str, source: str) -> types.ModuleType:
    from grader.authoring.class_sources import declare_plugin_classes
    from grader.authoring.loops import LOOP_GLOBALS, compiled
    from grader.authoring.origins import RAISED_BY_AUTHORS, Origin

    module = types.ModuleType(f"optgrade_plugin_{hashlib.sha256(source.encode()).hexdigest()[:16]}")
    sys.modules[module.__name__] = module
    vars(module).update(LOOP_GLOBALS, __source__=source)
    try:
        exec(compiled(ast.parse(source, file), file), vars(module))
        declare_plugin_classes(module, source)
    except RAISED_BY_AUTHORS as error:
        raise InputError(Origin(file, source).explained(error)) from None
    return module
