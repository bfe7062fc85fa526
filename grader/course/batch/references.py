"""Sketches of the reference solutions, to tell when a submission is one of them."""

import inspect
import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from types import CodeType
from typing import Any

from grader.authoring.assignment.loading import Assignment
from grader.authoring.assignment.settings import ExerciseSettings
from grader.course.similarity import Sketch, sketch
from grader.errors import InputError
from grader.key.store import remembered
from grader.workers.pool import Workers


def reference_sketches(assignment: Assignment, workers: Workers) -> dict[str, Sketch]:
    chosen = (e for e in assignment.settings.exercise if isinstance(e, ExerciseSettings))
    ids, plugins = {e.id: e.like or e.id for e in chosen}, dict(assignment.plugins)
    stored = remembered(f"sketches {ids} {plugins}", lambda: workers.run(_sketches, ids, plugins))
    sketches: dict[str, Sketch] = json.loads(stored)
    return sketches


def _sketches(ids: Mapping[str, str], plugins: Mapping[str, str]) -> bytes:
    from grader.authoring.catalogue import catalogue, exercises_in

    known = {exercise.id: exercise.reference for exercise in exercises_in(catalogue(plugins))}
    sources = {own: _source(known[like], plugins) for own, like in ids.items() if like in known}
    return json.dumps({name: sketch(source) for name, source in sources.items()}).encode()


def _source(solver: Any, plugins: Mapping[str, str]) -> str:
    """With the helpers that it needs, as a copy would have to be."""
    from grader.analysis.submission import source_for

    solver = inspect.unwrap(solver)
    if not inspect.isfunction(solver):
        return ""
    if solver.__code__.co_filename in plugins:
        with suppress(InputError):
            return source_for(plugins[solver.__code__.co_filename], solver.__name__)
        return ""
    package, needed, texts = solver.__module__.partition(".")[0], [solver], []
    for definition in needed:
        with suppress(OSError, TypeError):
            texts.append(inspect.getsource(definition))
        for used in _definitions_used(definition):
            if used.__module__.partition(".")[0] == package and used not in needed:
                needed.append(used)
    return "\n".join(texts)


def _definitions_used(definition: Any) -> Iterator[Any]:
    members = vars(definition).values() if inspect.isclass(definition) else [definition]
    for function in filter(inspect.isfunction, members):
        values = (function.__globals__.get(name) for name in _names(function.__code__))
        yield from (inspect.unwrap(v) for v in values if inspect.isfunction(v) or inspect.isclass(v))


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
